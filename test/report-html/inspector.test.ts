import sharp from 'sharp';
import { expect, test } from 'vitest';
import { frameData, inspectorPage } from '../../core/report/html/page.js';
import { PATIENCE } from '../experiment/project.js';
import { scratch } from '../picture/files.js';
import { longDescribeIf } from '../support/long.js';
import { settled, skipBrowser, useBrowser } from './browser.js';
import { frameOf } from './fixtures.js';

const file = scratch();
const FRAMES = await Promise.all([
  frameData('one', 'anchor', frameOf(100, 16)),
  frameData('one', 'lines', frameOf(104, 8, 'multi')),
  frameData('one', 'other', frameOf(50, 8)),
  frameData('two', 'anchor', frameOf(200, 16)),
  frameData('two', 'other', frameOf(210, 16)),
]);

longDescribeIf(!skipBrowser, 'Chromium')('the inspector in Chromium', () => {
  const openFile = useBrowser();
  const open = (frames = FRAMES) => openFile(file('inspect.html', inspectorPage('trial', frames)));

  /** The colour on one side at a position in the 64×48 picture, which must be shown whole. */
  async function colourAt(page, side, x, y) {
    await settled(page);
    const url = await page
      .locator('canvas')
      .nth(side)
      .evaluate((canvas) => canvas.toDataURL());
    const { data, info } = await sharp(Buffer.from(url.split(',')[1], 'base64'))
      .raw()
      .toBuffer({ resolveWithObject: true });
    const at = 4 * (Math.round((y * info.height) / 48) * info.width + Math.round((x * info.width) / 64));
    return [...data.subarray(at, at + 3)];
  }
  const grey = (level) => [level, level, level];

  async function factsAt(page, x, y) {
    const { width } = await page.locator('canvas').first().boundingBox();
    await page
      .locator('canvas')
      .first()
      .hover({ position: { x: (x * width) / 64, y: (y * width) / 64 } });
    await settled(page);
    return Promise.all([0, 1].map((side) => page.locator('dl').nth(side).locator('dd').allTextContents()));
  }

  test('shows two codings side by side, and their difference', async () => {
    const page = await open();
    expect([await colourAt(page, 0, 3, 3), await colourAt(page, 1, 3, 3)]).toEqual([grey(100), grey(104)]);
    await page.getByLabel('Show').selectOption('Difference');
    expect([await colourAt(page, 0, 3, 3), await colourAt(page, 1, 3, 3)]).toEqual([grey(96), grey(160)]);
    await page.getByLabel('Show').selectOption('Luma');
    await page.getByLabel('Right').selectOption('other');
    expect(await colourAt(page, 1, 3, 3)).toEqual(grey(50));
    await page.getByLabel('Picture').selectOption('two');
    expect([await colourAt(page, 0, 3, 3), await colourAt(page, 1, 3, 3)]).toEqual([grey(200), grey(210)]);
  });

  test('reads out the block under the pointer on both sides', async () => {
    const page = await open();
    expect(await factsAt(page, 42.5, 26.5)).toEqual([
      ['16×16 at 32, 16; 4 transforms', 'angular 26', 'angular, single', '30.0', '100, 128, 128 at 42, 26'],
      ['8×8 at 40, 24; 4 transforms', 'angular 26', 'angular, multi', '30.0', '104, 128, 128 at 42, 26'],
    ]);
    expect(await page.locator('.pane .note').allTextContents()).toEqual([
      'The stream is standard HEVC.',
      'The stream is HEVC with changes, which only intralab decodes.',
    ]);
    await page.getByLabel('Blocks').selectOption('chroma');
    expect((await factsAt(page, 5.5, 5.5))[0].slice(0, 4)).toEqual(['64×64 at 0, 0; 1 transform', 'dc', 'dc', '2.5']);
  });

  test("shows a palette's colours, and colours blocks by their number", async () => {
    const frame = frameOf(100, 16);
    const colours = [[255, 128, 128], ...Array.from({ length: 30 }, () => [116, 128, 128])];
    Object.assign(frame.blocks[0], {
      predictor: 'palette',
      mode: 'palette',
      data: JSON.stringify({ colours, reused: 2 }),
    });
    const page = await open([await frameData('one', 'palette', frame), FRAMES[0]]);
    const [facts] = await factsAt(page, 5.5, 5.5);
    expect(facts[1]).toBe('palette {"reused":2}');
    const shown = await page.locator('.palette .swatch').evaluateAll((all) => all.map(({ style }) => style.background));
    expect([shown.length, shown[0]]).toEqual([31, 'rgb(255, 255, 255)']);
    await page.getByLabel('Colour by').selectOption('Palette size');
    expect((await colourAt(page, 0, 8, 8))[0]).toBeGreaterThan(220);
    expect(await colourAt(page, 0, 24, 8)).toEqual(grey(100));
  });

  test('frames the samples that the block under the pointer copies', async () => {
    const frame = frameOf(100, 16);
    const copy = frame.blocks.find(({ x, y, width }) => x === 32 && y === 16 && width === 16);
    copy.data = '{"dx":-27,"dy":-11}';
    const page = await open([await frameData('one', 'copy', frame), FRAMES[0]]);
    const isPink = async (x, y) => {
      const [red, green, blue] = await colourAt(page, 0, x, y);
      return Math.min(red, blue) > green + 50;
    };
    expect(await isPink(5, 12)).toBe(false);
    await factsAt(page, 40, 24);
    expect([await isPink(5, 12), await isPink(12, 21), await isPink(8, 12)]).toEqual([true, true, false]);
  });

  test('draws partitions, transforms and directions where they are', async () => {
    const page = await open();
    const isMarked = async (x, y) => String(await colourAt(page, 0, x, y)) !== String(grey(100));
    const marks = async () => [
      await isMarked(16, 5),
      await isMarked(8, 5),
      await isMarked(40, 21.5),
      await isMarked(37, 24.5),
    ];
    expect(await marks()).toEqual([true, false, false, false]);
    await page.getByLabel('Partitions').uncheck();
    await page.getByLabel('Modes').check();
    expect(await marks()).toEqual([false, false, true, false]);
    await page.getByLabel('Transforms').check();
    expect(await isMarked(8, 5)).toBe(true);
  });

  test('colours blocks by predictor, mode, bits and tool', async () => {
    const page = await open();
    await page.getByLabel('Show').selectOption('None');
    const halves = async (fill, side = 0) => {
      await page.getByLabel('Colour by').selectOption(fill);
      return [await colourAt(page, side, 3, 3), await colourAt(page, side, 35, 3)];
    };
    const legend = (side) => page.locator('.legend').nth(side).locator('.key').allTextContents();
    const brightness = (colour) => colour[0] + colour[1] + colour[2];

    expect(await halves('Predictor')).toEqual([
      [0, 158, 115],
      [0, 114, 178],
    ]);
    expect(await legend(0)).toEqual(['angular: 50.0% of area, 75.0% of bits', 'planar: 50.0% of area, 25.0% of bits']);
    const [flat, vertical] = await halves('Mode');
    expect([flat, vertical]).toEqual([grey(255), [35, 231, 231]]);
    const [cheap, dear] = await halves('Bits');
    expect(brightness(dear)).toBeGreaterThan(brightness(cheap));
    expect(await halves('Uses multi', 0)).toEqual([grey(255), grey(255)]);
    expect(await halves('Uses multi', 1)).toEqual([grey(255), [213, 94, 0]]);
  });

  test('zooms and pans both sides together', async () => {
    const page = await open();
    const sampleAt = async (x, y) => (await factsAt(page, x, y)).map((facts) => facts[4].replace(/.* at /, ''));
    await page.getByLabel('Zoom in').click();
    expect(await sampleAt(1, 1)).toEqual(['16, 12', '16, 12']);
    await page.mouse.down();
    await page.mouse.move(1100, 800);
    await page.mouse.up();
    expect(await sampleAt(9, 5)).toEqual(['4, 2', '4, 2']);
    await page.keyboard.press('0');
    expect(await sampleAt(9.5, 5.5)).toEqual(['9, 5', '9, 5']);
    const before = await page.locator('output').textContent();
    await page.mouse.wheel(0, -100);
    await expect.poll(() => page.locator('output').textContent(), PATIENCE).not.toBe(before);
  });

  test('one stream has one pane', async () => {
    const page = await open(FRAMES.slice(0, 1));
    expect(await page.locator('canvas').count()).toBe(1);
    expect(await page.getByLabel('Show').textContent()).not.toContain('Difference');
  });
});

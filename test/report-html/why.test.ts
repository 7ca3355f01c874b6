import { expect, test } from 'vitest';
import { frameData } from '../../core/report/html/page.js';
import { reportPage } from '../../core/report/html/report-page.js';
import { scratch } from '../picture/files.js';
import { longDescribeIf } from '../support/long.js';
import { settled, skipBrowser, useBrowser } from './browser.js';
import { frameOf, summaryOf } from './fixtures.js';

const file = scratch();
const NAME = '<b>-1';

/** The variant spends 50 bits more on modes, and saves `saving` on levels with the tool `mine` in large blocks. */
function breakdownsAt(qp, levels, saving) {
  const elements = { 'parameter sets': 100, 'luma levels': levels, 'luma modes': 200 };
  const anchor = { '(all)': { '8x8': [750, 0, levels], '16x16': [250, 1000, 200] } };
  const uses = {
    '(all)': { '8x8': [500, 0, levels - saving], '16x16': [500, 1000, 250] },
    mine: { '16x16': [qp, 0, 0] },
  };
  return [
    { variant: 'anchor', qp, elements, uses: anchor },
    { variant: NAME, qp, elements: { ...elements, 'luma levels': levels - saving, 'luma modes': 250 }, uses },
  ];
}

longDescribeIf(!skipBrowser, 'Chromium')('in Chromium', () => {
  const openFile = useBrowser();
  const open = (summary, frames = []) => openFile(file('report.html', reportPage(summary, frames, [])));
  const rowsOf = (page, index) =>
    page
      .locator('#why table')
      .nth(index)
      .evaluate((table) => [...table.rows].map((row) => [...row.cells].map((cell) => cell.textContent)));

  test('"Why a tool gains" sets a variant beside its anchor, by element, size and QP', async () => {
    const summary = summaryOf([
      [NAME, -3, 2],
      ['outside', 1, 1],
    ]);
    for (const point of summary.points) if (point.variant === NAME && point.qp === 22) point.quality.psnr_y -= 0.25;
    const page = await open({ ...summary, breakdowns: [...breakdownsAt(22, 1700, 250), ...breakdownsAt(37, 700, 20)] });
    expect(await rowsOf(page, 0)).toEqual([
      ['element', 'anchor', 'share', NAME, 'share', 'change'],
      ['luma modes', '400', '13.3%', '500', '17.7%', '+3.33%'],
      ['luma levels', '2,400', '80.0%', '2,130', '75.3%', '−9.00%'],
      ['parameter sets', '200', '6.7%', '200', '7.1%', '0.00%'],
      ['(stream)', '3,000', '100.0%', '2,830', '100.0%', '−5.67%'],
    ]);
    const bars = (await page.locator('.elements text').allTextContents()).filter((text) => /\d%$/.test(text));
    expect(bars).toEqual(expect.arrayContaining(['+2.50%', '−12.50%', '−10.00%', '+5.00%', '−2.00%', '+3.00%']));
    expect(await page.locator('.elements text').allTextContents()).toEqual(
      expect.arrayContaining(['QP 22: Y −0.250 dB', 'QP 37: Y 0.000 dB']),
    );
    await page.getByLabel('Bits at').selectOption('QP 37');
    expect((await rowsOf(page, 0))[2]).toEqual(['luma levels', '700', '70.0%', '680', '66.0%', '−2.00%']);

    expect((await rowsOf(page, 1)).slice(0, 3)).toEqual([
      ['block size', 'QP 22', 'QP 37', 'all QPs'],
      ['16×16', ...Array(3).fill('25.0% → 50.0%')],
      ['8×8', ...Array(3).fill('75.0% → 50.0%')],
    ]);
    await page.getByLabel('Share of', { exact: true }).selectOption('bits');
    expect((await rowsOf(page, 1))[3]).toEqual(['none', '5.0% → 5.6%', '10.0% → 9.7%', '6.7% → 7.1%']);
    await page.getByLabel('Share of', { exact: true }).selectOption('luma area');
    await page.getByLabel('Tool', { exact: true }).selectOption('mine');
    expect((await rowsOf(page, 1))[1].slice(0, 3)).toEqual(['16×16', '0% → 2.2%', '0% → 3.7%']);

    expect(await page.locator('#why').textContent()).toContain('This page has no breakdown of outside.');
    expect(await page.locator('b').count()).toBe(0);
    await page.getByLabel('Explain').selectOption('anchor');
    expect((await rowsOf(page, 0))[0]).toEqual(['element', 'anchor', 'share']);
    expect(await page.locator('#why').innerHTML()).not.toMatch(/NaN|undefined/);
  });

  test("the base's own plugins are shown on request, and the inspector shows data and a filter's changes", async () => {
    const summary = summaryOf([['good', -3, 2]]);
    for (const variant of summary.variants) variant.departures = variant.name === 'good' ? ['mine'] : [];
    summary.tools.push({ variant: 'good', tool: 'mine:wide', lumaArea: 0.1, chromaArea: 0, bits: 0.2 });
    const frame = frameOf(100, 16);
    for (const block of frame.blocks.slice(0, 12)) Object.assign(block, { data: '{"dx":-3}', filtered: { sao: 64 } });
    const page = await open(summary, [await frameData('one', 'anchor', frame)]);
    const labels = () => page.locator('.tools text').allTextContents();
    expect(await page.locator('#why').count()).toBe(0);
    expect(await labels()).toContain('mine:wide');
    expect(await labels()).not.toContain('angular');
    await page.getByLabel("Also the base's other plugins").check();
    expect(await labels()).toContain('angular');

    await page.getByLabel('Colour by').selectOption('Changed by sao');
    await page.locator('canvas').hover();
    await settled(page);
    expect(await page.locator('.pane .legend').textContent()).toContain('sao changed 25.0% of samples');
    const [, mode, tools] = await page.locator('dd').allTextContents();
    expect(mode).toMatch(/^(planar|angular 26) {"dx":-3}$/);
    expect(tools).toMatch(/, sao$/);
  });
});

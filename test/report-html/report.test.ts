import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { frameData } from '../../core/report/html/page.js';
import { reportPage } from '../../core/report/html/report-page.js';
import { paperFiles } from '../../core/report/paper-files.js';
import { scratch } from '../picture/files.js';
import { classedSummary } from '../report/classed.js';
import { describeIf } from '../support/needs.js';
import { settled, skipBrowser, useBrowser } from './browser.js';
import { frameOf, summaryOf } from './fixtures.js';

const file = scratch();
const VARIANTS = [
  ['quick', 2, 0.5],
  ['wasteful', 1, 1.5],
  ['good', -3, 2],
];

describeIf(!skipBrowser, 'Chromium')('report.html in Chromium', () => {
  const openFile = useBrowser();
  const open = (summary, frames = [], options = {}) =>
    openFile(file('report.html', reportPage(summary, frames, [])), options);
  const texts = (page, selector) => page.locator(selector).allTextContents();

  test('the verdict comes first, and needs no script', async () => {
    const page = await open(summaryOf(VARIANTS), [], { javaScriptEnabled: false });
    expect((await texts(page, 'h2'))[0]).toBe('Verdict');
    const cells = ['good', '−3.00%', '−6.00%', '−3.20 to −2.80', 'gain', '200%', '100%'];
    expect(await texts(page, '#verdict tbody tr:last-child td')).toEqual(cells);
    expect(await texts(page, '#conditions table tr:has-text("good") td:last-child')).toEqual(['padder: "good"']);
  });

  test('the charts show the figures, and follow the chosen metric, variants and input', async () => {
    const page = await open(summaryOf(VARIANTS));
    const figures = async (selector) => (await texts(page, `${selector} text`)).filter((text) => /\d%$/.test(text));
    expect(await figures('.means')).toEqual(['+2.00%', '+1.00%', '−3.00%']);
    expect(await figures('.inputs')).toEqual(['+1.90%', '+2.10%', '+0.90%', '+1.10%', '−3.10%', '−2.90%']);
    expect((await figures('.tools')).slice(0, 3)).toEqual(['62.5%', '50.0%', '75.0%']);
    expect(await texts(page, '.pareto title')).toContain('good: −3.00% in 200% of the time');
    expect(await texts(page, '.curves title')).toContain('anchor, QP 22: 3,150 bits, 42.600');

    await page.getByLabel('Metric').selectOption('U PSNR');
    await page.getByLabel('wasteful', { exact: true }).uncheck();
    await page.getByLabel('Input', { exact: true }).selectOption('second.png');
    expect(await figures('.means')).toEqual(['+4.00%', '−6.00%']);
    expect(await texts(page, '.curves title')).toHaveLength(12);
    expect(await texts(page, '.curves title')).toContain('anchor, QP 22: 6,300 bits, 49.000');
  });

  test('the gap between two curves is drawn where the axis says', async () => {
    const page = await open(summaryOf([['good', -3, 2]]));
    const gaps = await page.locator('.gaps svg').evaluate((svg) => {
      const line = svg.querySelector('[aria-label=line] path');
      return [0, line.getTotalLength()].map((along) => svg.scale('y').invert(line.getPointAtLength(along).y));
    });
    for (const gap of gaps) expect(Math.abs(gap + 3)).toBeLessThan(0.1);
  });

  test("JVET's table, the inputs that gain and a clip's kbps show, and the SVG files draw the same", async () => {
    const name = '=<b>&"_%';
    const summary = classedSummary(name);
    Object.assign(summary.inputs[0], { name: '<i>&', frames: 5, frameStep: 5 });
    for (const point of summary.points) if (point.input === 'D/1') point.input = '<i>&';
    const page = await open(summary);
    expect(await texts(page, '#classes caption')).toEqual([`${name} against the anchor, by class`]);
    expect(await texts(page, '#classes td:first-child')).toEqual(['Class B', 'Class C', 'Overall', 'Class D']);
    expect(await texts(page, '#classes td:nth-child(2)')).toEqual(['−15.00%', '−3.00%', '−11.00%', '+50.00%']);
    expect(await texts(page, '#verdict tbody tr:first-child td')).toEqual(
      expect.arrayContaining(['3 of 3', 'too few inputs']),
    );
    // 125,000 to 1,500,000 bits in one second.
    expect(await texts(page, '.curves text')).toEqual(expect.arrayContaining(['Rate (kbps)', '200', '1000', name]));

    const files = paperFiles(summary);
    for (const [path, chart] of Object.entries({ 'curves-i': '.curves', means: '.means', pareto: '.pareto' })) {
      const drawn = await page.evaluate(
        (text) => {
          const svg = new DOMParser().parseFromString(text, 'image/svg+xml');
          const labels = [...svg.querySelectorAll('text')].map((label) => label.textContent);
          return { root: svg.documentElement.namespaceURI, errors: svg.querySelectorAll('parsererror').length, labels };
        },
        await files.get(`plots/${path}.svg`)(),
      );
      expect(drawn).toEqual({
        root: 'http://www.w3.org/2000/svg',
        errors: 0,
        labels: await texts(page, `${chart} text`),
      });
    }
  });

  test('a chart saves as an SVG that stands alone', async () => {
    const page = await open(summaryOf(VARIANTS));
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByLabel('Save curves.svg').click()]);
    const svg = readFileSync(await download.path(), 'utf8');
    expect(svg).toMatch(/^<svg [^>]*xmlns="http:\/\/www.w3.org\/2000\/svg"/);
    expect(svg).toContain('>wasteful</text>');
  });

  test("users' names stay text", async () => {
    const names = ['<b>&_%', '=1+1', '</script><img src=x onerror=alert(1)>', '<!--<script>', 'red', '__proto__'];
    const summary = {
      ...summaryOf(
        names.map((name, i) => [name, i + 1, 1 + i]),
        names,
      ),
      name: names[2],
    };
    summary.description = names[0];
    summary.failures = [{ variant: names[0], input: names[2], qp: 22, message: names[2] }];
    const page = await open(
      summary,
      await Promise.all(names.map((name) => frameData(names[3], name, frameOf(100, 16, name)))),
    );
    await page.getByLabel('Left', { exact: true }).selectOption({ index: 2 });
    await settled(page);
    await page.locator('#inputs summary').first().click();
    await page.waitForSelector('#inputs td');
    expect(await page.locator('b, img').count()).toBe(0);
    expect(await texts(page, 'h1')).toEqual([names[2]]);
    expect(await texts(page, '#verdict td:first-child')).toEqual(names);
    expect(await texts(page, '#inputs td:first-child')).toEqual([...names, '(mean)']);
    expect(await texts(page, '.curves text')).toEqual(expect.arrayContaining(names));
    expect(await texts(page, '#inspector option')).toContain(`Uses ${names[2]}`);
  });

  test('holes are shown as holes, never as NaN', async () => {
    const summary = summaryOf(VARIANTS);
    const [quick, wasteful, good] = summary.comparisons;
    const none = { bdRate: null, bdQuality: null, reason: 'the curves do not overlap' };
    summary.points = summary.points.filter(({ variant }) => variant !== 'quick');
    for (const input of quick.inputs) input.metrics.psnr_y = none;
    Object.assign(quick.overall.metrics.psnr_y, { bdRate: null, interval: null, inputs: 0 });
    wasteful.overall.encodeTime = null;
    good.timeCaveat = 'times are from different runs.';
    good.inputs[0].metrics.psnr_y.warnings = ['the curves cross'];
    for (const point of summary.points) point.quality.psnr_u = null;
    for (const input of summary.comparisons.flatMap(({ inputs }) => inputs)) input.metrics.psnr_u = none;

    const page = await open(summary);
    const drawn = () => page.locator('main').innerHTML();
    expect(await texts(page, '.inputs text')).toEqual(expect.arrayContaining(['left out', '−3.10%*']));
    expect(await texts(page, '.pareto text')).toContain('good†');
    expect((await texts(page, '.pareto figcaption'))[0]).toContain('2 without a BD-rate or a time left out');
    expect(await drawn()).not.toMatch(/NaN|undefined|Infinity/);
    await page.getByLabel('Metric').selectOption('U PSNR');
    expect(await drawn()).toContain('first.png has no finite U PSNR to draw');
    expect(await drawn()).not.toMatch(/NaN|undefined|Infinity/);
  });

  test('an anchor alone, a run without points, and a large sweep all open', async () => {
    expect(await (await open(summaryOf([]))).locator('.curves').count()).toBe(1);
    expect(await (await open({ ...summaryOf([]), points: [], tools: [] })).locator('svg').count()).toBe(0);
    const sweep = await open(summaryOf(Array.from({ length: 60 }, (_, i) => [`v${i}`, (i % 7) - 3.5, 1 + i / 9])));
    expect(await sweep.locator('.pareto title').count()).toBe(61);
    expect(await sweep.locator('#choices input:checked').count()).toBe(8);
  });
});

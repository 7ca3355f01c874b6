// The inspector on real streams: through `intralab inspect`, and within a report.
import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { loadPlugins } from '../../core/plugin/load.js';
import { htmlReport } from '../../core/report/html/html-report.js';
import { runHere } from '../cli/here.js';
import { readAll, samples, scratch, y4m } from '../picture/files.js';
import { describeIf } from '../support/needs.js';
import { settled, skipBrowser, useBrowser } from './browser.js';
import { summaryOf } from './fixtures.js';

const file = scratch();
const [fine, coarse, small] = ['fine', 'coarse', 'small'].map((name) => file(`${name}.hevc`));

beforeAll(async () => {
  const bytes = y4m(
    'W37 H23 C444p10',
    [1, 2].map((seed) => samples(3 * 37 * 23, seed, 10)),
    10,
  );
  const clip = file('clip.y4m', bytes);
  await runHere(['encode', clip, '-o', fine, '--qp', '20', '--recon', file('fine.y4m')]);
  await runHere(['encode', clip, '-o', coarse, '--qp', '45', '--recon', file('coarse.y4m')]);
  await runHere(['encode', file('small.y4m', y4m('W2 H2', [samples(6)])), '-o', small, '--qp', '45']);
});

test('inspect refuses a missing frame, and pictures of different sizes', async () => {
  const refusal = (cause) => ({ code: 2, stderr: expect.stringContaining(cause) });
  expect(await runHere(['inspect', fine, '--frame', '3'])).toMatchObject(
    refusal('no frame 3; the stream has 2 frames'),
  );
  expect(await runHere(['inspect', fine, small])).toMatchObject(refusal('is 2×2, so they cannot be compared'));
});

describeIf(!skipBrowser, 'Chromium')('in Chromium', () => {
  const open = useBrowser();

  test('inspect shows the decoded samples of the chosen frame', async () => {
    expect((await runHere(['inspect', fine, coarse, '--frame', '2'])).stdout).toBe(`${fine}.html\n`);
    expect(readFileSync(`${fine}.html`, 'utf8')).not.toContain(file(''));
    const page = await open(`${fine}.html`);
    await page.locator('canvas').first().hover();
    await settled(page);
    for (const [side, name] of ['fine', 'coarse'].entries()) {
      const { frames } = await readAll(file(`${name}.y4m`));
      const values = [0, 1, 2].map((plane) => frames[1][37 * 23 * plane + 37 * 11 + 18]);
      const facts = await page.locator('dl').nth(side).locator('dd').allTextContents();
      expect(facts[1]).toMatch(/^(planar|dc|angular)/);
      expect(facts[4]).toBe(`${values.join(', ')} at 18, 11`);
    }
  });

  test('a report shows the streams that decode, and says why another does not', async () => {
    const streams = new Map([
      ['anchor', readFileSync(fine)],
      ['whole', readFileSync(coarse)],
      ['damaged', readFileSync(coarse).subarray(0, 200)],
    ]);
    const summary = summaryOf([
      ['whole', 1, 1],
      ['damaged', 2, 1],
    ]);
    summary.streams = [...streams.keys()].map((variant) => ({ variant, input: 'first.png', qp: 32, file: variant }));
    const report = await htmlReport({ summary, streams }, { registry: await loadPlugins() });
    const page = await open(file('report.html', report.page));
    expect(await page.locator('.pane strong').allTextContents()).toEqual(['anchor', 'whole']);
    expect(await page.locator('#inspector .notes').textContent()).toMatch(/^damaged cannot be shown: .+/);
  });
});

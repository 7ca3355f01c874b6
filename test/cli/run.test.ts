import { existsSync, readdirSync, rmSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { summarySchema } from '../../core/experiment/summary.js';
import { clip, outcomeOf, Project } from '../experiment/project.js';
import { longTest } from '../support/long.js';

const BASIC = { inputs: ['pictures/*.y4m'], variants: { fixed: { padder: 'fixed' } } };
const FILES = [
  'blocks.csv',
  'elements.csv',
  'plots',
  'points.csv',
  'report.html',
  'streams',
  'summary.csv',
  'summary.json',
  'summary.md',
  'summary.tex',
  'summary.xlsx',
];

test('a run prints its table and writes its results, which `report` writes again from the summary', async () => {
  const project = new Project({ 'e.json5': { ...BASIC, metrics: ['ssim'] } }).apart();
  const { stdout, stderr } = await project.run();
  expect(stdout).toMatch(/^fixed( +[-+]?\d+\.\d\d%){5} .* \d+(\.\d)?% +\d+(\.\d)?%$/m);
  expect(stderr).toContain('16/16 jobs');
  expect(readdirSync(project.path('results/e')).sort()).toEqual(FILES);
  const summary = summarySchema.parse(project.summary());
  expect(summary.variants[1]).toMatchObject({ codec: { padder: { use: 'fixed' }, effort: 'standard' } });
  expect(parse(project.read('results/e/points.csv'), { columns: true })).toHaveLength(16);

  const predictors = summary.tools.filter(
    ({ variant, tool }) => variant === 'anchor' && ['planar', 'dc', 'angular'].includes(tool),
  );
  expect(predictors.reduce((sum, { lumaArea }) => sum + lumaArea, 0)).toBeCloseTo(1, 9);
  expect(stdout).toMatch(/^fixed +fixed +\d+\.\d%/m);

  const texts = [...FILES.filter((name) => !/^(plots|streams)$|xlsx$/.test(name)), 'plots/curves-a.svg'].map(
    (name) => `results/e/${name}`,
  );
  const before = texts.map((name) => project.read(name));
  for (const text of before) expect(text).not.toContain(project.root);
  for (const name of texts) if (!name.endsWith('.json')) rmSync(project.path(name));
  expect(await project.cli('report', 'results/e')).toMatchObject({ code: 0, stdout });
  expect(texts.map((name) => project.read(name))).toEqual(before);
});

longTest('a clip that is shared among workers has the bits of one stream of the chosen frames', async () => {
  const long = clip({ width: 384, height: 352, frames: 7 });
  const [header, ...frames] = long.toString('latin1').split(/(?=FRAME\n)/);
  const project = new Project({
    'long.y4m': long,
    'three.y4m': Buffer.from(header + frames[0] + frames[2] + frames[4], 'latin1'),
    'e.json5': {
      inputs: ['long.y4m'],
      qps: [37],
      frames: 3,
      frameStep: 2,
      anchor: { effort: 'fast' },
      inspector: false,
    },
    'codec.json5': { effort: 'fast' },
  });
  expect((await project.run('--dry-run', '--no-trial')).stdout).toContain('3 jobs, 0 cached, 3 to run');
  expect((await project.start(['run', 'e.json5', '--jobs', '2']).finished).code).toBe(0);
  const { breakdowns, points } = project.summary();
  expect(Object.values(breakdowns[0].elements).reduce((sum, bits) => sum + bits)).toBe(points[0].bits);
  const whole = await project.cli(
    'encode',
    'three.y4m',
    '-o',
    'x.bin',
    '--qp',
    '37',
    '--codec',
    'codec.json5',
    '--json',
  );
  expect(project.summary().points[0].bits).toBe(JSON.parse(whole.stdout).bits);
  expect(existsSync(project.path('results/e/streams'))).toBe(false);
});

test('the frame step picks the frames that it says', async () => {
  const whole = clip({ frames: 3 });
  const [header, ...frames] = whole.toString('latin1').split(/(?=FRAME\n)/);
  const project = new Project({
    'whole.y4m': whole,
    'picked.y4m': Buffer.from(header + frames[0] + frames[2], 'latin1'),
    'e.json5': { inputs: [{ files: 'whole.y4m', frameStep: 2, frames: 5 }, 'picked.y4m'], qps: [30] },
  });
  const { stderr } = await project.run();
  const { inputs, points } = project.summary();
  expect(inputs[0].hash).toBe(inputs[1].hash);
  expect(points[0].bits).toBe(points[1].bits);
  expect(stderr).toContain('whole: only 2 of the 5 frames asked for exist');
});

test('flat, grey and converted pictures, and twins by name, are each accounted for', async () => {
  const project = new Project({
    'other/a.y4m': clip({ flat: true }),
    'e.json5': { ...BASIC, inputs: ['*/a.y4m', { files: 'pictures/b.y4m', format: { chroma: 400 } }] },
  });
  const { stdout } = await project.run();
  const { inputs, comparisons } = project.summary();
  expect(inputs.map(({ name, notices }) => [name, notices])).toEqual([
    ['other/a', []],
    ['pictures/a', []],
    ['b', ['converted from 4:2:0 to 4:0:0']],
  ]);
  expect(comparisons[0].overall.metrics).toMatchObject({
    psnr_y: { inputs: 2, leftOut: ['other/a'] },
    psnr_u: { inputs: 1 },
  });
  expect(stdout).toMatch(/other\/a .*left out, as .* is lossless/);
  expect(stdout + project.read('results/e/summary.md') + project.read('results/e/points.csv')).not.toContain('NaN');
});

longTest('--inputs, --set, --only, --repeat and --out', async () => {
  const project = new Project({
    'sub/base.json5': {
      inputs: ['gone.png'],
      anchor: { padder: { use: 'fixed', value: 9 } },
      variants: { a: { sao: false }, b: {} },
    },
    'e.json5': { extends: 'sub/base.json5', variants: { a: { removePredictors: ['dc'] } } },
  });
  const sets = ['qps=[30,35]', 'anchor.padder.value=20', 'variants.a.rdoq=false'].flatMap((set) => ['--set', set]);
  const { stdout } = await project.run(
    '--inputs',
    'pictures/a*',
    ...sets,
    '--only',
    'a',
    '--repeat',
    '3',
    '--out',
    'there',
  );
  const { variants, points, repeat } = project.summary('there');
  expect(variants).toMatchObject([
    { name: 'anchor', qps: [30, 35] },
    {
      name: 'a',
      codec: {
        padder: { use: 'fixed', value: 20 },
        predictors: [{ use: 'planar' }, { use: 'angular' }],
        sao: false,
        rdoq: false,
      },
    },
  ]);
  expect([repeat, points.length, points[0].encode?.range?.length]).toEqual([3, 4, 2]);
  expect(stdout).toMatch(/\d% \(\d+(\.\d)? to \d+(\.\d)?\)/);
});

longTest('a metric that an input is too small for, and a tool that another overrides, are told of', async () => {
  const tools = { a: { padder: 'fixed' }, b: { padder: 'neighbour' } };
  const experiment = { inputs: ['pictures/a.y4m'], qps: [27, 37], metrics: ['ssim', 'ms-ssim'], ablation: { tools } };
  const project = new Project({ 'e.json5': experiment });
  const { stdout, stderr } = await project.run();
  expect(stderr).toContain('a: has no MS-SSIM, which needs 176 samples a side');
  expect(project.summary().inputs[0].notices).toHaveLength(1);
  expect(stdout.match(/same codec without \w+/g)).toEqual(['same codec without a']);
});

test('an anchor against itself is coded twice, and reads 0.00%', async () => {
  const project = new Project({ 'e.json5': { ...BASIC, variants: { again: {} } } });
  const { stdout, stderr } = await project.run();
  expect(stderr).toContain('16/16 jobs');
  expect(stdout).toMatch(/^again( +0\.00%){4} +0 of 2 +0\.00 to 0\.00 +too few inputs/m);
  expect(stdout).toContain('the same bits and quality at every point');
});

longTest('a sweep and an ablation run, and equal codecs share their jobs', async () => {
  const ablation = { tools: { sao: { sao: false }, rdoq: { rdoq: false } } };
  const project = new Project({ 'e.json5': { inputs: ['pictures/a.y4m'], ablation, sweep: { rdoq: [false] } } });
  const { stdout, stderr } = await project.run();
  expect(stderr).toContain('16/16 jobs');
  expect(project.summary().points).toHaveLength(28);
  expect(stdout).toMatch(/^\(together\) +[-+]\d/m);
});

longTest('the API gives what the command line writes', async () => {
  const { runExperiment } = await import('../../dist/core/run.js');
  const project = new Project({ 'e.json5': { ...BASIC, qps: [30, 40] } });
  const summary = await runExperiment(project.path('e.json5'), { cache: project.path('other-cache'), jobs: 1 });
  expect(existsSync(project.path('results'))).toBe(false);
  await project.run();
  expect(outcomeOf(summary)).toEqual(outcomeOf(project.summary()));
});

test.each([
  [{ variants: { x: { padder: 'fixd' } } }, [], /^e\.json5: variants\.x: padder: .*Did you mean "fixed"\?\n$/],
  [{ variants: { x: { padder: { use: 'fixed', value: 600 } } } }, [], /variants\.x: for b: /],
  [{ qps: [22, 52] }, [], /qps: QP 52 is outside 0 to 51/],
  [{ inputs: ['pictures/*', 'e.json5'] }, [], /e\.json5: /],
  [{ inspector: { inputs: ['c'] } }, [], /inspector\.inputs: "c" is not among/],
  [{ plugins: ['./gone.ts'] }, [], /gone\.ts/],
  [{}, ['--out', 'e.json5'], /this is a file/],
  [{}, ['--jobs', '0'], /whole number/],
  [{}, ['--detach'], /--detach needs --slurm/],
])('bad input is refused before any coding: %j %j', async (change, args, message) => {
  const project = new Project({ 'e.json5': { ...BASIC, ...change } });
  expect(await project.cli('run', 'e.json5', ...args)).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
  expect(existsSync(project.path('.intralab/jobs'))).toBe(false);
});

test('too many jobs are refused', async () => {
  const qps = Array.from({ length: 52 }, (_, qp) => qp);
  const inputs = Array.from({ length: 10_000 }, (_, i) => ({ files: 'pictures/a.y4m', name: `${i}` }));
  const project = new Project({ 'e.json5': { ...BASIC, qps, inputs } });
  expect(await project.cli('run', 'e.json5')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('1040000 jobs are past the limit'),
  });
});

test.each([
  [undefined, /there is no summary\.json/],
  ['{"formatVersion": 1', /damaged/],
  [{ formatVersion: 99 }, /version 99 needs a newer intralab/],
  [{ formatVersion: 1 }, /name: this key is required/],
])('`report` refuses a folder that it cannot read: %j', async (content, message) => {
  const project = new Project(content === undefined ? {} : { 'summary.json': content });
  expect(await project.cli('report', '.')).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});

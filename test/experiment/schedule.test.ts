import { expect, test, vi } from 'vitest';
import { durationText } from '../../core/cli/dry-run.js';
import { ProgressDisplay } from '../../core/cli/progress.js';
import { ResultCache } from '../../core/experiment/cache/results.js';
import { patchwork } from '../../core/experiment/jobs/patchwork.js';
import { cutJobs } from '../../core/experiment/plan/jobs.js';
import { InterimRates } from '../../core/experiment/schedule/interim.js';
import { JobQueue } from '../../core/experiment/schedule/queue.js';
import { Speeds } from '../../core/experiment/schedule/speeds.js';
import { shardGroups } from '../../core/experiment/shard.js';
import { createPicture } from '../../core/picture/picture.js';
import { prepare } from '../../dist/core/experiment/run.js';
import { runExperiment } from '../../dist/core/run.js';
import { longTest } from '../support/long.js';
import { Project, padder } from './project.js';

const QPS = [22, 27, 32, 37];
const variants = ['anchor', 'slow'].map((name) => ({ name, qps: QPS, coder: { kind: 'codec' }, identity: name }));
const input = (name: string, side: number, frames = 1) => ({
  name,
  frames,
  hash: name,
  frameStep: 1,
  rgbHashes: [],
  format: { width: side, height: side, frameRate: [25, 1] },
  frameHashes: Array.from({ length: frames }, (_, i) => `${name} ${i}`),
});
const cut = (...inputs) => ({
  ...cutJobs(variants as never, inputs, () => false),
  inputs,
  workload: { repeat: 1, sources: Object.fromEntries(inputs.map((one) => [one.name, one])) },
});
const took = (seconds: number) => ({ encode: { median: seconds }, decode: { median: 0 } });

test('the largest input goes first, from its lowest QP up, and no variant is always first at a QP', () => {
  const { groups } = cut(input('small', 100), input('large', 2000), input('middle', 500));
  expect(groups.map(([job]) => `${job.input} ${job.qp}`)).toEqual(
    ['large', 'middle', 'small'].flatMap((name) => QPS.map((qp) => `${name} ${qp}`)),
  );
  expect(groups.filter(([{ qp }]) => qp === 22).map(([{ variant }]) => variant)).toEqual(['anchor', 'slow', 'anchor']);
});

test('every shard gets its share of the slowest QP', () => {
  const plan = cut(...['a', 'b', 'c', 'd'].map((name) => input(name, 100)));
  const qps = (index: number) => shardGroups(plan as never, { index, count: 4 }).map(([{ qp }]) => qp);
  expect([1, 2, 3, 4].map((index) => qps(index).sort())).toEqual(Array(4).fill(QPS));
});

test('a clip of small frames is cut into several jobs', () => {
  const [{ jobs }] = cut(input('clip', 320, 5)).cells;
  expect(jobs.map(({ frames }) => frames)).toEqual([2, 2, 1]);
});

test.each([2, 4, 8])('%i workers end together, though one variant takes fifty times as long', (count) => {
  const { groups, workload } = cut(...[400, 400, 400, 400, 500, 400, 400, 400].map((side, i) => input(`${i}`, side)));
  const seconds = ({ variant, qp, input }) =>
    (variant === 'slow' ? 50 : 1) * (46 - qp) * workload.sources[input].format.width ** 2;
  const speeds = new Speeds(workload);
  const queue = new JobQueue(workload, groups.flat(), count, speeds);
  const workers = Array.from({ length: count }, () => ({ until: 0, job: undefined }));
  for (let left = groups.flat().length; left > 0; left--) {
    const [free] = workers.sort((a, b) => a.until - b.until);
    if (free.job) speeds.add(free.job, took(seconds(free.job)));
    free.job = queue.take();
    free.until += seconds(free.job);
  }
  expect(queue.take()).toBeUndefined();
  const ends = workers.map(({ until }) => until);
  expect(ends.reduce((sum, end) => sum + end) / Math.max(...ends)).toBeGreaterThan(0.95 * count);
});

test('a speed scales with size and repeats, and is interpolated between QPs', () => {
  const { workload } = cut(input('one', 1000), input('four', 2000));
  const job = (variant: string, input: string, qp: number) => ({ variant, input, qp, frames: 1 }) as never;
  const speeds = new Speeds({ ...workload, repeat: 3 });
  expect(speeds.secondsOf(job('slow', 'one', 22))).toBeUndefined();
  speeds.add(job('slow', 'one', 22), took(100));
  speeds.add(job('slow', 'one', 32), took(60));
  expect([22, 27, 37].map((qp) => speeds.secondsOf(job('slow', 'four', qp)))).toEqual([1200, 960, 720]);
});

test('a duration is shared among the workers, but is no less than the longest job', () => {
  expect(durationText(Array(8).fill(3600), 4)).toBe('Likely duration: about 2.0 h on 4 workers (8.0 h of CPU time).');
  expect(durationText([600, 10], 4)).toContain('about 10 min on 2 workers');
});

test("a trial's sample is made of tiles from all over the picture", () => {
  const picture = createPicture({ width: 512, height: 64, chroma: '400' });
  picture.planes[0].samples.set(Array.from({ length: 512 }, (_, x) => x));
  const [{ samples }] = patchwork(picture, { width: 128, height: 64, chroma: '400' } as never).planes;
  expect([0, 63, 64, 127].map((x) => samples[x])).toEqual([96, 159, 352, 415]);
});

test('--dry-run measures its speeds, and keeps nothing', async () => {
  const script = `const fs = require('node:fs');
    const [, from, to] = process.argv.slice(2);
    fs.appendFileSync('sizes', fs.readFileSync(from, 'latin1').split(' ', 3).slice(1).join() + ' ');
    fs.copyFileSync(from, to);`;
  const program = [process.execPath, 'copy.cjs'];
  const outside = {
    encode: [...program, '{qp}', '{input}', '{stream}'],
    decode: [...program, 'decode', '{stream}', '{output}'],
  };
  const project = new Project({
    'copy.cjs': script,
    'wide.y4m': Buffer.concat([Buffer.from('YUV4MPEG2 W4096 H8 F25:1 Cmono\nFRAME\n'), Buffer.alloc(4096 * 8)]),
    'bad.ts': padder('bad', { before: "throw new Error('oops');" }),
    'e.json5': {
      inputs: ['wide.y4m'],
      qps: [30],
      plugins: ['./bad.ts'],
      anchor: { outside },
      variants: { bad: { padder: 'bad' } },
    },
  });
  const { stdout } = await project.run('--dry-run');
  expect(stdout).toMatch(
    /Likely duration: about \d+ s on 1 worker .*\nbad is left out, since its trial failed: .*oops/,
  );
  expect(project.read('sizes')).toMatch(/^W192,H8 W192,H8 /);
  expect((await project.run('--dry-run', '--no-trial')).stdout).toMatch(/0 cached[\s\S]*duration is unknown/);
});

test('--dry-run goes by cached jobs, however slow they were', async () => {
  const project = new Project({ 'e.json5': { inputs: ['pictures/*'], qps: [30], inspector: false } });
  const { groups, workload } = await prepare(project.path('e.json5'), { cache: project.path('.intralab') });
  new ResultCache(workload).write(groups[0][0], { ...took(7200), quality: {}, repeat: 1, machine: {} } as never);
  expect((await project.run('--dry-run')).stdout).toMatch(/1 cached[\s\S]*about 2\.0 h on 1 worker/);
});

test('the BD-rate so far counts the inputs, and the frames of a clip, that are done', () => {
  const { cells, groups, inputs } = cut(input('clip', 512, 2), input('still', 256), {
    ...input('still', 256),
    name: 'again',
  });
  const summaries = variants.map(({ name }) => ({ name, qps: QPS, kind: 'codec', plugins: [] }));
  const comparisons = [{ variant: 'slow', against: 'anchor' }];
  const design = { cells, inputs, variants: summaries, comparisons, imported: [], method: 'pchip', inspector: {} };
  const outcomes = new Map();
  const interim = new InterimRates(design as never, outcomes);
  const seen = groups.flat().map(({ key, variant, input, qp, firstFrame }) => {
    const ratio = variant === 'anchor' ? 1 : input === 'still' ? 0.6 : [0.9, 0.7][firstFrame];
    const quality = { psnr_y: 60 - qp };
    outcomes.set(key, { ...took(1), bits: ratio * 2 ** (20 - qp / 5), headerBits: 0, quality, repeat: 1, machine: {} });
    interim.ended(key);
    return interim
      .figures()
      .map(({ bdRate, inputs }) => `${bdRate.toFixed(3)} on ${inputs}`)
      .join();
  });
  expect(seen).toEqual([
    ...Array(7).fill(''),
    ...Array(8).fill('-10.000 on 1'),
    ...Array(8).fill('-20.000 on 1'),
    '-30.000 on 2',
  ]);
});

longTest("a run's BD-rate so far is its final one for that input, and is shown", async () => {
  const project = new Project({
    'e.json5': { inputs: ['pictures/*'], qps: [27, 37], inspector: false, variants: { x: { padder: 'fixed' } } },
  });
  const onProgress = vi.fn();
  const { comparisons } = await runExperiment(project.path('e.json5'), {
    cache: project.path('cache'),
    jobs: 1,
    onProgress,
  });
  const [halfway] = onProgress.mock.calls.find(([{ done }]) => done === 4);
  const { bdRate } = comparisons[0].inputs[0].metrics.psnr_y;
  expect(halfway).toMatchObject({ share: 0.5, soFar: [{ variant: 'x', bdRate, inputs: 1 }] });
  for (const isTTY of [true, false]) {
    const write = vi.fn();
    new ProgressDisplay({ isTTY, write } as never).update(halfway);
    expect(write.mock.calls.join()).toMatch(
      new RegExp(`4/8 jobs.*\n  so far, Y [-+]${Math.abs(bdRate).toFixed(2)}% on 1 input: x`),
    );
  }
});

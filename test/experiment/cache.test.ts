import {
  appendFileSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { dependencies } from '../../core/experiment/plan/imports.js';
import { packModel } from '../../core/network/file.js';
import { isWindows } from '../cli/spawn.js';
import { convolution, randomModel } from '../network/models.js';
import { longTest, longTestIf, quickOrLong } from '../support/long.js';
import { seeded } from '../support/random.js';
import { clip, GATED_PADDER, outcomeOf, PATIENCE, Project, padder } from './project.js';

const SMALL = { inputs: ['pictures/*.y4m'], qps: [27, 37] };

function entries(project: Project): string[] {
  const folder = project.path('.intralab/jobs');
  const paths = existsSync(folder)
    ? readdirSync(folder, { recursive: true }).map((name) => join(folder, String(name)))
    : [];
  return paths.filter((path) => /[0-9a-f]{62}$/.test(path));
}

test('a second run codes nothing, and another experiment shares the anchor but not its times', async () => {
  const project = new Project({ 'e.json5': { ...SMALL, variants: { x: { sao: false } } } });
  const first = await project.run();
  const second = await project.run();
  expect(second.stderr).toContain('8/8 jobs, 8 cached');
  expect(second.stdout).toBe(first.stdout);
  expect(first.stdout).not.toContain('†');
  expect(await project.cached('--repeat', '2')).toEqual({ anchor: 0, x: 0 });

  project.write({ 'e.json5': { ...SMALL, name: 'other', variants: { y: { rdoq: false } } } });
  expect(await project.cached()).toEqual({ anchor: 4, y: 0 });
  expect((await project.run()).stdout).toMatch(/† y: .*timed in different runs/);
  expect((await project.run('--fresh')).stdout).not.toContain('†');
});

longTest("a second run does not decode the inspector's pictures again, unless their plugin has changed", async () => {
  // Only workers can send to a parent, so the mark tells of decoding for the report.
  const imports = "import { writeFileSync } from 'node:fs';";
  const project = new Project({
    'mine.ts': padder('mine', { imports, before: "if (!process.send) writeFileSync('decoded', '');" }),
    'e.json5': { ...SMALL, plugins: ['./mine.ts'], variants: { mine: { padder: 'mine' } } },
  });
  const runDecodes = async () => {
    rmSync(project.path('decoded'), { force: true });
    await project.run();
    return existsSync(project.path('decoded'));
  };
  expect(await runDecodes()).toBe(true);
  const report = project.read('results/e/report.html');
  expect(await runDecodes()).toBe(false);
  expect(project.read('results/e/report.html')).toBe(report);
  appendFileSync(project.path('mine.ts'), '\n');
  expect(await runDecodes()).toBe(true);
});

test('editing a plugin, or a file that it imports or reads, reruns its jobs and no others', async () => {
  const imports =
    "import { readFileSync } from 'node:fs';\nimport { base } from './lib/index.js';\nconst extra = Number(readFileSync(new URL('./extra.txt', import.meta.url), 'utf8'));";
  const project = new Project({
    'mine.ts': padder('mine', { imports, value: 'base + extra' }),
    'lib/index.ts': "export { base } from './deep';",
    'lib/deep.ts': 'export const base: number = 10;',
    'extra.txt': '0',
    'other.ts': padder('other'),
    'e.json5': {
      inputs: ['pictures/a.y4m'],
      qps: [27],
      inspector: false,
      plugins: ['./mine.ts', '.\\other.ts'],
      variants: { mine: { padder: 'mine' }, other: { padder: 'other' } },
    },
  });
  await project.run();
  const before = outcomeOf(project.summary()).points;
  for (const file of ['mine.ts', 'lib/deep.ts', 'extra.txt']) {
    const original = project.read(file);
    appendFileSync(project.path(file), '\n');
    expect(await project.cached(), file).toEqual({ anchor: 1, mine: 0, other: 1 });
    project.write({ [file]: original });
  }
  expect(await project.cached()).toEqual({ anchor: 1, mine: 1, other: 1 });
  project.write({ 'lib/deep.ts': 'export const base: number = 240;' });
  await project.run();
  expect(outcomeOf(project.summary()).points).not.toEqual(before);
});

longTest("a file that an option names is part of the job, also from the plugin's own folder", async () => {
  const plugin = padder('mine', { imports: "import { z } from 'intralab/plugin';" });
  const project = new Project({
    'lib/mine.ts': plugin.replace('create:', 'options: z.object({ table: z.string() }), create:'),
    'lib/trained.bin': 'one',
    'e.json5': {
      ...SMALL,
      plugins: ['./lib/mine.ts'],
      variants: { x: { padder: { use: 'mine', table: 'trained.bin' } } },
    },
  });
  await project.run();
  expect(await project.cached()).toEqual({ anchor: 4, x: 4 });
  project.write({ 'lib/trained.bin': 'two' });
  expect(await project.cached()).toEqual({ anchor: 4, x: 0 });
});

test('a job runs again when a model that its plugin loads by a computed path has changed', async () => {
  const weights = (seed) => packModel(randomModel(seeded(seed), [[1, 1, 1]], [convolution(0, 1)]));
  const plugin = padder('mine', { imports: "import { MODELS } from 'intralab/plugin';" }).replace(
    'create: () => ({',
    "create: ({ resolve }) => resolve(MODELS).load(['w/net', 'model'].join('.')) && ({",
  );
  const project = new Project({
    'mine.ts': plugin,
    'w/net.model': weights(1),
    'e.json5': {
      inputs: ['pictures/a.y4m'],
      qps: [37],
      plugins: ['./mine.ts'],
      variants: { mine: { padder: 'mine' } },
    },
  });
  await project.run();
  expect(await project.cached()).toEqual({ anchor: 1, mine: 1 });
  project.write({ 'w/net.model': weights(2) });
  expect(await project.cached()).toEqual({ anchor: 1, mine: 0 });
});

longTest(
  'a job runs again when what its plugin read by a computed path, or from the environment, has changed',
  async () => {
    const imports = `import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
const folder = join(import.meta.dirname, 'model');
const { EXTRA = 0 } = process.env;
const first = Number(existsSync('optional')) + require(join(folder, ['table', 'json'].join('.')))[0] + readdirSync(folder).length + Number(await readFile(join(folder, 'first'), 'utf8'));`;
    const project = new Project({
      'mine.ts': padder('mine', { imports, value: "first + Number(EXTRA) + Number(readFileSync('second'))" }),
      'other.ts': padder('other'),
      'model/first': '10',
      'model/table.json': '[5]',
      second: '20',
      'e.json5': {
        inputs: ['pictures/a.y4m'],
        qps: [37],
        plugins: ['./mine.ts', './other.ts'],
        variants: { mine: { padder: 'mine' }, other: { padder: 'other' } },
      },
    });
    const [all, others] = [1, 0].map((mine) => ({ anchor: 1, mine, other: 1 }));
    await project.run();
    for (const file of ['model/first', 'second', 'model/third', 'model/table.json', 'optional']) {
      const original = existsSync(project.path(file)) && project.read(file);
      project.write({ [file]: '[30]' });
      expect(await project.cached(), file).toEqual(others);
      if (original) project.write({ [file]: original });
      else rmSync(project.path(file));
    }
    expect(await project.cached()).toEqual(all);
    await project.run('--shard', '1/1', '--out', 'shard');
    expect(project.read('shard/shard.json')).not.toContain('model');

    const copy = new Project();
    cpSync(project.root, copy.root, { recursive: true });
    expect(await copy.cached()).toEqual(others);
    project.env.EXTRA = '1';
    expect(await project.cached()).toEqual(others);
  },
);

test('imports are followed into packages, through require and through computed paths', () => {
  const files = {
    'a.ts': "// it's a comment\nimport 'pkg';\nconst b = require('./b');\nawait import(`./tables/$" + '{size}.json`);',
    'b.cjs': '',
    'tables/4.json': '',
    'node_modules/pkg/package.json': { name: 'pkg', exports: { import: './esm.js', require: './cjs.js' } },
    'node_modules/pkg/esm.js': "export * from './inner.js';",
    'node_modules/pkg/cjs.js': '',
    'node_modules/pkg/inner.js': '',
  };
  const project = new Project({ ...files, 'unrelated.ts': '' });
  const found = dependencies([project.path('a.ts')], false).map((path) => relative(project.root, path));
  expect(found.sort()).toEqual(
    Object.keys(files)
      .filter((name) => !name.endsWith('package.json'))
      .sort(),
  );
});

test("a job's key covers the codec, the kernels and the metrics, but not the report or where they are installed", async () => {
  const project = new Project({ 'e.json5': { ...SMALL, variants: { fixed: { padder: 'fixed' } } } });
  await project.run();
  const checkout = (name: string) => fileURLToPath(new URL(`../../${name}`, import.meta.url));
  for (const name of ['dist', 'package.json'])
    cpSync(checkout(name), project.path(`copy/${name}`), { recursive: true });
  symlinkSync(checkout('node_modules'), project.path('copy/node_modules'), 'junction');
  project.main = project.path('copy/dist/core/cli/main.js');
  const cachedWith = async (file: string, addition: string | Uint8Array = '\n') => {
    const path = project.path(`copy/dist/${file}`);
    const original = readFileSync(path);
    appendFileSync(path, addition);
    const { anchor, fixed } = await project.cached();
    writeFileSync(path, original);
    return [anchor, fixed];
  };
  expect(await cachedWith('plugins/padders/fixed.js')).toEqual([4, 0]);
  for (const file of quickOrLong([], ['core/report/tables.js'])) expect(await cachedWith(file)).toEqual([4, 4]);
  for (const file of quickOrLong([], ['core/joined.js', 'core/metrics/psnr.js']))
    expect(await cachedWith(file), file).toEqual([0, 0]);
  const emptyCustomSection = Uint8Array.of(0, 1, 0);
  for (const folder of ['core/kernels', ...quickOrLong([], ['core/metrics', 'plugins/residuals/levels'])]) {
    expect(await cachedWith(`${folder}/kernels.wasm`, emptyCustomSection), folder).toEqual([0, 0]);
  }
});

test('an input that changes is noticed, even with its size and date put back', async () => {
  const project = new Project({ 'e.json5': SMALL });
  const path = project.path('pictures/a.y4m');
  utimesSync(path, 1000, 1000);
  await project.run();
  // Only a file that has been left alone for a while is remembered by its dates.
  vi.setSystemTime(Date.now() + 3_600_000);
  onTestFinished(() => void vi.useRealTimers());
  expect(await project.cached()).toEqual({ anchor: 4 });
  expect(existsSync(project.path('.intralab/inputs'))).toBe(true);
  writeFileSync(path, clip({ seed: 3 }));
  utimesSync(path, 1000, 1000);
  expect(await project.cached()).toEqual({ anchor: 2 });
});

longTest('two runs at once agree, and damaged entries are computed again', async () => {
  const project = new Project({ 'e.json5': { ...SMALL, variants: { x: { sao: false } } } });
  const runs = ['one', 'two'].map((out) => project.start(['run', 'e.json5', '--out', out]).finished);
  expect(await Promise.all(runs)).toMatchObject([{ code: 0 }, { code: 0 }]);
  const expected = outcomeOf(project.summary('one'));
  expect(outcomeOf(project.summary('two'))).toEqual(expected);

  const [cut, altered, swapped, intact] = entries(project);
  writeFileSync(cut, readFileSync(cut).subarray(0, 100));
  writeFileSync(altered, readFileSync(altered, 'utf8').replace('"bits":', '"bits":1'));
  cpSync(intact, swapped);
  expect((await project.run()).stderr).toContain('8/8 jobs, 5 cached');
  expect(outcomeOf(project.summary())).toEqual(expected);
});

function gatedProject() {
  const experiment = { ...SMALL, timeout: 3600, plugins: ['./gated.ts'], variants: { gated: { padder: 'gated' } } };
  return new Project({ 'gated.ts': GATED_PADDER, 'e.json5': experiment });
}

/** A run that has finished a job and is held in another. */
async function heldRun(project: Project) {
  project.write({ gate: '' });
  project.env.GATE = project.path('gate');
  const run = project.start(['run', 'e.json5', '--jobs', '1']);
  await vi.waitUntil(() => existsSync(project.path('gate.reached')), PATIENCE);
  return { run, release: () => rmSync(project.path('gate')) };
}

longTestIf(!isWindows, 'signals').each([
  ['SIGINT', 130],
  ['SIGKILL', null],
] as const)('after %s the earlier results are whole, and the next run goes on', async (signal, code) => {
  const project = gatedProject();
  await project.run();
  const earlier = project.read('results/e/summary.json');
  rmSync(project.path('.intralab'), { recursive: true });
  const { run, release } = await heldRun(project);
  run.child.kill(signal);
  expect((await run.finished).code).toBe(code);
  release();
  expect(project.read('results/e/summary.json')).toBe(earlier);
  expect((await project.run()).stderr).toContain('8/8 jobs, 1 cached');
  expect(outcomeOf(project.summary())).toEqual(outcomeOf(JSON.parse(earlier)));
});

longTest('a plugin or an input edited during a run gives failures, not results under the old name', async () => {
  const project = gatedProject();
  const { run, release } = await heldRun(project);
  project.write({ 'gated.ts': padder('gated', { value: '1' }), 'pictures/b.y4m': clip({ seed: 9 }) });
  release();
  expect((await run.finished).code).toBe(1);
  const { points, failures } = project.summary();
  expect(points.map(({ variant, input }) => `${variant} ${input}`)).toEqual(['anchor a', 'anchor a']);
  for (const { message } of failures)
    expect(message).toMatch(/(gated\.ts|b\.y4m) has changed since the run was planned/);
});

longTestIf(!isWindows, 'sh')('a disk that takes no more leaves the earlier results whole', async () => {
  const project = new Project({ 'e.json5': { ...SMALL, variants: { x: { sao: false } } } });
  await project.run();
  const snapshot = () =>
    readdirSync(project.path('results/e')).map((name) => [
      name,
      ['plots', 'streams'].includes(name) || project.read(`results/e/${name}`),
    ]);
  const before = snapshot();
  // The limit on a file's size, in blocks, fails the cache in the first case, and only the report in the second.
  for (const blocks of [0, 24]) {
    const limited = ['sh', '-c', `trap '' XFSZ; ulimit -f ${blocks}; exec "$@"`, 'sh'];
    const { code, stderr } = await project.start(['run', 'e.json5', '--set', 'qps=[28,38]'], limited).finished;
    expect([code, stderr]).toEqual([
      2,
      expect.stringMatching(blocks ? /results.e: .*larger than/ : /\.intralab.*larger than/),
    ]);
    expect(snapshot()).toEqual(before);
  }
  expect((await project.run('--set', 'qps=[28,38]')).stderr).toContain('8 cached');
});

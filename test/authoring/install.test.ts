// Installs the package as a user would. npm needs its cache or its registry for this.
import { execFile, spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import sharp from 'sharp';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { PLUGIN_KINDS } from '../../core/plugin/kinds.js';
import { longDescribe, longTestIf } from '../support/long.js';
import { periodicClip } from './periodic.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const SOURCES = [
  'core',
  'plugins',
  'experiments',
  'docs',
  'build.mjs',
  'build-joined.mjs',
  'build-kernels.mjs',
  'tsconfig.json',
  'LICENSE',
];
const SETTINGS = ['package.json', 'package-lock.json', '.npmrc', '.gitignore'];
const QUICKLY = ['--prefer-offline', '--no-audit', '--no-fund'];
const SHORT_RUN = ['--jobs', '1', '--set', 'anchor.effort=fast', '--set', 'inspector=false'];
const EXAMPLES = 'node_modules/intralab/docs/examples';
const PHOTO = 'node_modules/intralab/experiments/pictures/chelsea.png';
/** A small part of that. */
const CUT = 'cut.png';

const temporary = realpathSync(mkdtempSync(join(tmpdir(), 'intralab-install-')));
afterAll(() => rmSync(temporary, { recursive: true, force: true }));

/** Under `npm test`, npm's variables would point an inner npm at this checkout. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([key]) => !/^(npm_(package|lifecycle|config_local_prefix)|GIT_|NODE_PATH)/i.test(key),
  ),
);

async function run(cwd: string, program: string, ...args: string[]): Promise<string> {
  const shell = process.platform === 'win32' && program === 'npm';
  try {
    return (await promisify(execFile)(program, args, { cwd, env, shell })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

/** Packing builds anew, which must not happen to the `dist` that other tests are using. */
function copyOfSources(name: string): string {
  const folder = join(temporary, name);
  for (const entry of [...SOURCES, ...SETTINGS]) cpSync(join(ROOT, entry), join(folder, entry), { recursive: true });
  return folder;
}

async function install(name: string, specifier: string) {
  const folder = join(temporary, name);
  mkdirSync(folder);
  await run(folder, 'npm', 'install', '--prefix', '.', specifier, ...QUICKLY);
  // npm takes a second to start, so it is asked for the command only once.
  expect(await run(folder, 'npm', 'exec', '--no', '--', 'intralab', '--help')).toContain('Usage: intralab');
  await sharp(join(folder, PHOTO)).extract({ left: 150, top: 90, width: 96, height: 80 }).toFile(join(folder, CUT));
  return {
    folder,
    intralab: (...args: string[]) =>
      run(folder, process.execPath, 'node_modules/intralab/dist/core/cli/main.js', ...args),
    summary: (results: string) => JSON.parse(readFileSync(join(folder, 'results', results, 'summary.json'), 'utf8')),
  };
}

longDescribe('from the tarball', () => {
  let user: Awaited<ReturnType<typeof install>>;

  beforeAll(async () => {
    const source = copyOfSources('packed');
    symlinkSync(join(ROOT, 'node_modules'), join(source, 'node_modules'), 'junction');
    // The kernels came along with their stamps, and are not compiled again; the git install does that.
    const tarball = (await run(source, 'npm', 'pack', '--silent')).trim().split('\n').at(-1);
    user = await install('empty folder', join(source, tarball));
  });

  test.each(PLUGIN_KINDS.filter((kind) => kind !== 'base'))(
    'a new %s passes the check and changes the stream',
    async (kind) => {
      const name = `my-${kind}`;
      await user.intralab('plugin', 'new', kind, name);
      const checked = await user.intralab('plugin', 'check', `${name}.ts`);
      expect(checked).toMatch(/ passes .* [\d.]+ ns per sample/s);
      expect(checked).toContain('tried on hevc and vvc');
      expect(checked).not.toContain('note:');
      expect(existsSync(join(user.folder, 'pictures/chelsea.png'))).toBe(true);
      await user.intralab('run', `${name}.json5`, '--inputs', CUT, ...SHORT_RUN);
      const { comparisons, tools, failures } = user.summary(name);
      expect(failures).toEqual([]);
      expect(comparisons).toMatchObject([{ variant: name, identical: false }]);
      expect(comparisons[0].overall.metrics.psnr_y.bdRate).toEqual(expect.any(Number));
      expect(tools.find(({ tool }) => tool === name).lumaArea).toBeGreaterThan(0);
    },
  );

  /** Checks one of the installed examples, and runs it against the anchor. Returns its luma BD-rate. */
  async function tryExample(path: string, name: string, variant: object, input: string): Promise<number> {
    const checked = await user.intralab('plugin', 'check', path);
    expect(checked).toMatch(/ passes .*tried on hevc and vvc/s);
    expect(checked).not.toContain('note:');
    const experiment = { plugins: [path], inputs: [input], variants: { [name]: variant } };
    writeFileSync(join(user.folder, `${name}.json5`), JSON.stringify(experiment));
    await user.intralab('run', `${name}.json5`, ...SHORT_RUN);
    const { comparisons, tools, failures } = user.summary(name);
    expect(failures).toEqual([]);
    expect(tools.find(({ tool }) => tool === name).lumaArea).toBeGreaterThan(0);
    return comparisons[0].overall.metrics.psnr_y.bdRate;
  }

  test.each([
    ['smooth', 'addLoopFilters'],
    ['haar', 'addTransforms'],
  ])('the example %s passes the check and runs', async (name, key) => {
    expect(await tryExample(`./${EXAMPLES}/${name}.ts`, name, { [key]: [name] }, CUT)).toEqual(expect.any(Number));
  });

  test('the block copy passes the check, and saves over half the bits of a periodic picture', async () => {
    writeFileSync(join(user.folder, 'periodic.y4m'), periodicClip());
    const bdRate = await tryExample(`./${EXAMPLES}/copy.ts`, 'copy', { addPredictors: ['copy'] }, 'periodic.y4m');
    expect(bdRate).toEqual(expect.any(Number));
    expect(bdRate).toBeLessThan(-50);
  });

  test("a plugin's own kernel compiles against the package, and runs", async () => {
    const folder = join(user.folder, 'simd');
    cpSync(join(user.folder, EXAMPLES, 'simd'), folder, { recursive: true });
    await run(folder, process.execPath, join(ROOT, 'node_modules/assemblyscript/bin/asc.js'));
    const bdRate = await tryExample('./simd/index.ts', 'trend', { referenceLines: 'trend' }, PHOTO);
    expect(bdRate).toEqual(expect.any(Number));
  });

  test("the API's example runs, and gets one figure by both ways", async () => {
    await user.intralab('init');
    const [, example] = /```js\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/api.md'), 'utf8'));
    writeFileSync(join(user.folder, 'example.mjs'), example);
    const lines = (await run(user.folder, process.execPath, 'example.mjs')).trim().split('\n');
    expect(lines).toEqual([expect.stringMatching(/^fixed padding: -?\d\.\d+%$/), lines[0], '1 picture of 451×300']);
  });

  test('the types of both entry points reach a strict compiler', async () => {
    writeFileSync(
      join(user.folder, 'typed.mts'),
      `import { encode, runExperiment } from 'intralab';
      export { default } from './node_modules/intralab/core/authoring/templates/partitioner.js';
      export const rate: number | null | undefined = (await runExperiment('e')).comparisons[0].overall.metrics.psnr_y?.bdRate;
      // @ts-expect-error
      await encode('a.png', { qp: 'low' });`,
    );
    const types = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types')];
    const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2023', ...types];
    await run(user.folder, process.execPath, join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags, 'typed.mts');
  });
});

longTestIf(spawnSync('git', ['--version']).status === 0, 'git')('from a git URL, the quick start runs', async () => {
  const source = copyOfSources('repository');
  const git = (...args: string[]) =>
    run(
      source,
      'git',
      '-c',
      'user.name=Test',
      '-c',
      'user.email=test@example.invalid',
      '-c',
      'commit.gpgsign=false',
      ...args,
    );
  await git('init', '--quiet');
  await git('add', '.');
  await git('commit', '--quiet', '--no-verify', '--message', 'All');
  const user = await install('from-git', `git+${pathToFileURL(source).href}`);
  const experiments = 'node_modules/intralab/experiments';
  await user.intralab('run', `${experiments}/quickstart.json5`, '--inputs', PHOTO, ...SHORT_RUN);
  const { comparisons, failures } = user.summary('quickstart');
  expect(failures).toEqual([]);
  expect(comparisons.length).toBeGreaterThan(0);
  for (const { overall } of comparisons) expect(overall.metrics.psnr_y.bdRate).toEqual(expect.any(Number));
});

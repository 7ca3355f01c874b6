import { existsSync, readFileSync, rmSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { isWindows } from '../cli/spawn.js';
import { longTest, longTestIf } from '../support/long.js';
import { FEW_WORKERS, LEAKING_PREDICTOR, PATIENCE, Project, padder } from './project.js';

function projectWith(source: string, settings = {}) {
  const variants = { bad: { padder: 'faulty' }, good: { padder: 'fixed' } };
  const experiment = { inputs: ['pictures/a.y4m'], qps: [27, 37], plugins: ['./plugin.ts'], variants, ...settings };
  return new Project({ 'plugin.ts': source, 'e.json5': experiment }, 'my project');
}

/** A dead process lingers until its adopter collects it, which in a container may be never. */
function isRunning(pid: number) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** A plugin with state meets the same jobs in the same order only on a single worker. */
async function failureOf(project: Project) {
  const { code, stdout, stderr } = await project.cli('run', 'e.json5', ...FEW_WORKERS);
  const { failures, points } = project.summary();
  expect(code).toBe(1);
  expect(points.map(({ variant }) => variant)).toEqual(['anchor', 'anchor', 'good', 'good']);
  expect(stdout).toMatch(/^bad +0 of 1( +n\/a)+$/m);
  expect(stdout).toMatch(/^good +1 of 1 +[-+]\d/m);
  expect(stderr).toMatch(/bad failed on a at QP \d+: /);
  expect(project.read('results/e/summary.json')).not.toMatch(/intralab-test-|my(%20| )project|\/dist\//);
  expect(await project.cached()).toEqual({ anchor: 2, bad: 0, good: 2 });
  return failures[0].message;
}

async function expectBlamedInPad(before: string, cause: string, settings = {}) {
  const message = await failureOf(projectWith(padder('faulty', { before }), settings));
  expect(message).toMatch(/^in plugin "faulty" \(plugin\.ts\): /);
  expect(message).toContain(cause);
  expect(message).toMatch(/at .*pad \(plugin\.ts:\d+/);
}

async function expectBlamedInCreate(fault: string, cause: string, settings = {}) {
  const source = padder('faulty', { imports: `function fail() { ${fault} }` }).replace('create: () =>', '$& fail() ??');
  const message = await failureOf(projectWith(source, settings));
  expect(message).toMatch(/^in plugin "faulty" \(plugin\.ts\): [\s\S]*at fail \(plugin\.ts:2/);
  expect(message).toContain(cause);
}

test('a plugin that throws fails its own jobs, with its name and stack', () =>
  expectBlamedInPad("throw new RangeError('oops');", 'RangeError: oops'));

longTest('so does one that exits', () => expectBlamedInPad('process.exit(0);', 'exited with code 0'));

longTest('a plugin that crashes while it is created fails only its own jobs too', () =>
  expectBlamedInCreate('undefined.x;', 'TypeError'),
);

longTest('so does one that exits while it is created', () =>
  expectBlamedInCreate('process.exit(0);', 'exited with code 0'),
);

longTest.each([
  ['pads', expectBlamedInPad],
  ['is created', expectBlamedInCreate],
])('a plugin that loops forever while it %s is stopped, with its name and stack', (_, expectBlamed) => {
  // The test lets the hour pass as soon as the worker is in its loop. The run's working folder is the test's.
  const timers = vi.spyOn(globalThis, 'setTimeout');
  const watch = setInterval(() => {
    if (!existsSync('looping')) return;
    rmSync('looping');
    timers.mock.calls.findLast(([, milliseconds]) => milliseconds === 3_600_000)[0]();
  }, 200);
  onTestFinished(() => {
    clearInterval(watch);
    timers.mockRestore();
  });
  const loop = "if (process.send) require('node:fs').writeFileSync('looping', ''); for (;;);";
  return expectBlamed(loop, 'stopped after the timeout of 3600 s', { timeout: 3600 });
});

longTest.each([
  [
    'while it is loaded',
    "throw new Error('no table');",
    /^plugin "faulty" is in none .* plugin\.ts: no table\n.*plugin\.ts:2/,
  ],
  ['only when a worker loads it', "if (process.send) throw new Error('no table');", /plugin\.ts: no table/],
])('a plugin file that throws %s fails only the jobs that need it', async (_, imports, message) => {
  expect(await failureOf(projectWith(padder('faulty', { imports })))).toMatch(message);
});

longTest('a plugin that throws a plain error in create() fails only its own jobs', async () => {
  const imports = "import { readFileSync } from 'node:fs';";
  const source = padder('faulty', { imports }).replace('create: () =>', "$& readFileSync('weights') &&");
  expect(await failureOf(projectWith(source))).toMatch(/plugin "faulty": ENOENT.*weights/);
});

test('a plugin file that does not load is told of, even if no variant needs it', async () => {
  const { stderr } = await projectWith('export default {', { variants: {}, qps: [37] }).run();
  expect(stderr).toMatch(/A plugin file did not load: .*plugin\.ts/);
});

longTest('a plugin that exits in the main process never passes for success', async () => {
  const project = projectWith(padder('faulty', { imports: 'process.exit(0);' }), { qps: [37] }).apart();
  expect(await project.cli('run', 'e.json5')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/plugin\.ts: a plugin must not call process\.exit/),
  });
  project.write({ 'plugin.ts': padder('faulty', { before: 'process.exit(0);' }), 'c.json5': { padder: 'faulty' } });
  const flags = ['-o', 'a.bin', '--qp', '30', '--codec', 'c.json5', '--plugin', './plugin.ts'];
  expect(await project.cli('encode', 'pictures/a.y4m', ...flags)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/must not call process\.exit[\s\S]*plugin\.ts:\d+/),
  });
});

test('a plugin whose create() is async is refused', async () => {
  const source = padder('faulty').replace(
    'create: () =>',
    "create: async () => (await Promise.reject(Error('no'))) ??",
  );
  expect(await projectWith(source).cli('run', 'e.json5')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^e\.json5: variants\.bad: plugin "faulty": create\(\) must not be async.*\n$/),
  });
});

longTestIf(!isWindows, 'signals')('a plugin that kills its process is still named', async () => {
  const message = await failureOf(projectWith(padder('faulty', { before: "process.kill(process.pid, 'SIGKILL');" })));
  expect(message).toBe('with plugin "faulty": the worker was killed by SIGKILL');
});

// At QP 37 the loop filters would spread the difference to the picture's first block, which is not padded.
longTest('a decoder that disagrees is traced to the first block and its plugins', async () => {
  const source = padder('faulty', { imports: 'let state = 0;', value: '(state = (state + 3) % 251)' });
  const project = projectWith(source);
  await failureOf(project);
  const { failures } = project.summary();
  expect(failures).toHaveLength(2);
  for (const { message } of failures) {
    expect(message).toMatch(
      /the decoder disagrees with the encoder in frame 1: the first differing block is the \d+×\d+ (luma|chroma) block at \(\d+, \d+\)/,
    );
    expect(message).toMatch(
      /made by .*faulty.*; [YUV] sample \(\d+, \d+\) is \d+ in the encoder and \d+ in the decoder/,
    );
  }
});

longTest("a plugin cannot tell the decoder anything through its module's variables", async () => {
  const variants = { bad: { addPredictors: ['leak'] }, good: { padder: 'fixed' } };
  const project = projectWith(LEAKING_PREDICTOR, { variants });
  expect(await failureOf(project)).toMatch(/the decoder disagrees.*made by leak/);
});

longTest('a worker in an endless loop does not outlive a run that is killed', async () => {
  const source = padder('faulty', {
    imports: "import { renameSync, writeFileSync } from 'node:fs';",
    before: "writeFileSync('pid.new', String(process.pid)); renameSync('pid.new', 'pid'); for (;;);",
  });
  const project = projectWith(source);
  const { child, finished } = project.start(['run', 'e.json5', '--jobs', '1']);
  await vi.waitUntil(() => existsSync(project.path('pid')), PATIENCE);
  const worker = Number(project.read('pid'));
  onTestFinished(() => void (isRunning(worker) && process.kill(worker, 'SIGKILL')));
  expect(isRunning(worker)).toBe(true);
  child.kill('SIGKILL');
  await finished;
  await vi.waitUntil(() => !isRunning(worker), PATIENCE);
});

longTest('what a plugin prints goes to standard error', async () => {
  const source = padder('faulty', {
    imports: 'let said = false;',
    before: "if (!said) console.log('hello'); said = true;",
  });
  const { stdout, stderr } = await projectWith(source).apart().run();
  expect([stdout.includes('hello'), stderr.includes('hello')]).toEqual([false, true]);
});

// These tests submit and cancel jobs, so they run only on a cluster made for them: see `.ci/slurm`.
import { execFileSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { GATED_PADDER, outcomeOf, PATIENCE, Project, padder } from '../experiment/project.js';
import { describeIf } from '../support/needs.js';

const conf = process.env.INTRALAB_SLURM_CONF;
const env = { ...process.env, SLURM_CONF: conf };
const slurm = (program: string, ...args: string[]) => execFileSync(program, args, { env, encoding: 'utf8' }).trim();
const queue = (format = '%i') => slurm('squeue', '--noheader', '--array', `--format=${format}`);
const drained = () => vi.waitUntil(() => queue() === '', { ...PATIENCE, interval: 200 });

const EXPERIMENT = {
  inputs: ['pictures/*.y4m'],
  plugins: ['./gated.ts'],
  variants: { gated: { padder: 'gated' } },
  // A held job must not time out, however long the test takes to release it.
  timeout: 3600,
  // Tasks this short would be more than the cluster's MaxArraySize of 3.
  slurm: { taskMinutes: 0.001, concurrency: 1 },
};

/** Until `release`, the first task stops in its second job. */
function gatedProject(folderName?: string) {
  const project = new Project({ 'e.json5': EXPERIMENT, 'gated.ts': GATED_PADDER, gate: '' }, folderName);
  project.env = { ...env, GATE: project.path('gate') };
  const heldTask = () =>
    vi.waitUntil(() => existsSync(project.path('gate.reached')) && project.read('gate.reached'), PATIENCE);
  return { project, heldTask, release: () => rmSync(project.path('gate')) };
}

test('a missing sbatch gets a clear message', async () => {
  const project = new Project({ 'e.json5': { inputs: ['pictures/*'] } });
  project.env.PATH = project.root;
  expect(await project.cli('run', 'e.json5', '--slurm')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('sbatch is not on the PATH'),
  });
});

describeIf(conf, 'a Slurm cluster')('on Slurm', () => {
  afterEach(async () => {
    for (const partition of ['main', 'short']) slurm('scancel', `--partition=${partition}`);
    await drained();
  });

  test('a run with a task cancelled midway equals a sharded run and a local one', async () => {
    const { project, heldTask, release } = gatedProject(`it's a "50%j" $HOME`);
    const run = project.start(['run', 'e.json5', '--slurm', '--out', 'slurm']);
    slurm('scancel', await heldTask());
    await vi.waitUntil(() => !queue().includes('_0'), PATIENCE);
    release();
    const { code, stderr } = await run.finished;
    expect(stderr).toMatch(/Submitted 16 jobs in 3 tasks[\s\S]*jobs were lost \(CANCELLED\), and are submitted again/);
    expect(code).toBe(0);

    await project.run('--cache', 'local-cache');
    for (const index of [1, 2]) await project.run('--shard', `${index}/2`, '--cache', `cache-${index}`);
    await project.cli('merge', 'results/e-shard-1-of-2', 'results/e-shard-2-of-2', '--out', 'merged');
    expect(project.summary().points).toHaveLength(16);
    expect(outcomeOf(project.summary('slurm'))).toEqual(outcomeOf(project.summary()));
    expect(outcomeOf(project.summary('merged'))).toEqual(outcomeOf(project.summary()));
    expect((await project.run('--slurm')).stderr).not.toContain('Submitted');
  });

  test('--detach leaves the array with its settings, and the same command picks it up', async () => {
    const { project, heldTask, release } = gatedProject();
    project.env.SBATCH_WAIT = '1';
    const flags = ['--slurm', '--fresh', '--partition', 'main', '--account', 'lab', '--time', '7', '--memory', '900M'];
    expect((await project.run(...flags, '--detach')).stderr).toMatch(/Submitted[\s\S]*Detached/);
    await heldTask();
    expect((await project.run(...flags, '--detach')).stderr).toMatch(/^Picking up[\s\S]*Detached/);
    expect(queue('%T %P %l %m').split('\n').sort()).toEqual([
      'PENDING main 7:00 900M',
      'PENDING main 7:00 900M',
      'RUNNING main 7:00 900M',
    ]);
    expect(queue('%a')).toContain('lab');
    release();
    expect((await project.run(...flags)).stderr).not.toContain('Submitted');
    expect(project.summary().points).toHaveLength(16);
  });

  test('Ctrl-C cancels the array', async () => {
    const { project, heldTask } = gatedProject();
    const run = project.start(['run', 'e.json5', '--slurm']);
    await heldTask();
    run.child.kill('SIGINT');
    expect((await run.finished).code).toBe(130);
    await drained();
  });

  test('tasks refuse to run once a plugin has changed', async () => {
    const { project, heldTask, release } = gatedProject();
    const run = project.start(['run', 'e.json5', '--slurm']);
    await heldTask();
    project.write({ 'gated.ts': padder('gated') });
    release();
    expect((await run.finished).code).toBe(1);
    const { points, failures } = project.summary();
    expect(points.filter(({ variant }) => variant === 'gated')).toEqual([]);
    expect(failures.at(-1)?.message).toMatch(/the task refused to run: gated\.ts has changed since submission/);
  });

  test("tasks refuse to run without a plugin's environment variable", async () => {
    const { project } = gatedProject();
    const flags = ['--slurm', '--set', 'slurm.args=["--export=PATH,SLURM_CONF"]'];
    expect((await project.cli('run', 'e.json5', ...flags)).code).toBe(1);
    expect(project.summary().failures[0].message).toMatch(/the task refused to run: \$GATE .* differs on this node/);
  });

  test('a task that is lost every time is given up', async () => {
    const { project, heldTask } = gatedProject();
    const run = project.start(['run', 'e.json5', '--slurm', '--set', 'slurm.retries=1']);
    const heldArray = async () => (await heldTask()).split('_')[0];
    const first = await heldArray();
    slurm('scancel', first);
    const second = await vi.waitUntil(async () => {
      const array = await heldArray();
      return array !== first && array;
    }, PATIENCE);
    slurm('scancel', second);
    expect((await run.finished).code).toBe(1);
    expect(project.summary().failures[0].message).toBe('lost by Slurm in each of 2 submissions (CANCELLED)');
  });

  test('an array that can never start is cancelled, with the reason', async () => {
    const { project } = gatedProject();
    expect(await project.cli('run', 'e.json5', '--slurm', '--partition', 'short', '--time', '5')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/can never start.*PartitionTimeLimit\. Ask for a shorter --time/),
    });
    await drained();
    expect((await project.run('--slurm', '--detach')).stderr).toContain('Submitted');
  });

  test("Slurm's own words on a task that cannot start are shown", async () => {
    const { project } = gatedProject('50%j');
    const flags = ['--slurm', '--set', 'slurm.retries=0', '--set', 'slurm.concurrency=3', '--set'];
    const noFolder = await project.cli(
      'run',
      'e.json5',
      ...flags,
      `slurm.args=["--output=${project.path('gone/log')}"]`,
    );
    expect(noFolder.stderr).toMatch(/No task left a log[\s\S]*FAILED: JobLaunchFailure/);
    const args = `slurm.args=["--chdir=${project.path('gone')}", "--export=ALL,NODE_OPTIONS=--nonsense"]`;
    const noNode = await project.cli('run', 'e.json5', ...flags, args);
    expect(noNode.stderr).toMatch(/did not get as far as its first job[\s\S]*couldn't chdir[\s\S]*--nonsense/);
  });

  test("a refused submission gives Slurm's reason, and does not stand in the way of the next", async () => {
    const { project, heldTask } = gatedProject();
    const refused = await project.cli('run', 'e.json5', '--slurm', '--partition', 'nowhere');
    expect(refused).toMatchObject({ code: 2, stderr: expect.stringMatching(/sbatch failed:\n.*invalid partition/i) });
    expect((await project.run('--slurm', '--detach')).stderr).toContain('Submitted');
    await heldTask();
  });
});

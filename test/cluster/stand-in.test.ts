// What a one-machine Slurm cannot show, or not quickly. Scripts stand in for its commands, and nothing else is on the PATH.
import { chmodSync } from 'node:fs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { requestedClusters, sbatchArguments } from '../../core/experiment/slurm/arguments.js';
import { hopelessReason } from '../../core/experiment/slurm/reasons.js';
import { prepare } from '../../dist/core/experiment/run.js';
import { runOnSlurm } from '../../dist/core/experiment/slurm/run.js';
import { isWindows } from '../cli/spawn.js';
import { Project } from '../experiment/project.js';
import { longTest } from '../support/long.js';

afterEach(() => vi.unstubAllEnvs());

/** An experiment of eight tasks, on a cluster whose commands log their calls and then run the given shell text. */
async function cluster(scripts: { sbatch?: string; squeue?: string }, slurm = {}) {
  const project = new Project({ 'e.json5': { inputs: ['pictures/*.y4m'], slurm: { taskMinutes: 0.0001, ...slurm } } });
  const all = { sbatch: 'echo 7', squeue: "echo '7|PENDING|None'", scontrol: '', scancel: '', ...scripts };
  for (const [name, script] of Object.entries(all)) {
    const log = `echo "${name} $* $SBATCH_WAIT$SLURM_CLUSTERS" >>'${project.path('calls')}'`;
    project.write({ [`bin/${name}`]: `#!/bin/sh\n[ "$1" = --version ] && exit\n${log}\n${script}\n` });
    chmodSync(project.path(`bin/${name}`), 0o755);
  }
  const plan = await prepare(project.path('e.json5'), { cache: project.path('.intralab') });
  vi.stubEnv('PATH', project.path('bin'));
  const messages: string[] = [];
  return {
    messages,
    run: (options = {}) => runOnSlurm(plan, { detach: true, onMessage: (text) => messages.push(text), ...options }),
    calls: (name: string) =>
      project
        .read('calls')
        .split('\n')
        .filter((line) => line.startsWith(name)),
  };
}

const fail = (...lines: string[]) => `${lines.map((line) => `echo "sbatch: error: ${line}" >&2; `).join('')}exit 1`;
const POLICY =
  "Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)";
const TIMED_OUT = fail('Batch job submission failed: Socket timed out on send/recv operation');
const ENDLESS_RETRY =
  'echo "sbatch: error: Slurm temporarily unable to accept job, sleeping and retrying" >&2; read never';

describe.skipIf(isWindows)('with stand-ins for Slurm (needs sh)', () => {
  test.each([
    ['MaxSubmitJobs', fail('QOSMaxSubmitJobPerUserLimit', POLICY)],
    ['an unnamed limit', fail(POLICY)],
    ['MaxJobCount', ENDLESS_RETRY],
  ])('an array that %s refuses is halved until it fits', async (_, refusal) => {
    const { run, calls, messages } = await cluster({
      sbatch: `case "$*" in *--array=0-1\\ *) echo 7;; *) ${refusal};; esac`,
    });
    await run();
    expect(calls('sbatch').map((call) => /--array=(\S+)/.exec(call)?.[1])).toEqual(['0-7', '0-3', '0-1']);
    expect(messages.join()).toMatch(/MaxSubmitJobs\) leave no room for 8 tasks.*Submitted 8 jobs in 2 tasks/);
  });

  test('a queue with no room at all gets a hint', async () => {
    const { run } = await cluster({ sbatch: fail('AssocMaxSubmitJobLimit', POLICY) });
    await expect(run()).rejects.toThrow(/AssocMaxSubmitJobLimit[\s\S]*no room for even one task/);
  });

  test('a limit on time is not met with fewer and longer tasks', async () => {
    const { run, calls } = await cluster({ sbatch: fail('QOSMaxWallDurationPerJobLimit', POLICY) });
    await expect(run()).rejects.toThrow('QOSMaxWallDurationPerJobLimit');
    expect(calls('sbatch')).toHaveLength(1);
  });

  test('an array that was taken although sbatch timed out is not submitted twice', async () => {
    const { run, calls, messages } = await cluster({ sbatch: TIMED_OUT });
    await run();
    await run();
    expect(calls('sbatch')).toHaveLength(1);
    expect(messages.join()).toMatch(/timed out[\s\S]*as Slurm job 7.*Picking up Slurm job 7/);
  });

  longTest('an array that sbatch timed out on, and that never shows, is submitted again', async () => {
    const { run, messages } = await cluster({
      sbatch: `case "$*" in *round-1*) ${TIMED_OUT};; esac; : >"$PATH/taken"; echo 8`,
      squeue: `if [ -e "$PATH/taken" ]; then echo '8|RUNNING|None'; fi`,
    });
    await run();
    expect(messages.join()).toMatch(/8 jobs were lost.*as Slurm job 8/);
  });

  test('an array is followed and cancelled on the cluster that took it, even from another shell', async () => {
    const { run, calls } = await cluster({
      sbatch: "echo '7;west'",
      squeue: `case "$*" in *--clusters=west\\ *) printf 'CLUSTER: west\\n7|RUNNING|None\\n';; esac`,
    });
    vi.stubEnv('SBATCH_CLUSTERS', 'east,west');
    await run();
    vi.stubEnv('SBATCH_CLUSTERS', undefined);
    vi.stubEnv('SLURM_CLUSTERS', 'north');
    const stop = new AbortController();
    await expect(run({ detach: false, signal: stop.signal, onProgress: () => stop.abort() })).rejects.toThrow();
    expect(calls('sbatch')).toEqual([expect.stringContaining('--clusters=east,west')]);
    expect(calls('scontrol')).toEqual(['east', 'west'].map((name) => `scontrol --clusters=${name} show config `));
    expect(calls('scancel')).toEqual([expect.stringMatching(/--clusters=west $/)]);
  });

  test("sbatch is never told to wait, and squeue lists only the user's jobs", async () => {
    const { run, calls } = await cluster({}, { args: ['--wait', '-W'] });
    vi.stubEnv('SBATCH_WAIT', 'waiting');
    await run();
    expect(calls('sbatch')).toEqual([expect.not.stringMatching(/wait| -W/)]);
    expect(calls('squeue')).toEqual([expect.stringContaining(`--user=${process.getuid()} `)]);
  });

  test('the reason for waiting is shown, and an array that can never start is cancelled', async () => {
    const patient = await cluster({ squeue: "echo '7|PENDING|Priority'" });
    await patient.run();
    expect([patient.messages.at(-1), patient.calls('scancel')]).toEqual([
      "Tasks are waiting. Slurm's reason: Priority",
      [],
    ]);
    const hopeless = await cluster({ squeue: "echo '7|PENDING|InvalidAccount'" });
    await expect(hopeless.run()).rejects.toThrow(/can never start.*InvalidAccount\. Give another --account/);
    expect(hopeless.calls('scancel')).toHaveLength(1);
  });
});

test.each([
  [['QOSMaxWallDurationPerJobLimit'], true],
  [['AssocMaxMemPerNode', 'DependencyNeverSatisfied'], true],
  [['QOSMaxJobsPerUserLimit'], false],
  [['AssocMaxJobsLimit'], false],
  [['PartitionNodeLimit'], false],
  [['PartitionTimeLimit', 'Resources'], false],
  [[], false],
])('tasks that wait for %j can never start: %s', (reasons, expected) => {
  const queue = reasons.map((reason) => ({ array: '7', state: 'PENDING', hasEnded: false, reason }));
  expect(hopelessReason(queue) !== undefined).toBe(expected);
});

test.each([[['--clusters=a']], [['--clusters', 'a']], [['-M', 'a']], [['-Mb', '--cluster-constraint=c', '-Ma']]])(
  'sbatch %j names a cluster, whatever the environment says',
  (args) => expect(requestedClusters({ args }, { SBATCH_CLUSTERS: 'other' })).toBe('a'),
);

test.skipIf(isWindows).each([
  ['/a/50%j', '--output=/a/50%%j/%a.log'],
  ['/a\\b%j', '--output=/a\\\\b%j/slurm.log'],
])("Slurm's own output is kept in %s (needs POSIX paths)", (folder, flag) => {
  expect(sbatchArguments('n', 2, {}, folder)).toContain(flag);
});

// The four Slurm commands that we use. Flags and states are as in the manual of Slurm 22.05.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { InputError } from '../../errors.js';

/** The states of squeue(1) that a job never leaves. Any other, known or not, means that it may yet run. */
const ENDED = new Set(
  'BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED REVOKED TIMEOUT'.split(' '),
);
const DEFAULT_MAX_ARRAY_SIZE = 1001;

/**
 * A user's defaults that we must not inherit. Filters could hide our jobs, which we would then submit twice, and
 * SBATCH_WAIT would hold sbatch until they end. The clusters are passed as a flag, to every command alike.
 */
const IGNORED_VARIABLE = /^(SQUEUE_|SCANCEL_|SBATCH_WAIT$|(SBATCH|SLURM)_CLUSTERS$)/;

/** Where MaxJobCount leaves no room, sbatch says this and tries the same array for two minutes. */
const RETRYING = /(queue full|unable to accept job), sleeping and retrying/;
const TOO_MANY_JOBS = /Submit\w*Job|Resource temporarily unavailable|Unable to create job record/;
/** Given for any limit of an account. A line that names the limit may come before it. */
const UNNAMED_LIMIT = /^(?![\s\S]*error: (QOS|Assoc|Max)[A-Z])[\s\S]*job submit limit/;
/** The request went out, but no answer came back. */
const UNANSWERED = /Socket timed out|Zero Bytes were|receive failure/;

/** Whose arrays to look for, and where. */
export interface Target {
  readonly user?: number;
  /** As for `--clusters`; by default, the local one. */
  readonly clusters?: string;
}

/** One line of the queue: a task, or all the pending tasks of an array. */
export interface QueueEntry {
  readonly array: string;
  readonly state: string;
  readonly hasEnded: boolean;
  readonly reason: string;
}

export type SbatchAnswer =
  | { readonly kind: 'accepted'; readonly id: string; readonly cluster?: string }
  | { readonly kind: 'too many jobs' | 'unanswered' | 'refused'; readonly message: string };

type CallError = NodeJS.ErrnoException & { stderr?: string; signal?: string };

function start(program: string, args: readonly string[]) {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !IGNORED_VARIABLE.test(name)));
  return promisify(execFile)(program, args, { env, maxBuffer: 1 << 28 });
}

async function call(program: string, args: readonly string[]): Promise<string> {
  try {
    return (await start(program, args)).stdout;
  } catch (error) {
    const { code, stderr, message } = error as CallError;
    if (code !== 'ENOENT') throw new InputError(`--slurm: ${program} failed:\n${stderr?.trim() || message}`);
    throw new InputError(`--slurm: ${program} is not on the PATH. Run this on a node of the cluster, or use --shard.`);
  }
}

export const clusterFlag = (clusters: string | undefined): string[] => (clusters ? [`--clusters=${clusters}`] : []);
const userFlag = (user: number | undefined): string[] => (user === undefined ? [] : [`--user=${user}`]);

export async function checkSlurm(): Promise<void> {
  await call('sbatch', ['--version']);
}

/** The most tasks that one array may have, whichever of the clusters takes it. */
export async function maxArraySize(clusters = ''): Promise<number> {
  let least = Infinity;
  // scontrol takes only one cluster, by its name.
  for (const cluster of clusters.split(',')) {
    const config = await call('scontrol', [...clusterFlag(cluster === 'all' ? '' : cluster), 'show', 'config']);
    const size = Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(config)?.[1] ?? DEFAULT_MAX_ARRAY_SIZE);
    least = Math.min(least, size, Number(/\bmax_array_tasks=(\d+)/.exec(config)?.[1] ?? size));
  }
  if (least === 0) throw new InputError('--slurm: this cluster has job arrays switched off; use --shard instead');
  return least;
}

export async function submitArray(args: readonly string[], script: string): Promise<SbatchAnswer> {
  const running = start('sbatch', [...args, script]);
  let said = '';
  running.child.stderr?.on('data', (text) => {
    said += text;
    if (RETRYING.test(said)) running.child.kill();
  });
  try {
    const { stdout } = await running;
    const [, id, cluster] = /^(\d+)(?:;(.+))?$/m.exec(stdout) ?? [];
    return id
      ? { kind: 'accepted', id, cluster }
      : { kind: 'refused', message: `it gave no job id, but: ${stdout.trim()}` };
  } catch (error) {
    const message = said.trim() || (error as CallError).message;
    if ([RETRYING, TOO_MANY_JOBS, UNNAMED_LIMIT].some((sign) => sign.test(said)))
      return { kind: 'too many jobs', message };
    return { kind: UNANSWERED.test(said) || (error as CallError).signal ? 'unanswered' : 'refused', message };
  }
}

/** The tasks of that name that Slurm still remembers. */
export async function listQueue(name: string, { user, clusters }: Target): Promise<QueueEntry[]> {
  const filters = [`--name=${name}`, ...userFlag(user), ...clusterFlag(clusters)];
  const listing = await call('squeue', ['--noheader', '--all', '--states=all', ...filters, '--format=%F|%T|%r']);
  // With --clusters, each cluster's jobs may come under a heading.
  return [...listing.matchAll(/^(\d+)\|(\w+)\|(.*)$/gm)].map(([, array, state, reason]) => ({
    array,
    state,
    hasEnded: ENDED.has(state),
    reason,
  }));
}

export async function cancelArrays(name: string, { user, clusters = '' }: Target): Promise<void> {
  for (const cluster of clusters.split(','))
    await call('scancel', [`--name=${name}`, ...userFlag(user), ...clusterFlag(cluster)]);
}

// The four Slurm commands that we use. Flags and states are as in the manual of Slurm 22.05.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { InputError } from '../../errors.js';
import type { SlurmSettings } from '../file/schema.js';

/** The states of squeue(1) that a job never leaves. Any other, known or not, means that it may yet run. */
const ENDED = new Set(
  'BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED REVOKED TIMEOUT'.split(' '),
);
const DEFAULT_MAX_ARRAY_SIZE = 1001;

async function call(program: string, args: readonly string[]): Promise<string> {
  // A user's default filters for squeue and scancel could hide our jobs, which we would then submit twice.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SCANCEL)_/.test(name)));
  try {
    return (await promisify(execFile)(program, args, { env, maxBuffer: 1 << 28 })).stdout;
  } catch (error) {
    const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
    if (code !== 'ENOENT') throw new InputError(`--slurm: ${program} failed:\n${stderr?.trim() || message}`);
    throw new InputError(`--slurm: ${program} is not on the PATH. Run this on a node of the cluster, or use --shard.`);
  }
}

export async function checkSlurm(): Promise<void> {
  await call('sbatch', ['--version']);
}

/** The most tasks that one array may have. */
export async function maxArraySize(): Promise<number> {
  const config = await call('scontrol', ['show', 'config']);
  const size = Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(config)?.[1] ?? DEFAULT_MAX_ARRAY_SIZE);
  if (size === 0) throw new InputError('--slurm: this cluster has job arrays switched off; use --shard instead');
  return Math.min(size, Number(/\bmax_array_tasks=(\d+)/.exec(config)?.[1] ?? size));
}

export function sbatchArguments(name: string, tasks: number, settings: SlurmSettings): string[] {
  const { partition, account, time, memory, concurrency, args = [] } = settings;
  const optional = Object.entries({ partition, account, time, mem: memory }).filter(([, value]) => value !== undefined);
  return [
    '--ntasks=1',
    '--cpus-per-task=1',
    // The script writes its own log, since Slurm would read a % or a backslash in the path as a pattern.
    '--output=/dev/null',
    ...optional.map(([flag, value]) => `--${flag}=${value}`),
    ...args,
    '--parsable',
    `--job-name=${name}`,
    `--array=0-${tasks - 1}${concurrency ? `%${concurrency}` : ''}`,
  ];
}

/** Gives the array's job id. */
export async function submitArray(args: readonly string[], script: string): Promise<string> {
  const answer = await call('sbatch', [...args, script]);
  const id = /^(\d+)(;.*)?$/m.exec(answer)?.[1];
  if (!id) throw new InputError(`--slurm: sbatch gave no job id, but: ${answer.trim()}`);
  return id;
}

/** Whether any task of that name may yet run, and how those that Slurm still remembers have ended. */
export async function queueState(name: string): Promise<{ active: boolean; endings: string[] }> {
  const listing = await call('squeue', ['--noheader', '--all', '--states=all', `--name=${name}`, '--format=%T']);
  const states = [...new Set(listing.split(/\s+/).filter(Boolean))];
  return {
    active: states.some((state) => !ENDED.has(state)),
    endings: states.filter((state) => ENDED.has(state) && state !== 'COMPLETED'),
  };
}

export async function cancelArrays(name: string): Promise<void> {
  await call('scancel', [`--name=${name}`]);
}

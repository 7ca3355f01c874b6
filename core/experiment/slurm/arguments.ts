// From an experiment's settings to the flags of sbatch.
import { join } from 'node:path';
import type { SlurmSettings } from '../file/schema.js';
import { clusterFlag } from './client.js';

/** The clusters that sbatch would choose among: its last flag says, or else its environment. */
export function requestedClusters({ args = [] }: SlurmSettings, env = process.env): string | undefined {
  const given = args.flatMap((argument, index) => {
    const match = /^(?:--clusters?(?:=(.+))?|-M(.+)?)$/.exec(argument);
    return match ? (match[1] ?? match[2] ?? args[index + 1] ?? []) : [];
  });
  return given.at(-1) || env.SBATCH_CLUSTERS || env.SLURM_CLUSTERS || undefined;
}

/** Slurm reads a path as a pattern. A backslash in it turns every % off, so the tasks must then share one log. */
function logPattern(folder: string): string {
  if (folder.includes('\\')) return join(folder.replaceAll('\\', '\\\\'), 'slurm.log');
  return join(folder.replaceAll('%', '%%'), '%a.log');
}

export function sbatchArguments(name: string, tasks: number, settings: SlurmSettings, logFolder = '.'): string[] {
  const { partition, account, time, memory, concurrency, args = [] } = settings;
  const optional = Object.entries({ partition, account, time, mem: memory }).filter(([, value]) => value !== undefined);
  return [
    '--ntasks=1',
    '--cpus-per-task=1',
    `--output=${logPattern(logFolder)}`,
    '--open-mode=append',
    ...optional.map(([flag, value]) => `--${flag}=${value}`),
    ...clusterFlag(requestedClusters(settings)),
    // The waiting is ours to do, or there could be no progress and no --detach.
    ...args.filter((argument) => argument !== '--wait' && argument !== '-W'),
    '--parsable',
    `--job-name=${name}`,
    `--array=0-${tasks - 1}${concurrency ? `%${concurrency}` : ''}`,
  ];
}

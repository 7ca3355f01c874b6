// What `intralab run --dry-run` prints.
import { cachedResults } from '../experiment/cache/results.js';
import { usableCores } from '../experiment/jobs/cores.js';
import type { Job } from '../experiment/jobs/job.js';
import type { Plan } from '../experiment/plan/plan.js';
import { Forecast } from '../experiment/schedule/forecast.js';
import { toTerminal } from '../report/table.js';
import { duration } from './progress.js';

export interface DryRunOptions {
  /** False to go by cached jobs alone, and code no samples. */
  readonly trial?: boolean;
  readonly jobs?: number;
  readonly slurm?: boolean;
}

const LISTED_NAMES = 5;

function listed(names: readonly string[]): string {
  const more = names.length > LISTED_NAMES ? ` and ${names.length - LISTED_NAMES} more` : '';
  return names.slice(0, LISTED_NAMES).join(', ') + more;
}

function countTable({ design }: Plan, jobs: readonly Job[], { uncoded, decodeOnly }: Forecast): string {
  const counts = new Map(design.variants.map(({ name }) => [name, { all: 0, uncoded: 0 }]));
  for (const [list, kind] of [
    [jobs, 'all'],
    [uncoded, 'uncoded'],
  ] as const) {
    for (const { variant } of list) {
      const count = counts.get(variant);
      if (count) count[kind]++;
    }
  }
  return toTerminal({
    title: `${design.name}: ${jobs.length} jobs, ${jobs.length - uncoded.length} cached, ${uncoded.length} to run`,
    header: ['variant', 'jobs', 'cached'],
    numeric: [false, true, true],
    rows: [...counts].map(([name, count]) => [name, String(count.all), String(count.all - count.uncoded)]),
    notes: decodeOnly.size > 0 ? [`${decodeOnly.size} of the cached jobs will be decoded and measured again.`] : [],
  });
}

/** `workers` is unknown on a cluster without a set concurrency. */
export function durationText(seconds: readonly number[], workers: number | undefined): string {
  const total = seconds.reduce((sum, one) => sum + one, 0);
  const longest = seconds.reduce((most, one) => Math.max(most, one), 0);
  const cpu = `${duration(total)} of CPU time`;
  if (workers === undefined) return `Likely duration: about ${cpu}; the longest job takes about ${duration(longest)}.`;
  const count = Math.min(workers, seconds.length);
  return `Likely duration: about ${duration(Math.max(total / count, longest))} on ${count} worker${count > 1 ? 's' : ''} (${cpu}).`;
}

export async function dryRun(plan: Plan, jobs: readonly Job[], options: DryRunOptions): Promise<void> {
  const cached = cachedResults(plan.workload, jobs);
  const forecast = new Forecast(plan.workload, jobs, cached);
  const print = (text: string) => process.stdout.write(`${text}\n`);
  print(countTable(plan, jobs, forecast));
  if (cached.size === jobs.length) return;

  const failures = options.trial === false ? new Map<string, string>() : await forecast.improve();
  const pending = jobs.filter(({ key, variant }) => !cached.has(key) && !failures.has(variant));
  const seconds = pending.flatMap((job) => forecast.secondsOf(job) ?? []);
  const cores = usableCores();
  const workers = options.slurm ? plan.slurm.concurrency : Math.min(cores, options.jobs ?? cores);
  print(
    `\n${seconds.length > 0 ? durationText(seconds, workers) : 'The duration is unknown, since nothing has been timed.'}`,
  );
  const untimed = [...new Set(pending.map(({ variant }) => variant))].filter((name) => !forecast.speeds.has(name));
  if (seconds.length > 0 && untimed.length > 0)
    print(`Not timed, and taken to be as fast as the rest: ${listed(untimed)}.`);
  for (const [variant, error] of failures)
    print(`${variant} is left out, since its trial failed: ${error.split('\n')[0]}`);
}

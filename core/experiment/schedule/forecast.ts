// How long the jobs that are left will take.
import { ResultCache } from '../cache/results.js';
import type { Job, Outcome, Workload } from '../jobs/job.js';
import { Speeds } from './speeds.js';
import { runTrials } from './trial.js';

export class Forecast {
  readonly speeds: Speeds;
  /** The jobs that have to be encoded. */
  readonly uncoded: Job[] = [];
  /** By key, the seconds of each job that need only decode its kept stream. */
  readonly decodeOnly = new Map<string, number>();

  /** Goes by the jobs that have an outcome, or a stream in the cache. */
  constructor(
    private readonly workload: Workload,
    jobs: readonly Job[],
    outcomes: ReadonlyMap<string, Outcome>,
  ) {
    const cache = new ResultCache(workload);
    this.speeds = new Speeds(workload);
    for (const job of jobs) {
      const outcome = outcomes.get(job.key);
      const earlier = outcome ? undefined : cache.coded(job);
      const timed = outcome ?? earlier;
      if (earlier) this.decodeOnly.set(job.key, earlier.decode.median);
      if (!timed) this.uncoded.push(job);
      else if (!('error' in timed)) this.speeds.add(job, timed);
    }
  }

  /** Codes samples where no job has been timed. Gives the errors of the variants that failed. */
  improve(signal?: AbortSignal): Promise<Map<string, string>> {
    return runTrials(this.workload, this.uncoded, this.speeds, signal);
  }

  /** CPU seconds; undefined while nothing at all has been timed. */
  secondsOf(job: Job): number | undefined {
    return this.decodeOnly.get(job.key) ?? this.speeds.secondsOf(job);
  }
}

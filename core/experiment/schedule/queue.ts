import { type Job, megapixels, type Workload } from '../jobs/job.js';
import type { Speeds } from './speeds.js';

/** By then, the jobs that are left can still fill the workers' time around the longest of them. */
const LAST_JOBS_FOR_A_WORKER = 8;

/**
 * Hands out jobs in the plan's order, which has the largest inputs first and completes one curve after another.
 * The last few for each worker go strictly by their expected time, so that no worker ends on a long job alone.
 */
export class JobQueue {
  /** The next job is at the end. */
  private readonly left: Job[];
  private readonly lastJobs: number;

  constructor(
    private readonly workload: Pick<Workload, 'sources'>,
    jobs: readonly Job[],
    workers: number,
    private readonly speeds: Speeds,
  ) {
    this.left = jobs.toReversed();
    this.lastJobs = workers > 1 ? LAST_JOBS_FOR_A_WORKER * workers : 0;
  }

  take(): Job | undefined {
    if (this.left.length > this.lastJobs) return this.left.pop();
    // A variant that has not been timed may be the slowest, so it does not wait. Ties go to size, then to the lower QP.
    const lengths = this.left.map((job) => ({
      job,
      seconds: (this.speeds.has(job.variant) ? this.speeds.secondsOf(job) : undefined) ?? Number.MAX_VALUE,
      size: megapixels(this.workload, job),
    }));
    const longest = lengths.sort((a, b) => a.seconds - b.seconds || a.size - b.size || b.job.qp - a.job.qp).at(-1);
    return longest && this.left.splice(this.left.indexOf(longest.job), 1)[0];
  }
}

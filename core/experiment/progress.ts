// Follows a run: what is done, how long the rest will take, and what the results say so far.
import { type Job, megapixels, type Outcome } from './jobs/job.js';
import type { Plan } from './plan/plan.js';
import { type InterimFigure, InterimRates } from './schedule/interim.js';

export interface Progress {
  /** Counts of jobs. `done` includes those that were cached and those that failed. */
  readonly total: number;
  readonly done: number;
  readonly cached: number;
  readonly failed: number;
  /** From 0 to 1: how much of this run's own work is done, by the samples of its jobs. */
  readonly share?: number;
  /** While jobs are left, the BD-rates of those that are done. */
  readonly soFar?: readonly InterimFigure[];
}

interface Listeners {
  readonly onProgress?: (progress: Progress) => void;
  readonly onMessage?: (message: string) => void;
}

export class RunState {
  failed = 0;
  private readonly cached: number;
  private readonly work = { done: 0, all: 0 };
  private readonly interim?: InterimRates;
  private readonly toldOf = new Set<string>();

  /** `outcomes` starts with what is cached, and gets every other job's outcome by its key. */
  constructor(
    private readonly plan: Plan,
    private readonly jobs: readonly Job[],
    readonly outcomes: Map<string, Outcome>,
    private readonly listeners: Listeners,
  ) {
    this.cached = outcomes.size;
    for (const job of this.pending()) this.work.all += megapixels(plan.workload, job);
    if (listeners.onProgress && this.cached < jobs.length) this.interim = new InterimRates(plan.design, outcomes);
  }

  pending(): Job[] {
    return this.jobs.filter(({ key }) => !this.outcomes.has(key));
  }

  add(job: Job, outcome: Outcome): void {
    if ('error' in outcome) this.tellFailure(job, outcome.error);
    this.outcomes.set(job.key, 'error' in outcome ? { error: this.plan.scrub.text(outcome.error) } : outcome);
    this.work.done += megapixels(this.plan.workload, job);
    this.interim?.ended(job.key);
  }

  report(): void {
    const { cached, failed, work } = this;
    const [total, done] = [this.jobs.length, this.outcomes.size];
    const going = done < total && { share: work.done / work.all, soFar: this.interim?.figures() };
    this.listeners.onProgress?.({ total, done, cached, failed, ...going });
  }

  /** Tells of a variant's first failure in full. Its others are mostly the same, and the results list them all. */
  private tellFailure({ variant, input, qp }: Job, error: string): void {
    this.failed++;
    if (!this.toldOf.has(variant)) this.listeners.onMessage?.(`${variant} failed on ${input} at QP ${qp}: ${error}`);
    this.toldOf.add(variant);
  }
}

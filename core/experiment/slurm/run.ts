// Submits the uncached jobs as an array, waits, and submits again what was lost. Results arrive through the cache.
import { setTimeout as sleep } from 'node:timers/promises';
import { cachedResults } from '../cache/results.js';
import { type Job, megapixels, type Outcome } from '../jobs/job.js';
import type { Plan } from '../plan/plan.js';
import { failureReporter, type RunOptions } from '../run.js';
import { cancelArrays, checkSlurm, maxArraySize, queueState, sbatchArguments, submitArray } from './client.js';
import { packTasks } from './pack.js';
import type { Round } from './round.js';
import { Submission } from './submission.js';

const DEFAULT_RETRIES = 2;
const DEFAULT_TASK_MINUTES = 10;
/** A guess for packing, until a variant has a cached job to go by. */
const DEFAULT_SECONDS_PER_MEGAPIXEL = 5;
const JOB_OVERHEAD_SECONDS = 0.1;
/** Polls slow down as a run goes on, to spare the controller. */
const POLL_MILLISECONDS = { first: 1000, last: 30_000 };
/** A busy controller misses a call now and then. */
const QUEUE_ATTEMPTS = 5;

export interface SlurmOptions extends RunOptions {
  /** Return as soon as the jobs are in the queue. */
  readonly detach?: boolean;
}

function estimator({ workload, groups }: Plan, outcomes: ReadonlyMap<string, Outcome>): (job: Job) => number {
  const measured = new Map<string, { seconds: number; megapixels: number }>();
  for (const job of groups.flat()) {
    const outcome = outcomes.get(job.key);
    if (!outcome || 'error' in outcome) continue;
    const sum = measured.get(job.variant) ?? { seconds: 0, megapixels: 0 };
    sum.seconds += outcome.encode.median + outcome.decode.median;
    sum.megapixels += megapixels(workload, job);
    measured.set(job.variant, sum);
  }
  return (job) => {
    const sum = measured.get(job.variant);
    const rate = sum ? sum.seconds / sum.megapixels : DEFAULT_SECONDS_PER_MEGAPIXEL;
    return JOB_OVERHEAD_SECONDS + workload.repeat * rate * megapixels(workload, job);
  };
}

class SlurmRun {
  private readonly jobs: readonly Job[];
  readonly submission: Submission;
  private readonly outcomes: Map<string, Outcome>;
  private readonly cached: number;
  private readonly reportFailure: (job: Job, error: string) => void;
  private failed = 0;

  constructor(
    private readonly plan: Plan,
    private readonly options: SlurmOptions,
  ) {
    this.jobs = plan.groups.flat();
    this.submission = new Submission(plan.workload, this.jobs);
    this.outcomes = cachedResults(this.submission.workload, this.jobs);
    this.cached = this.outcomes.size;
    this.reportFailure = failureReporter(options);
  }

  async finish(): Promise<Map<string, Outcome> | undefined> {
    const { submission, options } = this;
    const started = Date.now();
    const pause = () => {
      const { first, last } = POLL_MILLISECONDS;
      return sleep(Math.min(last, first + (Date.now() - started) / 30), undefined, { signal: options.signal });
    };
    const open = submission.rounds().at(-1)?.submitted();
    if (open) options.onMessage?.(`Picking up Slurm job ${open.id}.`);
    let hasPaused = false;
    while (true) {
      options.signal?.throwIfAborted();
      const rounds = submission.rounds();
      const last = rounds.at(-1);
      // In this order, a round that another process is submitting is seen either here or in the queue.
      const isBeingSubmitted = last?.isBeingSubmitted();
      const queue = last ? await this.queueState() : { active: false, endings: [] };
      if (last && (isBeingSubmitted || queue.active)) {
        this.reportProgress(last);
        if (options.detach) return undefined;
        hasPaused = false;
        await pause();
        continue;
      }
      const missing = this.collect(rounds);
      if (missing.length > 0 && last && !hasPaused) {
        // A shared file system may be late in showing what the last task wrote.
        hasPaused = true;
        await pause();
        continue;
      }
      const how = queue.endings.length > 0 ? ` (${queue.endings.join(', ')})` : '';
      if (missing.length === 0 || rounds.length > (this.plan.slurm.retries ?? DEFAULT_RETRIES)) {
        for (const job of missing) this.fail(job, `lost by Slurm in each of ${rounds.length} submissions${how}`);
        this.reportProgress();
        submission.close(this.failed > 0);
        if (this.failed > 0) options.onMessage?.(`The tasks' logs are in ${submission.folder}`);
        return this.outcomes;
      }
      if (last) options.onMessage?.(`${missing.length} jobs were lost${how}, and are submitted again.`);
      await this.submit(submission.round(rounds.length + 1));
    }
  }

  private async queueState(): ReturnType<typeof queueState> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await queueState(this.submission.jobName);
      } catch (error) {
        if (attempt === QUEUE_ATTEMPTS) throw error;
        await sleep(1000 * 2 ** attempt, undefined, { signal: this.options.signal });
      }
    }
  }

  /** Takes in what the tasks have left, and gives the jobs that have neither a result nor a failure. */
  private collect(rounds: readonly Round[]): Job[] {
    const open = () => this.jobs.filter(({ key }) => !this.outcomes.has(key));
    for (const [key, result] of cachedResults(this.submission.workload, open())) this.outcomes.set(key, result);
    const statuses = rounds.flatMap((round) => round.statuses());
    const failures = new Map(statuses.flatMap((status) => Object.entries(status.failures)));
    for (const job of open()) {
      const error = failures.get(job.key);
      if (error !== undefined) this.fail(job, error);
    }
    return open();
  }

  private fail(job: Job, error: string): void {
    this.failed++;
    this.reportFailure(job, error);
    this.outcomes.set(job.key, { error: this.plan.scrub.text(error) });
  }

  private reportProgress(running?: Round): void {
    const total = this.jobs.length;
    let [done, failed] = [this.outcomes.size, this.failed];
    const submitted = running?.submitted();
    if (running && submitted) {
      done = total - submitted.jobs;
      for (const status of running.statuses()) {
        done += status.done;
        failed += Object.keys(status.failures).length;
      }
    }
    this.options.onProgress?.({ total, done, cached: Math.min(done, this.cached), failed });
  }

  private async submit(round: Round): Promise<void> {
    const { plan, submission, outcomes } = this;
    const groups = plan.groups.map((group) => group.filter(({ key }) => !outcomes.has(key)));
    const seconds = 60 * (plan.slurm.taskMinutes ?? DEFAULT_TASK_MINUTES);
    const pending = groups.filter((group) => group.length > 0);
    const tasks = packTasks(pending, estimator(plan, outcomes), seconds, await maxArraySize());
    if (!round.claim()) return;
    let id: string;
    try {
      const script = round.prepare(submission.workload, tasks);
      id = await submitArray(sbatchArguments(submission.jobName, tasks.length, plan.slurm), script);
    } catch (error) {
      round.abandon();
      throw error;
    }
    const count = this.jobs.length - outcomes.size;
    round.markSubmitted(id, count);
    this.options.onMessage?.(`Submitted ${count} jobs in ${tasks.length} tasks as Slurm job ${id}.`);
  }
}

/** The outcome of every job, or undefined when detached with jobs still in the queue. An abort cancels them. */
export async function runOnSlurm(plan: Plan, options: SlurmOptions): Promise<Map<string, Outcome> | undefined> {
  await checkSlurm();
  const run = new SlurmRun(plan, options);
  try {
    return await run.finish();
  } catch (error) {
    if (options.signal?.aborted) {
      await cancelArrays(run.submission.jobName);
      run.submission.close(true);
      options.onMessage?.('Cancelled the Slurm jobs.');
    }
    throw error;
  }
}

// Submits the uncached jobs as an array, waits, and submits again what was lost. Results arrive through the cache.
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../errors.js';
import { cachedResults } from '../cache/results.js';
import { type Job, megapixels, type Outcome } from '../jobs/job.js';
import type { Plan } from '../plan/plan.js';
import { RunState } from '../progress.js';
import type { RunOptions } from '../run.js';
import { Forecast } from '../schedule/forecast.js';
import { checkSlurm, type QueueEntry } from './client.js';
import { packTasks } from './pack.js';
import { endingsText, hopelessReason, waitingReasons } from './reasons.js';
import type { Round } from './round.js';
import { Submission } from './submission.js';
import { submitRound } from './submit.js';

const DEFAULT_RETRIES = 2;
const DEFAULT_TASK_MINUTES = 10;
/** With less work than this, trials would take about as long as the jobs. */
const MEGAPIXELS_FOR_TRIALS = 1;
/** A guess for packing, where nothing has been timed. */
const DEFAULT_SECONDS_PER_MEGAPIXEL = 5;
const JOB_OVERHEAD_SECONDS = 0.1;
/** Polls slow down as a run goes on, to spare the controller. */
const POLL_MILLISECONDS = { first: 1000, last: 30_000 };

export interface SlurmOptions extends RunOptions {
  /** Return as soon as the jobs are in the queue. */
  readonly detach?: boolean;
  /** False to code no samples on this machine. */
  readonly trial?: boolean;
}

class SlurmRun {
  readonly submission: Submission;
  private readonly jobs: ReadonlyMap<string, Job>;
  private readonly state: RunState;
  private readonly started = Date.now();
  private readonly toldReasons = new Set<string>();
  /** How far each task had come at the last poll. */
  private readonly seen = new Map<string, number>();
  private wasHopeless = false;

  constructor(
    private readonly plan: Plan,
    private readonly options: SlurmOptions,
  ) {
    const jobs = plan.groups.flat();
    this.jobs = new Map(jobs.map((job) => [job.key, job]));
    this.submission = new Submission(plan.workload, jobs);
    this.state = new RunState(plan, jobs, cachedResults(this.submission.workload, jobs), options);
  }

  async finish(): Promise<Map<string, Outcome> | undefined> {
    const { submission, options, state } = this;
    const open = submission.rounds().at(-1)?.submitted()?.id;
    if (open) options.onMessage?.(`Picking up Slurm job ${open}.`);
    let hasPaused = false;
    while (true) {
      options.signal?.throwIfAborted();
      const rounds = submission.rounds();
      const last = rounds.at(-1);
      // In this order, a round that another process is submitting is seen either here or in the queue.
      const isBeingSubmitted = last?.isBeingSubmitted();
      const queue = last ? await submission.queue(options.signal) : [];
      this.collectReported(rounds);
      if (isBeingSubmitted || queue.some(({ hasEnded }) => !hasEnded)) {
        await this.explainWaiting(queue);
        state.report();
        if (options.detach && !this.wasHopeless) return undefined;
        hasPaused = false;
        await this.pause();
        continue;
      }
      this.collect(state.pending());
      const missing = state.pending();
      if (missing.length > 0 && last && !hasPaused) {
        // A shared file system may be late in showing what the last task wrote.
        hasPaused = true;
        await this.pause();
        continue;
      }
      if (last && missing.length > 0) this.explainLoss(last);
      const how = endingsText(queue);
      if (missing.length === 0 || rounds.length > (this.plan.slurm.retries ?? DEFAULT_RETRIES)) {
        for (const job of missing)
          state.add(job, { error: `lost by Slurm in each of ${rounds.length} submissions${how}` });
        state.report();
        submission.close(state.failed > 0);
        if (state.failed > 0) options.onMessage?.(`The tasks' logs are in ${submission.folder}`);
        return state.outcomes;
      }
      if (last) options.onMessage?.(`${missing.length} jobs were lost${how}, and are submitted again.`);
      await submitRound(submission, submission.round(rounds.length + 1), await this.packer(), this.plan.slurm, options);
      hasPaused = false;
    }
  }

  private pause(): Promise<void> {
    const { first, last } = POLL_MILLISECONDS;
    return sleep(Math.min(last, first + (Date.now() - this.started) / 30), undefined, { signal: this.options.signal });
  }

  /** Tells each reason once. An array that can never start is cancelled, if the next poll says the same. */
  private async explainWaiting(queue: readonly QueueEntry[]): Promise<void> {
    const hopeless = hopelessReason(queue);
    if (hopeless && this.wasHopeless) {
      await this.submission.cancel();
      throw new InputError(`--slurm: the tasks can never start, and have been cancelled. Slurm's reason: ${hopeless}`);
    }
    this.wasHopeless = hopeless !== undefined;
    for (const reason of waitingReasons(queue)) {
      if (!this.toldReasons.has(reason)) this.options.onMessage?.(`Tasks are waiting. Slurm's reason: ${reason}`);
      this.toldReasons.add(reason);
    }
  }

  private explainLoss(round: Round): void {
    const log = round.logOfUnstartedTask();
    if (log) this.options.onMessage?.(`A task did not get as far as its first job. Its log ends:\n${log}`);
    else if (round.submitted()?.id && round.statuses().length === 0) {
      this.options.onMessage?.(
        `No task left a log. Unless they were cancelled, check that the nodes can write to ${round.folder}`,
      );
    }
  }

  private collect(jobs: readonly Job[]): void {
    const results = cachedResults(this.submission.workload, jobs);
    for (const job of jobs) {
      const result = results.get(job.key);
      if (result) this.state.add(job, result);
    }
  }

  /** Takes in the results and the failures that the tasks have told of since the last poll. */
  private collectReported(rounds: readonly Round[]): void {
    const open = (key: string) => (this.state.outcomes.has(key) ? undefined : this.jobs.get(key));
    for (const round of rounds) {
      for (const { index, done, failures } of round.statuses()) {
        const task = `${round.folder} ${index}`;
        const seen = this.seen.get(task) ?? 0;
        if (done > seen)
          this.collect(
            round
              .jobsOf(index)
              .slice(seen, done)
              .filter(({ key }) => open(key)),
          );
        this.seen.set(task, done);
        for (const [key, error] of Object.entries(failures)) {
          const job = open(key);
          if (job) this.state.add(job, { error });
        }
      }
    }
  }

  private async packer(): Promise<(maxTasks: number) => Job[][]> {
    const { plan, options, state } = this;
    const { workload } = this.submission;
    const forecast = new Forecast(workload, [...this.jobs.values()], state.outcomes);
    const size = forecast.uncoded.reduce((sum, job) => sum + megapixels(workload, job), 0);
    if (size > MEGAPIXELS_FOR_TRIALS && options.trial !== false) await forecast.improve(options.signal);
    const guess = (job: Job) => DEFAULT_SECONDS_PER_MEGAPIXEL * workload.repeat * megapixels(workload, job);
    const secondsOf = (job: Job) => JOB_OVERHEAD_SECONDS + (forecast.secondsOf(job) ?? guess(job));
    const groups = plan.groups.map((group) => group.filter(({ key }) => !state.outcomes.has(key)));
    const pending = groups.filter((group) => group.length > 0);
    return (maxTasks) => packTasks(pending, secondsOf, 60 * (plan.slurm.taskMinutes ?? DEFAULT_TASK_MINUTES), maxTasks);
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
      await run.submission.cancel();
      options.onMessage?.('Cancelled the Slurm jobs.');
    }
    throw error;
  }
}

// The steps of a run that the command line and the API share.
import { InputError } from '../errors.js';
import { cachedResults } from './cache/results.js';
import { assignment, override, readDocument } from './file/document.js';
import type { SlurmSettings } from './file/schema.js';
import { executeJobs } from './jobs/execute.js';
import type { Job, Outcome } from './jobs/job.js';
import { type Plan, planExperiment } from './plan/plan.js';

export interface Progress {
  /** Counts of jobs. `done` includes those that were cached and those that failed. */
  readonly total: number;
  readonly done: number;
  readonly cached: number;
  readonly failed: number;
}

export interface RunOptions {
  /** Paths or globs, relative to the working folder, that replace the file's inputs. */
  readonly inputs?: readonly string[];
  /** Overrides of the file's keys, each as `key=value`. */
  readonly set?: readonly string[];
  /** Run only these variants and what they are measured against. */
  readonly only?: readonly string[];
  /** How often each job is timed. */
  readonly repeat?: number;
  /** Worker processes; default: one for each core. */
  readonly jobs?: number;
  /** Where finished jobs are kept; default: `.intralab` in the working folder. */
  readonly cache?: string;
  /** Run every job again, whatever is cached. */
  readonly fresh?: boolean;
  /** Stops the run. Finished jobs stay cached. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Receives notices about inputs, failures as they happen, and what plugins print. */
  readonly onMessage?: (message: string) => void;
}

export async function prepare(file: string, options: RunOptions, slurm: SlurmSettings = {}): Promise<Plan> {
  if (options.jobs !== undefined && !(Number.isInteger(options.jobs) && options.jobs >= 1)) {
    throw new InputError(`jobs: expected a whole number from 1; found ${options.jobs}`);
  }
  const overrides = (options.set ?? []).map(assignment);
  if (options.inputs) overrides.push(override('--inputs', 'inputs', options.inputs));
  if (options.repeat !== undefined) overrides.push(override('--repeat', 'repeat', options.repeat));
  for (const [key, value] of Object.entries(slurm)) {
    if (value !== undefined) overrides.push(override(`--${key}`, `slurm.${key}`, value));
  }
  const plan = await planExperiment(readDocument(file, overrides), options);
  for (const notice of plan.notices) options.onMessage?.(notice);
  for (const { name, notices } of plan.design.inputs) {
    for (const notice of notices) options.onMessage?.(`${name}: ${notice}`);
  }
  return plan;
}

/** Tells of a variant's first failure in full. Its others are mostly the same, and the results list them all. */
export function failureReporter({ onMessage }: RunOptions): (job: Job, error: string) => void {
  const told = new Set<string>();
  return ({ variant, input, qp }, error) => {
    if (!told.has(variant)) onMessage?.(`${variant} failed on ${input} at QP ${qp}: ${error}`);
    told.add(variant);
  };
}

/** The outcome of every job in `groups`, by key. */
export async function runLocally(
  plan: Plan,
  groups: Plan['groups'],
  options: RunOptions,
): Promise<Map<string, Outcome>> {
  const jobs = groups.flat();
  const outcomes = cachedResults(plan.workload, jobs);
  const cached = outcomes.size;
  const reportFailure = failureReporter(options);
  let failed = 0;
  const reportProgress = () => options.onProgress?.({ total: jobs.length, done: outcomes.size, cached, failed });
  reportProgress();
  await executeJobs(
    plan.workload,
    jobs.filter(({ key }) => !outcomes.has(key)),
    {
      workers: options.jobs,
      signal: options.signal,
      onOutput: (text) => options.onMessage?.(text.trimEnd()),
      onOutcome(job, outcome) {
        if ('error' in outcome) {
          failed++;
          reportFailure(job, outcome.error);
        }
        outcomes.set(job.key, 'error' in outcome ? { error: plan.scrub.text(outcome.error) } : outcome);
        reportProgress();
      },
    },
  );
  return outcomes;
}

// The steps of a run that the command line and the API share.
import { InputError } from '../errors.js';
import { cachedResults } from './cache/results.js';
import { assignment, override, readDocument } from './file/document.js';
import type { SlurmSettings } from './file/schema.js';
import { executeJobs } from './jobs/execute.js';
import type { Outcome } from './jobs/job.js';
import { type Plan, planExperiment } from './plan/plan.js';
import { type Progress, RunState } from './progress.js';
import { Forecast } from './schedule/forecast.js';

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

/** The outcome of every job in `groups`, by key. */
export async function runLocally(
  plan: Plan,
  groups: Plan['groups'],
  options: RunOptions,
): Promise<Map<string, Outcome>> {
  const jobs = groups.flat();
  const state = new RunState(plan, jobs, cachedResults(plan.workload, jobs), options);
  state.report();
  await executeJobs(plan.workload, state.pending(), {
    workers: options.jobs,
    signal: options.signal,
    speeds: new Forecast(
      plan.workload,
      jobs.filter(({ key }) => state.outcomes.has(key)),
      state.outcomes,
    ).speeds,
    onOutput: (text) => options.onMessage?.(text.trimEnd()),
    onOutcome(job, outcome) {
      state.add(job, outcome);
      state.report();
    },
  });
  return state.outcomes;
}

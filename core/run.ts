import { pruneAfterRun } from './experiment/cache/prune.js';
import { summarise } from './experiment/results/summarise.js';
import { prepare, type RunOptions, runLocally } from './experiment/run.js';
import type { Summary } from './experiment/summary.js';
import { checkWritable, writeResults } from './report/results-folder.js';

export type { Progress } from './experiment/progress.js';
export type { Summary } from './experiment/summary.js';

export interface ExperimentOptions extends RunOptions {
  /** The folder for the results; without it, none are written. */
  readonly out?: string;
}

/**
 * Runs an experiment file on this machine, and gives the content of its `summary.json`.
 * A bad file or input rejects with an `InputError` before any coding starts; failed jobs are listed in `failures`.
 */
export async function runExperiment(file: string, options: ExperimentOptions = {}): Promise<Summary> {
  const startedAt = Date.now();
  const plan = await prepare(file, options);
  if (options.out !== undefined) checkWritable(options.out, plan.importedFiles);
  const results = summarise(plan.design, await runLocally(plan, plan.groups, options));
  pruneAfterRun(plan.workload.cache, startedAt, options.onMessage);
  const inspection = { registry: plan.registry, cache: plan.workload.cache, onNote: options.onMessage };
  if (options.out !== undefined) await writeResults(options.out, results, inspection);
  return results.summary;
}

// What `intralab run` does, apart from its flags so that `--help` need not load it.
import { join } from 'node:path';
import { InputError } from '../errors.js';
import { pruneAfterRun } from '../experiment/cache/prune.js';
import type { SlurmSettings } from '../experiment/file/schema.js';
import { summarise } from '../experiment/results/summarise.js';
import { prepare, type RunOptions, runLocally } from '../experiment/run.js';
import { parseShard, shardGroups, writeShard } from '../experiment/shard.js';
import { runOnSlurm } from '../experiment/slurm/run.js';
import { exit } from '../plugin/guards.js';
import { checkWritable } from '../report/results-folder.js';
import { dryRun } from './dry-run.js';
import { ProgressDisplay } from './progress.js';
import { publish, sendLogsToStandardError } from './publish.js';

export interface RunFlags
  extends RunOptions,
    Pick<SlurmSettings, 'partition' | 'account' | 'time' | 'memory' | 'concurrency'> {
  readonly out?: string;
  readonly dryRun?: boolean;
  readonly trial?: boolean;
  readonly shard?: string;
  readonly slurm?: boolean;
  readonly detach?: boolean;
}

/** Runs `work` so that Ctrl-C stops it in good order and then ends the process; a second Ctrl-C ends it at once. */
async function interruptible<T>(display: ProgressDisplay, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const abort = (name: NodeJS.Signals) => controller.abort(name);
  process.once('SIGINT', abort).once('SIGTERM', abort);
  try {
    return await work(controller.signal);
  } catch (error) {
    if (!controller.signal.aborted) throw error;
    display.close();
    if (error instanceof InputError) console.error(error.message);
    console.error('Interrupted. Finished jobs are kept, and the next run goes on from them.');
    return exit(controller.signal.reason === 'SIGINT' ? 130 : 143);
  } finally {
    process.off('SIGINT', abort).off('SIGTERM', abort);
    display.close();
  }
}

export async function runAction(file: string, flags: RunFlags): Promise<void> {
  const { partition, account, time, memory, concurrency, detach } = flags;
  const settings = { partition, account, time, memory, concurrency };
  const [slurmFlag] = Object.entries({ ...settings, detach }).find(([, value]) => value !== undefined) ?? [];
  if (slurmFlag && !flags.slurm) throw new InputError(`--${slurmFlag} needs --slurm`);
  const shard = flags.shard === undefined ? undefined : parseShard(flags.shard);

  const startedAt = Date.now();
  sendLogsToStandardError();
  const display = new ProgressDisplay();
  const options = { ...flags, onProgress: display.update, onMessage: display.message };
  const plan = await prepare(file, options, settings);
  const groups = shard ? shardGroups(plan, shard) : plan.groups;
  if (flags.dryRun) return dryRun(plan, groups.flat(), flags);

  const out = flags.out ?? join('results', plan.design.name + (shard ? `-shard-${shard.index}-of-${shard.count}` : ''));
  checkWritable(out, plan.importedFiles);
  const outcomes = await interruptible(display, (signal) =>
    flags.slurm ? runOnSlurm(plan, { ...options, signal }) : runLocally(plan, groups, { ...options, signal }),
  );
  if (!outcomes)
    return console.error('Detached. Run the same command again to see the progress, or to get the results.');
  pruneAfterRun(plan.workload.cache, startedAt, console.error);
  if ([...outcomes.values()].some((outcome) => 'error' in outcome)) process.exitCode = 1;
  if (!shard)
    return publish(out, summarise(plan.design, outcomes), { registry: plan.registry, cache: plan.workload.cache });

  writeShard(out, shard, plan.design, outcomes);
  console.error(`Shard ${shard.index}/${shard.count} is in ${out}. Join the shards with "intralab merge".`);
}

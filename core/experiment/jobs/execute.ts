// Runs jobs on this machine, and files each result as soon as it is there.
import { cpus, hostname } from 'node:os';
import { basename } from 'node:path';
import { Store } from '../store.js';
import type { Machine } from '../summary.js';
import { usableCores } from './cores.js';
import type { Coder, Job, JobResult, Outcome, Workload } from './job.js';
import { type Reads, readsChecker } from './reads.js';
import { WorkerProcess } from './worker-process.js';

/** A variant that has timed out this often, and never finished a job, is given up. */
const MAX_TIMEOUTS = 3;

export interface ExecuteOptions {
  /** Default: one for each core. */
  readonly workers?: number;
  readonly signal?: AbortSignal;
  readonly onOutcome: (job: Job, outcome: Outcome) => void;
  /** Receives what plugins print. */
  readonly onOutput?: (text: string) => void;
}

const resultStore = (workload: Workload) => new Store<JobResult & { reads?: Reads }>(workload.cache, 'jobs');

/** The kept results that will do for these jobs, by key. */
export function cachedResults(workload: Workload, jobs: readonly Job[]): Map<string, Outcome> {
  const store = resultStore(workload);
  const origins = new Map<string, Pick<JobResult, 'run' | 'machine'>>();
  const results = new Map<string, Outcome>();
  const areUnchanged = readsChecker();
  for (const job of jobs) {
    const result = store.read(job.key);
    if (!result || result.repeat < workload.repeat || (workload.fresh && result.run !== workload.run)) continue;
    if (job.keepStream && !result.stream) continue;
    if (result.reads) {
      if (!areUnchanged(result.reads, workload.coders[job.variant], result.run === workload.run)) continue;
      // They hold paths, which a shard's results must not.
      delete result.reads;
    }
    // Large runs hold many results at once, so those of one run and host share what says so.
    const { run, machine } = result;
    const id = `${run} ${machine.host}`;
    if (!origins.has(id)) origins.set(id, { run, machine });
    results.set(job.key, Object.assign(result, origins.get(id)));
  }
  return results;
}

function thisMachine(): Machine {
  const [cpu, ...others] = cpus();
  return {
    host: hostname(),
    cpu: cpu?.model.trim() ?? 'unknown',
    cores: others.length + 1,
    os: `${process.platform} ${process.arch}`,
    node: process.versions.node,
  };
}

export function megapixels(workload: Workload, job: Job): number {
  const { width, height } = workload.sources[job.input].format;
  return (width * height * job.frames) / 1e6;
}

/** Drops the frames of Node and of our timing, which say nothing about the fault. */
function tidy(error: string): string {
  return error.replace(/\n\s+at .*(node:|node_modules[\\/]tinybench|experiment[\\/]jobs[\\/]|<anonymous>\)).*/g, '');
}

/** Begins a failure with the plugin that its stack points at, or else with the outside plugins that were in use. */
function blame(coder: Coder, error: string): string {
  if (coder.kind !== 'codec') return error;
  const frames = error.split('\n').filter((line) => /^\s+at /.test(line));
  const mentions = (frame: string, file: string) => frame.includes(file) || frame.includes(encodeURI(file));
  for (const frame of frames) {
    const named = coder.plugins.filter(({ file }) => mentions(frame, file));
    if (named.length === 0) continue;
    return `in plugin ${named.map(({ name }) => `"${name}"`).join(' or ')} (${basename(named[0].file)}): ${error}`;
  }
  const outside = coder.plugins.filter(({ builtIn }) => !builtIn);
  return outside.length > 0 ? `with plugin ${outside.map(({ name }) => `"${name}"`).join(' and ')}: ${error}` : error;
}

/** Jobs start in the given order. A failed job is an outcome; only an abort or a fault of the cache rejects. */
export async function executeJobs(workload: Workload, jobs: readonly Job[], options: ExecuteOptions): Promise<void> {
  const { run, repeat, measures, plugins, code } = workload;
  const store = resultStore(workload);
  const machine = thisMachine();
  const count = Math.min(options.workers ?? usableCores(), jobs.length);
  const workers = Array.from({ length: count }, () => new WorkerProcess());
  const timeouts = new Map<string, number>();
  let stopping = false;
  const stopAll = () => {
    stopping = true;
    return Promise.all(workers.map((worker) => worker.stop()));
  };

  async function perform(worker: WorkerProcess, job: Job): Promise<Outcome> {
    const earlierTimeouts = () => timeouts.get(job.variant) ?? 0;
    if (earlierTimeouts() >= MAX_TIMEOUTS) return { error: 'not run, since every earlier job of its kind timed out' };
    const coder = workload.coders[job.variant];
    if (coder.kind === 'codec' && coder.loadFailure) return { error: coder.loadFailure };
    const assignment = { job, coder, source: workload.sources[job.input], repeat, measures, plugins, code };
    const timeout = workload.timeout ?? Math.ceil(60 + 600 * repeat * megapixels(workload, job));
    const answer = await worker.run(assignment, timeout);
    if (answer.output) options.onOutput?.(answer.output);
    if (answer.timedOut) timeouts.set(job.variant, earlierTimeouts() + 1);
    if ('error' in answer) return { error: blame(coder, tidy(answer.error)) };
    timeouts.set(job.variant, -Infinity);
    const result = { ...answer.measurement, repeat, run, machine };
    store.write(job.key, { ...result, reads: answer.reads });
    return result;
  }

  let next = 0;
  async function drain(worker: WorkerProcess): Promise<void> {
    while (next < jobs.length && !stopping) {
      const job = jobs[next++];
      const outcome = await perform(worker, job);
      if (!stopping) options.onOutcome(job, outcome);
    }
  }

  options.signal?.throwIfAborted();
  options.signal?.addEventListener('abort', stopAll);
  try {
    await Promise.all(workers.map(drain));
    options.signal?.throwIfAborted();
  } finally {
    options.signal?.removeEventListener('abort', stopAll);
    await stopAll();
  }
}

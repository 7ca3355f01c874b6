// Runs jobs on this machine, and files each result as soon as it is there.
import { cpus, hostname } from 'node:os';
import { basename } from 'node:path';
import { type Entry, ResultCache, resultOf } from '../cache/results.js';
import { JobQueue } from '../schedule/queue.js';
import { Speeds } from '../schedule/speeds.js';
import type { Machine } from '../summary.js';
import { usableCores } from './cores.js';
import {
  assignmentOf,
  type Coder,
  type Job,
  type JobQuality,
  type JobResult,
  megapixels,
  type Outcome,
  type Workload,
} from './job.js';
import { type Answer, WorkerProcess } from './worker-process.js';

/** A variant that has timed out this often, and never finished a job, is given up. */
const MAX_TIMEOUTS = 3;

export interface ExecuteOptions {
  /** Default: one for each core. */
  readonly workers?: number;
  readonly signal?: AbortSignal;
  /** What is known already of the variants' speeds. Each job that ends adds to it. */
  readonly speeds?: Speeds;
  readonly onOutcome: (job: Job, outcome: Outcome) => void;
  /** Receives what plugins print. */
  readonly onOutput?: (text: string) => void;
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

/** A failed job is an outcome; only an abort or a fault of the cache rejects. */
export async function executeJobs(workload: Workload, jobs: readonly Job[], options: ExecuteOptions): Promise<void> {
  const { run, repeat } = workload;
  const cache = new ResultCache(workload);
  const machine = thisMachine();
  const count = Math.min(options.workers ?? usableCores(), jobs.length);
  const workers = Array.from({ length: count }, () => new WorkerProcess());
  const timeouts = new Map<string, number>();
  let stopping = false;
  const stopAll = () => {
    stopping = true;
    return Promise.all(workers.map((worker) => worker.stop()));
  };

  async function ask(worker: WorkerProcess, job: Job, keptStream?: string): Promise<Answer> {
    const timeout = workload.timeout ?? Math.ceil(60 + 1800 * repeat * megapixels(workload, job));
    const answer = await worker.run({ ...assignmentOf(workload, job), keptStream }, timeout);
    if (answer.output) options.onOutput?.(answer.output);
    return answer;
  }

  function file(job: Job, entry: Entry): JobResult {
    cache.write(job, entry);
    return resultOf(entry);
  }

  /** The bits and the times stay those of the run that coded the stream. */
  function remeasured(job: Job, earlier: Entry, { quality, framePsnr }: JobQuality): Entry {
    const wanted = job.keepStream && !earlier.stream && earlier.streamHash;
    const stream = wanted ? cache.streams.read(wanted)?.toString('base64') : earlier.stream;
    return { ...earlier, quality, framePsnr, stream, measuredIn: run };
  }

  async function perform(worker: WorkerProcess, job: Job): Promise<Outcome> {
    const earlierTimeouts = () => timeouts.get(job.variant) ?? 0;
    if (earlierTimeouts() >= MAX_TIMEOUTS) return { error: 'not run, since every earlier job of its kind timed out' };
    const coder = workload.coders[job.variant];
    if (coder.kind === 'codec' && coder.loadFailure) return { error: coder.loadFailure };
    const earlier = cache.coded(job);
    let answer = await ask(worker, job, earlier?.streamHash);
    // A stream that no longer decodes to the same samples says that something unseen has changed.
    const isSame = 'quality' in answer && answer.quality.psnr_y === earlier?.quality.psnr_y;
    if (earlier && 'quality' in answer && isSame) return file(job, remeasured(job, earlier, answer));
    if (earlier && !('measurement' in answer) && !stopping) answer = await ask(worker, job);
    if (answer.timedOut) timeouts.set(job.variant, earlierTimeouts() + 1);
    if (!('measurement' in answer)) return { error: 'error' in answer ? blame(coder, tidy(answer.error)) : 'stopped' };
    timeouts.set(job.variant, -Infinity);
    return file(job, { ...answer.measurement, repeat, run, machine, reads: answer.reads });
  }

  const speeds = options.speeds ?? new Speeds(workload);
  const queue = new JobQueue(workload, jobs, count, speeds);
  async function drain(worker: WorkerProcess): Promise<void> {
    for (let job = queue.take(); job && !stopping; job = queue.take()) {
      const outcome = await perform(worker, job);
      if (!('error' in outcome)) speeds.add(job, outcome);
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

// Times small samples of the inputs, for the variants and QPs that no cached job speaks for.
import { assignmentOf, type Job, type Workload } from '../jobs/job.js';
import { WorkerProcess } from '../jobs/worker-process.js';
import type { Speeds } from './speeds.js';

/** Three coding trees of HEVC. A smaller sample is mostly picture edge, and code that is still cold. */
const FIRST_SIDE = 192;
const SIDE_STEP = 64;
/** A sample that takes less is too short to go by, so a larger one is coded. */
const LEAST_SECONDS = 0.25;
const MAX_QPS = 4;
/** No trial starts after this long. */
const BUDGET_MILLISECONDS = 30_000;
const TIMEOUT_SECONDS = 120;

/**
 * Up to four jobs of each variant, at different QPs and spread over the inputs. Every variant's first comes before any
 * second, and is from the middle of its QPs, in case the time runs out.
 */
function chooseJobs(pending: readonly Job[], speeds: Speeds): Job[] {
  const untimed = new Map<string, Map<number, Job[]>>();
  for (const job of pending.filter(({ variant, qp }) => !speeds.has(variant, qp))) {
    const byQp = untimed.get(job.variant) ?? new Map<number, Job[]>();
    const jobs = byQp.get(job.qp) ?? [];
    jobs.push(job);
    untimed.set(job.variant, byQp.set(job.qp, jobs));
  }
  const turns: Job[][] = Array.from({ length: MAX_QPS }, () => []);
  for (const byQp of untimed.values()) {
    const lists = [...byQp].sort(([a], [b]) => a - b).map(([, jobs]) => jobs);
    const count = Math.min(MAX_QPS, lists.length);
    for (let turn = 0; turn < count; turn++) {
      const step = (turn + (count >> 1)) % count;
      const jobs = lists[Math.round((step * (lists.length - 1)) / Math.max(1, count - 1))];
      turns[turn].push(jobs[Math.floor(((turn + 0.5) * jobs.length) / count)]);
    }
  }
  return turns.flat();
}

/** Adds what it measures to `speeds`, and nothing to the cache. Gives the errors of the variants that failed. */
export async function runTrials(
  workload: Workload,
  pending: readonly Job[],
  speeds: Speeds,
  signal?: AbortSignal,
): Promise<Map<string, string>> {
  const worker = new WorkerProcess();
  const stop = () => worker.stop();
  const started = Date.now();
  const sides = new Map<string, number>();
  const failures = new Map<string, string>();

  async function trial(job: Job): Promise<void> {
    const whole = assignmentOf(workload, { ...job, frames: 1, keepStream: false });
    if (whole.coder.kind === 'codec' && whole.coder.loadFailure)
      return void failures.set(job.variant, whole.coder.loadFailure);
    const { format } = whole.source;
    const side = sides.get(job.variant) ?? FIRST_SIDE;
    const [width, height] = [Math.min(format.width, side), Math.min(format.height, side)];
    const source = { ...whole.source, format: { ...format, width, height } };
    const answer = await worker.run(
      { ...whole, source, isSample: true, repeat: 1, measures: ['psnr'], maxStreamBytes: 0 },
      Math.min(TIMEOUT_SECONDS, workload.timeout ?? Infinity),
    );
    signal?.throwIfAborted();
    if (!('measurement' in answer)) return void failures.set(job.variant, 'error' in answer ? answer.error : '');
    const seconds = answer.measurement.encode.median + answer.measurement.decode.median;
    if (seconds >= LEAST_SECONDS || side >= Math.max(format.width, format.height)) {
      return speeds.add(job, answer.measurement, (width * height) / 1e6);
    }
    const growth = Math.min(4, Math.sqrt((1.5 * LEAST_SECONDS) / seconds));
    sides.set(job.variant, SIDE_STEP * Math.ceil((side * growth) / SIDE_STEP));
    return trial(job);
  }

  signal?.addEventListener('abort', stop);
  try {
    for (const job of chooseJobs(pending, speeds)) {
      if (Date.now() - started > BUDGET_MILLISECONDS) break;
      if (!failures.has(job.variant)) await trial(job);
    }
    return failures;
  } finally {
    signal?.removeEventListener('abort', stop);
    await stop();
  }
}

// Finished jobs in the cache. Each is filed with its PSNR under its own key, and again for any further metrics.
import type { Job, JobResult, Outcome, Workload } from '../jobs/job.js';
import { type Reads, readsChecker } from '../jobs/reads.js';
import { Store } from '../store.js';
import { StreamStore } from './streams.js';

export interface Entry extends JobResult {
  readonly reads?: Reads;
  /** The run that took the metrics, where that was later than the run that coded. */
  readonly measuredIn?: string;
}

/** What every run measures. */
const PSNR_METRIC = /^psnr_(y|u|v|yuv)$/;

/** An entry without what only the cache needs. `reads` holds paths, which a shard's results must not. */
export function resultOf({ reads, measuredIn, streamHash, ...result }: Entry): JobResult {
  return result;
}

export class ResultCache {
  readonly streams: StreamStore;
  private readonly store: Store<Entry>;
  /** Added to a job's key, it names the metrics beyond PSNR. */
  private readonly suffix: string;
  private readonly areUnchanged = readsChecker();

  constructor(private readonly workload: Workload) {
    this.store = new Store(workload.cache, 'jobs');
    this.streams = new StreamStore(workload.cache);
    this.suffix = workload.measures.map((measure) => (measure === 'psnr' ? '' : `+${measure}`)).join('');
  }

  /** The entry that leaves nothing to do for this job. */
  finished(job: Job): Entry | undefined {
    const entry = this.read(job, this.suffix);
    return job.keepStream && !entry?.stream ? undefined : entry;
  }

  /** An entry whose stream is still there, so that the job need only decode and measure it. */
  coded(job: Job): Entry | undefined {
    const entry = this.read(job, '');
    // The inspector wants the first frame alone, which only the encoder can cut from a longer stream.
    if (!entry?.streamHash || (job.keepStream && !entry.stream && job.frames > 1)) return undefined;
    return this.streams.touch(entry.streamHash) ? entry : undefined;
  }

  write(job: Job, entry: Entry): void {
    const onlyPsnr = <T>(byMetric: Record<string, T> = {}) =>
      Object.fromEntries(Object.entries(byMetric).filter(([metric]) => PSNR_METRIC.test(metric)));
    this.store.write(job.key, { ...entry, quality: onlyPsnr(entry.quality), framePsnr: onlyPsnr(entry.framePsnr) });
    if (this.suffix) this.store.write(job.key + this.suffix, entry);
  }

  private read(job: Job, suffix: string): Entry | undefined {
    const { repeat, fresh, run, coders } = this.workload;
    const entry = this.store.read(job.key + suffix, ({ streamHash }) => {
      if (streamHash) this.streams.touch(streamHash);
      if (suffix) this.store.read(job.key);
    });
    if (!entry || entry.repeat < repeat || (fresh && entry.run !== run)) return undefined;
    const isOwn = (entry.measuredIn ?? entry.run) === run;
    return !entry.reads || this.areUnchanged(entry.reads, coders[job.variant], isOwn) ? entry : undefined;
  }
}

/** The kept results that will do for these jobs, by key. */
export function cachedResults(workload: Workload, jobs: readonly Job[]): Map<string, Outcome> {
  const cache = new ResultCache(workload);
  const origins = new Map<string, Pick<JobResult, 'run' | 'machine'>>();
  const results = new Map<string, Outcome>();
  for (const job of jobs) {
    const entry = cache.finished(job);
    if (!entry) continue;
    // Large runs hold many results at once, so those of one run and host share what says so.
    const { run, machine } = entry;
    const id = `${run} ${machine.host}`;
    if (!origins.has(id)) origins.set(id, { run, machine });
    results.set(job.key, Object.assign(resultOf(entry), origins.get(id)));
  }
  return results;
}

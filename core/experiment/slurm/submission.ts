// The state of one experiment on the cluster, which outlives the command that submitted it.
import { mkdirSync, readdirSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileError } from '../../picture/file-error.js';
import { hashValue } from '../hash.js';
import type { Job, Workload } from '../jobs/job.js';
import { prepareCache } from '../store.js';
import { cancelArrays, listQueue, type QueueEntry, type Target } from './client.js';
import { Round } from './round.js';

/** A busy controller misses a call now and then. */
const QUEUE_ATTEMPTS = 5;

export class Submission {
  /** The plan's workload, under the run that first submitted it. */
  readonly workload: Workload;
  readonly folder: string;
  /** Slurm knows the arrays by this name, so they are found even if we died before learning their ids. */
  readonly jobName: string;
  private readonly link: string;

  /** Takes up the open submission of these jobs, or opens one. */
  constructor(workload: Workload, jobs: readonly Job[]) {
    const id = hashValue([jobs.map(({ key }) => key), workload.measures, workload.repeat, workload.fresh]).slice(0, 16);
    this.link = join(workload.cache, 'slurm', `${id}.open`);
    try {
      prepareCache(workload.cache);
      mkdirSync(dirname(this.link), { recursive: true });
      // A link is made whole or not at all, and only once, also over NFS.
      symlinkSync(workload.run, this.link);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw fileError(this.link, error);
    }
    const run = readlinkSync(this.link);
    this.workload = { ...workload, run };
    this.folder = join(dirname(this.link), run);
    this.jobName = `intralab-${run}`;
  }

  round(number: number): Round {
    return new Round(join(this.folder, `round-${number}`));
  }

  rounds(): Round[] {
    mkdirSync(this.folder, { recursive: true });
    return readdirSync(this.folder)
      .filter((name) => name.startsWith('round-'))
      .map((_, index) => this.round(index + 1));
  }

  async queue(signal?: AbortSignal): Promise<QueueEntry[]> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await listQueue(this.jobName, this.target());
      } catch (error) {
        if (attempt === QUEUE_ATTEMPTS) throw error;
        await sleep(1000 * 2 ** attempt, undefined, { signal });
      }
    }
  }

  async cancel(): Promise<void> {
    await cancelArrays(this.jobName, this.target());
    this.close(true);
  }

  /** The next run starts afresh, and so tries failed jobs again. */
  close(keepLogs: boolean): void {
    rmSync(this.link, { force: true });
    if (!keepLogs) rmSync(this.folder, { recursive: true, force: true });
  }

  /** Only the last round can still be in the queue. */
  private target(): Target {
    return this.rounds().at(-1)?.target() ?? { user: process.getuid?.() };
  }
}

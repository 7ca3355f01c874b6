// A round is one job array. Its folder on the shared disk is all that the submitter and the tasks have in common.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fileError } from '../../picture/file-error.js';
import type { Job, Workload } from '../jobs/job.js';
import { writeAtomically } from '../store.js';
import type { Target } from './client.js';

export interface TaskStatus {
  readonly index: string;
  /** How far the task has come in its list of jobs. */
  done: number;
  /** Messages by job key. These jobs ran or were refused; only jobs that were lost are submitted again. */
  readonly failures: Record<string, string>;
}

export interface Submitted {
  /** Unknown if sbatch gave no answer, and the array was not found. */
  readonly id?: string;
  /** The one that took the array, of several that were asked. */
  readonly cluster?: string;
}

const LOG_LINES = 10;

/** Between the making of a round's folder and the answer of sbatch. Past this, the submitter has died. */
const SUBMITTING_MILLISECONDS = 60_000;

function shellQuote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

export class Round {
  constructor(readonly folder: string) {}

  /** False if another process got there first. */
  claim(): boolean {
    try {
      mkdirSync(this.folder);
      return true;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
      throw fileError(this.folder, error);
    }
  }

  abandon(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** Writes all that the tasks need, and gives the path of the batch script. */
  prepare(workload: Workload, tasks: readonly (readonly Job[])[], target: Target): string {
    this.write('target.json', target);
    this.write('workload.json', workload);
    for (const [index, jobs] of tasks.entries()) this.write(`tasks/${index}.json`, jobs);
    const command = [process.execPath, fileURLToPath(new URL('./task.js', import.meta.url)), this.folder].map(
      shellQuote,
    );
    // Slurm's own output goes to the same file, unless the user's flags send it elsewhere.
    const log = `${shellQuote(this.folder)}/"$SLURM_ARRAY_TASK_ID".log`;
    const script = join(this.folder, 'batch.sh');
    writeAtomically(script, `#!/bin/sh\nexec ${command.join(' ')} "$SLURM_ARRAY_TASK_ID" >>${log} 2>&1\n`);
    return script;
  }

  markSubmitted(submitted: Submitted): void {
    this.write('submitted.json', submitted);
  }

  submitted(): Submitted | undefined {
    return this.has('submitted.json') ? this.read('submitted.json') : undefined;
  }

  /** As it was at submission, since the command that picks the array up may have another user or environment. */
  target(): Target | undefined {
    if (!this.has('target.json')) return undefined;
    const { user, clusters } = this.read<Target>('target.json');
    return { user, clusters: this.submitted()?.cluster ?? clusters };
  }

  isBeingSubmitted(): boolean {
    const changed = statSync(this.folder, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    return !this.submitted() && Date.now() - changed < SUBMITTING_MILLISECONDS;
  }

  workload(): Workload {
    return this.read('workload.json');
  }

  jobsOf(index: string): Job[] {
    return this.read(`tasks/${index}.json`);
  }

  report(status: TaskStatus): void {
    this.write(`status/${status.index}.json`, status);
  }

  /** Of the tasks that have started. One that cannot be read just now counts as not started. */
  statuses(): TaskStatus[] {
    const folder = join(this.folder, 'status');
    return (existsSync(folder) ? readdirSync(folder) : []).flatMap((name) => {
      try {
        return name.endsWith('.json') ? [this.read<TaskStatus>(`status/${name}`)] : [];
      } catch {
        return [];
      }
    });
  }

  /** The end of the log of one task that never reported, if any has one. */
  logOfUnstartedTask(): string | undefined {
    for (const name of readdirSync(this.folder).filter((entry) => entry.endsWith('.log'))) {
      if (this.has(`status/${name.replace(/log$/, 'json')}`)) continue;
      const log = readFileSync(join(this.folder, name), 'utf8').trim();
      if (log) return log.split('\n').slice(-LOG_LINES).join('\n');
    }
    return undefined;
  }

  private has(name: string): boolean {
    return existsSync(join(this.folder, name));
  }

  private read<T>(name: string): T {
    return JSON.parse(readFileSync(join(this.folder, name), 'utf8'));
  }

  private write(name: string, value: unknown): void {
    writeAtomically(join(this.folder, name), JSON.stringify(value));
  }
}

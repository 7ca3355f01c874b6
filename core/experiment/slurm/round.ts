// A round is one job array. Its folder on the shared disk is all that the submitter and the tasks have in common.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fileError } from '../../picture/file-error.js';
import type { Job, Workload } from '../jobs/job.js';
import { writeAtomically } from '../store.js';

export interface TaskStatus {
  done: number;
  /** Messages by job key. These jobs ran or were refused; only jobs that were lost are submitted again. */
  failures: Record<string, string>;
}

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
  prepare(workload: Workload, tasks: readonly (readonly Job[])[]): string {
    this.write('workload.json', workload);
    for (const [index, jobs] of tasks.entries()) this.write(`tasks/${index}.json`, jobs);
    const command = [process.execPath, fileURLToPath(new URL('./task.js', import.meta.url)), this.folder].map(
      shellQuote,
    );
    const log = `${shellQuote(this.folder)}/"$SLURM_ARRAY_TASK_ID".log`;
    const script = join(this.folder, 'batch.sh');
    writeAtomically(script, `#!/bin/sh\nexec ${command.join(' ')} "$SLURM_ARRAY_TASK_ID" >>${log} 2>&1\n`);
    return script;
  }

  markSubmitted(id: string, jobs: number): void {
    this.write('submitted.json', { id, jobs });
  }

  submitted(): { id: string; jobs: number } | undefined {
    return existsSync(join(this.folder, 'submitted.json')) ? this.read('submitted.json') : undefined;
  }

  isBeingSubmitted(): boolean {
    const changed = statSync(this.folder, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    return !this.submitted() && Date.now() - changed < SUBMITTING_MILLISECONDS;
  }

  task(index: string): { workload: Workload; jobs: Job[] } {
    return { workload: this.read('workload.json'), jobs: this.read(`tasks/${index}.json`) };
  }

  report(index: string, status: TaskStatus): void {
    this.write(`status/${index}.json`, status);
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

  private read<T>(name: string): T {
    return JSON.parse(readFileSync(join(this.folder, name), 'utf8'));
  }

  private write(name: string, value: unknown): void {
    writeAtomically(join(this.folder, name), JSON.stringify(value));
  }
}

import type { Job } from '../jobs/job.js';

/** A group is split only when it alone would take this many times the wanted length of a task. */
const LONGEST_GROUP = 6;

/** Packs groups into at most `maxTasks` tasks of about `taskSeconds`, or longer where the limit demands it. */
export function packTasks(
  groups: readonly (readonly Job[])[],
  secondsOf: (job: Job) => number,
  taskSeconds: number,
  maxTasks: number,
): Job[][] {
  const duration = (jobs: readonly Job[]) => jobs.reduce((sum, job) => sum + secondsOf(job), 0);
  const total = groups.reduce((sum, group) => sum + duration(group), 0);
  const count = Math.min(maxTasks, Math.ceil(total / taskSeconds));
  const share = total / count;
  const tasks = new Map<number, Job[]>();
  let elapsed = 0;
  for (const group of groups) {
    const isTooLong = duration(group) > LONGEST_GROUP * Math.max(share, taskSeconds);
    for (const piece of isTooLong ? group.map((job) => [job]) : [group]) {
      // Laid end to end, each piece goes to the task in whose share of the total its middle falls.
      const seconds = duration(piece);
      const slot = Math.min(count - 1, Math.floor((elapsed + seconds / 2) / share));
      const task = tasks.get(slot) ?? [];
      task.push(...piece);
      tasks.set(slot, task);
      elapsed += seconds;
    }
  }
  return [...tasks.values()];
}

// Gets one round's array into the queue, whatever sbatch answers.
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../errors.js';
import type { SlurmSettings } from '../file/schema.js';
import type { Job } from '../jobs/job.js';
import type { RunOptions } from '../run.js';
import { requestedClusters, sbatchArguments } from './arguments.js';
import { maxArraySize, submitArray } from './client.js';
import type { Round } from './round.js';
import type { Submission } from './submission.js';

/** How long a busy controller gets to show an array that sbatch heard nothing of. */
const LATE_MILLISECONDS = 3000;

const NO_ROOM =
  'The queue has no room for even one task: MaxJobCount or your MaxSubmitJobs is reached. Try again once other jobs have ended.';

/** The id of an array that no round knows of yet. */
async function findArray(submission: Submission, signal: AbortSignal | undefined): Promise<string | undefined> {
  const known = submission.rounds().map((round) => round.submitted()?.id);
  const look = async () => (await submission.queue(signal)).find(({ array }) => !known.includes(array))?.array;
  return (await look()) ?? sleep(LATE_MILLISECONDS, undefined, { signal }).then(look);
}

/** `pack` gives the round's jobs in at most that many tasks. Does nothing if another process has the round. */
export async function submitRound(
  submission: Submission,
  round: Round,
  pack: (maxTasks: number) => Job[][],
  settings: SlurmSettings,
  { signal, onMessage }: RunOptions,
): Promise<void> {
  const target = { user: process.getuid?.(), clusters: requestedClusters(settings) };
  let tasks = pack(await maxArraySize(target.clusters));
  const jobs = tasks.flat().length;
  if (!round.claim()) return;
  const send = async () => {
    try {
      const script = round.prepare(submission.workload, tasks, target);
      return await submitArray(sbatchArguments(submission.jobName, tasks.length, settings, round.folder), script);
    } catch (error) {
      round.abandon();
      throw error;
    }
  };

  let answer = await send();
  while (answer.kind === 'too many jobs' && tasks.length > 1 && !signal?.aborted) {
    onMessage?.(
      `Slurm's limits on queued jobs (MaxJobCount, MaxSubmitJobs) leave no room for ${tasks.length} tasks. Trying half as many, each twice as long.`,
    );
    tasks = pack(Math.ceil(tasks.length / 2));
    answer = await send();
  }
  if (answer.kind === 'too many jobs' || answer.kind === 'refused') {
    round.abandon();
    throw new InputError(
      `--slurm: sbatch failed:\n${answer.message}${answer.kind === 'refused' ? '' : `\n${NO_ROOM}`}`,
    );
  }
  if (answer.kind !== 'accepted') {
    signal?.throwIfAborted();
    onMessage?.(`${answer.message}\nSlurm may have taken the array all the same, so it is looked for in the queue.`);
  }
  const { id, cluster } =
    answer.kind === 'accepted' ? answer : { id: await findArray(submission, signal), cluster: undefined };
  // An array that is not found counts as lost. Should it still come, its name is ours, and it is waited for.
  round.markSubmitted({ id, cluster });
  if (id)
    onMessage?.(
      `Submitted ${jobs} jobs in ${tasks.length} tasks as Slurm job ${id}${cluster ? ` on ${cluster}` : ''}.`,
    );
}

// What the queue says about tasks that wait or have ended, by the reason codes of squeue(1).
import type { QueueEntry } from './client.js';

/** Reasons that no waiting will mend, each with the setting to look at. */
const HOPELESS: readonly (readonly [RegExp, string])[] = [
  [/^PartitionTimeLimit$|MaxWallDurationPerJob/, 'Ask for a shorter --time, or another --partition.'],
  [/^(InvalidAccount|AccountNotAllowed)$/, 'Give another --account or --partition.'],
  [
    /^(BadConstraints|DependencyNeverSatisfied|InvalidQOS|PartitionConfig|QOSNotAllowed)$|^QOSMin|^(Assoc|QOS)Max\w*Per(Job|Node)/,
    'Change --partition, --time, --memory or slurm.args.',
  ],
];

/** The scheduler has not looked yet, or the array's own limit is at work. */
const UNREMARKABLE = /^(None|WaitingForScheduling|JobArrayTaskLimit)$/;

const distinct = (texts: readonly string[]) => [...new Set(texts)].sort();

export function waitingReasons(queue: readonly QueueEntry[]): string[] {
  const waiting = queue.filter(({ state, reason }) => state === 'PENDING' && !UNREMARKABLE.test(reason));
  return distinct(waiting.map(({ reason }) => (/held/i.test(reason) ? `${reason} (see "scontrol release")` : reason)));
}

/** Why none of the remaining tasks can ever start, if that is so. */
export function hopelessReason(queue: readonly QueueEntry[]): string | undefined {
  const explanations = queue
    .filter(({ hasEnded }) => !hasEnded)
    .map(({ state, reason }) => {
      const found = state === 'PENDING' && HOPELESS.find(([pattern]) => pattern.test(reason));
      return found && `${reason}. ${found[1]}`;
    });
  return (explanations.every(Boolean) && explanations[0]) || undefined;
}

/** How tasks have ended other than by completing, in brackets to end a sentence with. */
export function endingsText(queue: readonly QueueEntry[]): string {
  const endings = queue
    .filter(({ hasEnded, state }) => hasEnded && state !== 'COMPLETED')
    .map(({ state, reason }) => (state === 'FAILED' && !UNREMARKABLE.test(reason) ? `${state}: ${reason}` : state));
  return endings.length > 0 ? ` (${distinct(endings).join(', ')})` : '';
}

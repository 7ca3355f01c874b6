// Cuts an experiment into jobs.
import { hashValue, sha256 } from '../hash.js';
import type { Coder, Job } from '../jobs/job.js';
import type { Input } from './probe.js';

export const MAX_JOBS = 1_000_000;

/** Luma samples in a job, unless one frame has more. The cut depends on the clip alone, so results can be shared. */
const JOB_SAMPLES = 1 << 18;

export interface CodedVariant {
  readonly name: string;
  readonly qps: readonly number[];
  readonly coder: Coder;
  /** A hash of all that the variant brings to a job. */
  readonly identity: string;
}

/** The jobs whose results add up to one point. */
export interface Cell {
  readonly variant: string;
  readonly input: string;
  readonly qp: number;
  readonly jobs: { readonly key: string; readonly frames: number }[];
}

/** Ranges of frames. An outside encoder gets the clip whole, since nothing tells us what its headers cost. */
function frameRanges(input: Input, kind: Coder['kind']): { firstFrame: number; frames: number }[] {
  const total = input.frameHashes.length;
  const fitting = Math.max(1, Math.floor(JOB_SAMPLES / (input.format.width * input.format.height)));
  const size = kind === 'outside' ? total : fitting;
  return Array.from({ length: Math.ceil(total / size) }, (_, i) => ({
    firstFrame: i * size,
    frames: Math.min(size, total - i * size),
  }));
}

export function countJobs(variants: readonly CodedVariant[], inputs: readonly Input[]): number {
  const ranges = inputs.reduce((sum, input) => sum + frameRanges(input, 'codec').length, 0);
  return variants.reduce(
    (sum, { qps, coder }) => sum + qps.length * (coder.kind === 'codec' ? ranges : inputs.length),
    0,
  );
}

/**
 * A group is the same frames at the same QP by every variant. Its jobs run back to back, and on one node, so that
 * whatever slows the machine slows them all; and each group starts with another variant, so that none is always first.
 */
export function cutJobs(
  variants: readonly CodedVariant[],
  inputs: readonly Input[],
  keepsStream: (variant: string, input: string, qp: number) => boolean,
): { groups: Job[][]; cells: Cell[] } {
  const parts: { readonly samples: number; readonly groups: Job[][] }[] = [];
  const cells: Cell[] = [];
  const planned = new Map<string, { -readonly [Key in keyof Job]: Job[Key] }>();
  for (const input of inputs) {
    const hashed = (kind: Coder['kind']) =>
      frameRanges(input, kind).map((range) => {
        const frames = [input.frameHashes, input.rgbHashes].map((all) =>
          all.slice(range.firstFrame, range.firstFrame + range.frames),
        );
        return { ...range, hash: hashValue([input.format, frames]) };
      });
    const ranges = { codec: hashed('codec'), outside: hashed('outside') };
    /** By range of frames, then from the lowest QP up. */
    const groups = ranges.codec.map((): Job[][] => []);
    for (const { name: variant, qps, coder, identity } of variants) {
      for (const [step, qp] of qps.entries()) {
        const jobs = ranges[coder.kind].map(({ firstFrame, frames, hash }, index) => {
          const key = sha256(`${identity} ${hash} ${qp}`);
          const keepStream = coder.kind === 'codec' && index === 0 && keepsStream(variant, input.name, qp);
          const same = planned.get(key);
          if (same) {
            same.keepStream ||= keepStream;
          } else {
            const job = { key, variant, input: input.name, qp, firstFrame, frames, keepStream };
            planned.set(key, job);
            groups[index][step] ??= [];
            groups[index][step].push(job);
          }
          return { key, frames };
        });
        cells.push({ variant, input: input.name, qp, jobs });
      }
    }
    for (const list of groups) {
      const frames = list.flat().reduce((most, job) => Math.max(most, job.frames), 0);
      parts.push({ samples: frames * input.format.width * input.format.height, groups: list.filter(Boolean) });
    }
  }
  // The largest jobs and the lowest QPs take longest. Each curve is completed before the next, for the BD-rate so far.
  const groups = parts
    .sort((a, b) => b.samples - a.samples)
    .flatMap((part, position) =>
      part.groups.map((group, step) => {
        const turn = (position + step) % group.length;
        return [...group.slice(turn), ...group.slice(0, turn)];
      }),
    );
  return { groups, cells };
}

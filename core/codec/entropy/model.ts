// An entropy plugin's answers as tables. An estimate is one byte: 2 × certainty + the likelier bin.
import { InputError } from '../../errors.js';
import type { Entropy } from '../../plugin/entropy.js';
import type { ContextStart } from '../../plugin/syntax.js';

/** The range of the less likely bin, indexed by 8 × certainty + bits 5 to 7 of the range. */
export function unlikelyRanges(entropy: Entropy, name: string): Uint8Array {
  return Uint8Array.from({ length: 1024 }, (_, i) => {
    const range = 256 + 32 * (i & 7);
    const part = entropy.unlikelyRange(i >> 3, range);
    if (Number.isInteger(part) && part >= 2 && part <= Math.min(range / 2 + 16, 255)) return part;
    throw new InputError(`plugin "${name}": unlikelyRange(${i >> 3}, ${range}) is ${part}, not from 2 to about half`);
  });
}

/** The same for a bin that comes with its own probability of a 1, in 4096ths. From a half on, 1 is the likelier. */
export function directRange(probability: number, range: number): number {
  return Math.max((Math.min(probability, 4096 - probability) * range + 2048) >> 12, 2);
}

/**
 * The bits that a bin takes, indexed by estimate ^ bin: what the range table charges for it, averaged over the ranges,
 * which are about log-uniform. Multiples of 2^−15, so that sums are exact in any order.
 */
export function binCosts(ranges: Uint8Array): Float64Array {
  return Float64Array.from({ length: 256 }, (_, i) => {
    let bits = 0;
    let weights = 0;
    for (let range = 260; range < 512; range += 8) {
      const unlikely = ranges[8 * (i >> 1) + ((range >> 5) & 7)];
      bits += Math.log2(range / (i & 1 ? unlikely : range - unlikely)) / range;
      weights += 1 / range;
    }
    return Math.round((32768 * bits) / weights) / 32768;
  });
}

/** The probability of a 1, in 32768ths, that an `initValue` stands for: each step from even odds takes off 5.08%. */
function probabilityOf(initValue: number, qp: number): number {
  const slope = 5 * (initValue >> 4) - 45;
  const offset = 8 * (initValue & 15) - 16;
  const place = Math.min(Math.max(((slope * Math.min(qp, 51)) >> 4) + offset, 1), 126);
  let unlikely = 16383;
  for (let steps = place < 64 ? 63 - place : place - 64; steps > 0; steps--) unlikely = (unlikely * 31104) >> 15;
  return place < 64 ? unlikely : 32768 - unlikely;
}

export function isValidStart(start: ContextStart): boolean {
  if (typeof start === 'number') return (start & 255) === start;
  return start?.probability > 0 && (start.probability & 32767) === start.probability;
}

export function startingState(entropy: Entropy, start: ContextStart, qp: number): number {
  if (typeof start === 'number') return entropy.start(probabilityOf(start, qp), undefined);
  return entropy.start(start.probability, start.rate);
}

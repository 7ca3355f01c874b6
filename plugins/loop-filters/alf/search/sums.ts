import { SUMS_SIDE } from '../assembly/records.js';

/**
 * All that training needs to know of some samples: the sums of the products of their terms. A sample has a term for each
 * clipping index and tap, and last its error. They are divided by lambda, so that squared errors count in bits.
 */
export class Sums {
  readonly termCount: number;
  /** A symmetric square. */
  readonly values: Float64Array;

  constructor(
    readonly tapCount: number,
    readonly clipCount: number,
  ) {
    this.termCount = tapCount * clipCount + 1;
    this.values = new Float64Array(this.termCount ** 2);
  }

  static of(parts: readonly Sums[]): Sums {
    const total = new Sums(parts[0].tapCount, parts[0].clipCount);
    for (const { values } of parts) for (let i = 0; i < values.length; i++) total.values[i] += values[i];
    return total;
  }

  /** Only the terms of clipping index 0, which are far fewer to add up. */
  unclipped(): Sums {
    const { tapCount, termCount } = this;
    const sums = new Sums(tapCount, 1);
    const termOf = (i: number) => (i < tapCount ? i : termCount - 1);
    for (let i = 0, at = 0; i <= tapCount; i++) {
      for (let j = 0; j <= tapCount; j++) sums.values[at++] = this.values[termOf(i) * termCount + termOf(j)];
    }
    return sums;
  }

  /** Adds the kernel's triangle, which starts at `floats[first]`. */
  take(floats: Float64Array, first: number, weight: number): void {
    const { termCount, values } = this;
    for (let i = 0; i < termCount; i++) {
      for (let j = 0; j <= i; j++) {
        values[i * termCount + j] += weight * floats[first + i * SUMS_SIDE + j];
        values[j * termCount + i] = values[i * termCount + j];
      }
    }
  }
}

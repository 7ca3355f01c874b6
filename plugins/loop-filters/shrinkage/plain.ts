// The steps of the sliding transform, each over one tile.
import { END, FIRST, SHARE_BITS, STRIDE } from './assembly/records.js';

export interface TileSteps {
  createTile(): Int32Array;
  /** Adds the four taps' sum over values that lie `step` apart, rounded off by `bits`. */
  addFiltered(sums: Int32Array, values: Int32Array, taps: readonly number[], step: number, bits: number): void;
  /** The sum of the 3×3 magnitudes around each coefficient, in which its own counts four times; times `scale` ÷ 2^22. */
  findSizes(sizes: Int32Array, coefficients: Int32Array, largestSum: number, scale: number): void;
  /** Each coefficient times the curve at its size. */
  findShares(shares: Int32Array, coefficients: Int32Array, sizes: Int32Array, curve: Int32Array): void;
}

export const PLAIN_STEPS: TileSteps = {
  createTile: () => new Int32Array(END + FIRST),
  addFiltered(sums, values, [a, b, c, d], step, bits) {
    const half = (1 << bits) >> 1;
    for (let i = FIRST; i < END; i++)
      sums[i] +=
        (a * values[i] + b * values[i + step] + c * values[i + 2 * step] + d * values[i + 3 * step] + half) >> bits;
  },
  findSizes(sizes, coefficients, largestSum, scale) {
    const columnSums = this.createTile();
    for (let i = FIRST; i < END; i++)
      columnSums[i] =
        Math.abs(coefficients[i - STRIDE]) + Math.abs(coefficients[i]) + Math.abs(coefficients[i + STRIDE]);
    for (let i = FIRST; i < END; i++) {
      const sum = columnSums[i - 1] + columnSums[i] + columnSums[i + 1] + 3 * Math.abs(coefficients[i]);
      sizes[i] = Math.imul(Math.min(sum, largestSum), scale) >> 22;
    }
  },
  findShares(shares, coefficients, sizes, curve) {
    for (let i = FIRST; i < END; i++)
      shares[i] = (Math.imul(coefficients[i], curve[sizes[i]]) + (1 << (SHARE_BITS - 1))) >> SHARE_BITS;
  },
};

// A 4×4 DCT at every place of a plane, one frequency at a time. That makes each of its steps a short filter over a tile.
import type { PicturePlane } from 'intralab/plugin';
import { dctMatrix } from '../../shared/dct-matrix.js';

/** What share of a coefficient to add to it, by the mean size of those around it in 32nds of a quantiser step. */
export type Curve = Int32Array;
export const CURVE_LENGTH = 65;
const SHARE_BITS = 10;
export const WHOLE_SHARE = 1 << SHARE_BITS;

/** Each pass has a gain of 128. */
const BASIS = dctMatrix(4);
const TILE = 64;
/** A block is judged with those one place away, so the filter reaches this far. */
const MARGIN = 4;
const STRIDE = TILE + 2 * MARGIN;
/** Filters run over a whole tile, and past its ends into rows of zeros. What they spoil stays within the margin. */
const FIRST = MARGIN * STRIDE;
const END = FIRST + STRIDE * STRIDE;

const createTile = (): Int32Array => new Int32Array(END + FIRST);

/** Adds the four taps' sum over values that lie `step` apart, rounded off by `bits`. */
function addFiltered(sums: Int32Array, values: Int32Array, taps: readonly number[], step: number, bits: number): void {
  const [a, b, c, d] = taps;
  const half = (1 << bits) >> 1;
  for (let i = FIRST; i < END; i++) {
    const near = Math.imul(a, values[i]) + Math.imul(b, values[i + step]);
    sums[i] += (near + Math.imul(c, values[i + 2 * step]) + Math.imul(d, values[i + 3 * step]) + half) >> bits;
  }
}

export class SlidingTransform {
  /** The sum of twelve magnitudes that are two quantiser steps each. */
  private readonly largestSum: number;
  private readonly samples = createTile();
  private readonly across = createTile();
  /** One frequency's coefficient of the block that starts at each place, in 16ths of a sample value. */
  private readonly coefficients = createTile();
  private readonly columnSums = createTile();
  private readonly sizes = createTile();
  private readonly shares = createTile();

  /** The quantiser's step is in 64ths of a sample value. */
  constructor(step: number) {
    this.largestSum = 6 * step;
  }

  /** What each curve would add to a plane with repeated edges, in 16ths of a sample value. It leaves the means alone. */
  run(
    { samples, origin, stride, width, height }: Omit<PicturePlane, 'shift' | 'address'>,
    curves: readonly Curve[],
  ): Int16Array[] {
    const corrections = curves.map(() => new Int16Array(width * height));
    const [down, totals] = [curves.map(createTile), curves.map(createTile)];
    for (let top = 0; top < height; top += TILE) {
      for (let left = 0; left < width; left += TILE) {
        const [columns, rows] = [Math.min(TILE, width - left), Math.min(TILE, height - top)];
        for (let y = 0; y < rows + 2 * MARGIN; y++) {
          const from = origin + (top + y - MARGIN) * stride + left - MARGIN;
          this.samples.set(samples.subarray(from, from + columns + 2 * MARGIN), FIRST + y * STRIDE);
        }
        this.runOnTile(curves, down, totals);
        for (const [index, total] of totals.entries()) {
          for (let y = 0, from = FIRST + MARGIN * STRIDE + MARGIN; y < rows; y++, from += STRIDE) {
            // Sixteen blocks cover a sample.
            for (let x = 0; x < columns; x++)
              corrections[index][(top + y) * width + left + x] = (total[from + x] + 8) >> 4;
          }
        }
      }
    }
    return corrections;
  }

  private runOnTile(curves: readonly Curve[], down: Int32Array[], totals: Int32Array[]): void {
    const { across, coefficients } = this;
    for (const total of totals) total.fill(0);
    for (const [frequency, rowTaps] of BASIS.entries()) {
      addFiltered(across.fill(0), this.samples, rowTaps, 1, 0);
      for (const sums of down) sums.fill(0);
      for (const columnTaps of BASIS.slice(frequency === 0 ? 1 : 0)) {
        addFiltered(coefficients.fill(0), across, columnTaps, STRIDE, 10);
        this.findSizes();
        for (const [i, curve] of curves.entries()) addFiltered(down[i], this.sharesBy(curve), columnTaps, -STRIDE, 7);
      }
      for (const [i, sums] of down.entries()) addFiltered(totals[i], sums, rowTaps, -1, 7);
    }
  }

  /** The mean magnitude of the 3×3 coefficients around each, in which its own counts four times. */
  private findSizes(): void {
    const { coefficients, columnSums, sizes, largestSum } = this;
    const scale = Math.ceil(((CURVE_LENGTH - 1) << 22) / largestSum);
    for (let i = FIRST; i < END; i++)
      columnSums[i] =
        Math.abs(coefficients[i - STRIDE]) + Math.abs(coefficients[i]) + Math.abs(coefficients[i + STRIDE]);
    for (let i = FIRST; i < END; i++) {
      const sum = columnSums[i - 1] + columnSums[i] + columnSums[i + 1] + 3 * Math.abs(coefficients[i]);
      sizes[i] = Math.imul(Math.min(sum, largestSum), scale) >> 22;
    }
  }

  private sharesBy(curve: Curve): Int32Array {
    const { coefficients, sizes, shares } = this;
    for (let i = FIRST; i < END; i++)
      shares[i] = (Math.imul(coefficients[i], curve[sizes[i]]) + WHOLE_SHARE / 2) >> SHARE_BITS;
    return shares;
  }
}

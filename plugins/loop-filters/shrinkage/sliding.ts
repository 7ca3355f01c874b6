// A 4×4 DCT at every place of a plane, one frequency at a time. That makes each of its steps a short filter over a tile.
import type { PicturePlane } from 'intralab/plugin';
import { dctMatrix } from '../../shared/dct-matrix.js';
import { CURVE_LENGTH, FIRST, MARGIN, SHARE_BITS, STRIDE, TILE } from './assembly/records.js';
import { PLAIN_STEPS, type TileSteps } from './plain.js';

/** What share of a coefficient to add to it, by the mean size of those around it in 32nds of a quantiser step. */
export type Curve = Int32Array;
export const WHOLE_SHARE = 1 << SHARE_BITS;

/** Each pass has a gain of 128. */
const BASIS = dctMatrix(4);

export class SlidingTransform {
  /** The sum of twelve magnitudes that are two quantiser steps each. */
  private readonly largestSum: number;
  private readonly samples: Int32Array;
  private readonly across: Int32Array;
  /** One frequency's coefficient of the block that starts at each place, in 16ths of a sample value. */
  private readonly coefficients: Int32Array;
  private readonly sizes: Int32Array;
  private readonly shares: Int32Array;
  /** For each curve: the shares taken back down the columns, and then along the rows too. */
  private readonly down: Int32Array[] = [];
  private readonly totals: Int32Array[] = [];

  /** The quantiser's step is in 64ths of a sample value. */
  constructor(
    step: number,
    private readonly steps: TileSteps = PLAIN_STEPS,
  ) {
    this.largestSum = 6 * step;
    [this.samples, this.across, this.coefficients, this.sizes, this.shares] = Array.from(
      { length: 5 },
      steps.createTile,
    );
  }

  /** What each curve would add to a plane with repeated edges, in 16ths of a sample value. It leaves the means alone. */
  run(
    { samples, origin, stride, width, height }: Omit<PicturePlane, 'shift' | 'address'>,
    curves: readonly Curve[],
  ): Int16Array[] {
    const corrections = curves.map(() => new Int16Array(width * height));
    for (let i = this.down.length; i < curves.length; i++)
      for (const tiles of [this.down, this.totals]) tiles.push(this.steps.createTile());
    const [down, totals] = [this.down.slice(0, curves.length), this.totals.slice(0, curves.length)];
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
    const { steps, across, coefficients, sizes, shares, largestSum } = this;
    const scale = Math.ceil(((CURVE_LENGTH - 1) << 22) / largestSum);
    for (const total of totals) total.fill(0);
    for (const [frequency, rowTaps] of BASIS.entries()) {
      steps.addFiltered(across.fill(0), this.samples, rowTaps, 1, 0);
      for (const sums of down) sums.fill(0);
      for (const columnTaps of BASIS.slice(frequency === 0 ? 1 : 0)) {
        steps.addFiltered(coefficients.fill(0), across, columnTaps, STRIDE, 10);
        steps.findSizes(sizes, coefficients, largestSum, scale);
        for (const [i, curve] of curves.entries()) {
          steps.findShares(shares, coefficients, sizes, curve);
          steps.addFiltered(down[i], shares, columnTaps, -STRIDE, 7);
        }
      }
      for (const [i, sums] of down.entries()) steps.addFiltered(totals[i], sums, rowTaps, -1, 7);
    }
  }
}

// From the network's 8×8 cells for a mode to the block's samples, and to its direction.
import type { Block, Direction } from 'intralab/plugin';
import { type Border, CELL_BITS, CELLS, cellShift } from './border.js';

export const OUTPUT_BITS = 10;
export const CELL_COUNT = CELLS * CELLS;

/** In 1024ths: how much of the gradients' energy must lie along one axis for a prediction to have a direction. */
const LEAST_COHERENCE = 512;

/** One mode's prediction, as the network sees the block. */
export class Cells {
  private readonly values = new Int32Array(CELL_COUNT);
  /** The row above the block, then each row of cells at the block's width. */
  private readonly rows = new Int32Array((CELLS + 1) * 64);
  private isTurned = false;

  constructor(private readonly maxValue: number) {}

  take(outputs: Int16Array, mode: number, { mean, gain, isTurned }: Border): void {
    const most = this.maxValue << CELL_BITS;
    this.isTurned = isTurned;
    for (let i = 0; i < CELL_COUNT; i++) {
      const value =
        mean + ((Math.imul(outputs[mode * CELL_COUNT + i], gain) + (1 << (OUTPUT_BITS - 1))) >> OUTPUT_BITS);
      this.values[i] = Math.min(Math.max(value, 0), most);
    }
  }

  /** As in MIP, a cell gives its last sample, and the others are interpolated from the nearest line: across, then down. */
  enlarge(block: Block, out: Uint16Array): void {
    const { values, rows, isTurned } = this;
    const { samples, corner } = block.line(0);
    const width = Math.max(block.width, block.height);
    const height = Math.min(block.width, block.height);
    const across = cellShift(width);
    const down = cellShift(height);
    const way = isTurned ? -1 : 1;
    for (let x = 0; x < width; x++) rows[x] = samples[corner + way * (x + 1)] << (CELL_BITS + across);
    for (let row = 0, at = width; row < height >> down; row++) {
      let last = samples[corner - way * ((row + 1) << down)] << CELL_BITS;
      for (let column = 0; column < width >> across; column++) {
        const next = values[row * CELLS + column];
        for (let i = 1; i <= 1 << across; i++) rows[at++] = (last << across) + i * (next - last);
        last = next;
      }
    }

    const shift = CELL_BITS + across + down;
    const half = 1 << (shift - 1);
    const step = isTurned ? height : 1;
    for (let y = 0; y < height; y++) {
      const upper = (y >> down) * width;
      const weight = (y & ((1 << down) - 1)) + 1;
      for (let x = 0, at = isTurned ? y : y * width; x < width; x++, at += step) {
        const last = rows[upper + x];
        out[at] = ((last << down) + Math.imul(weight, rows[upper + width + x] - last) + half) >> shift;
      }
    }
  }

  /** The way along which the cells change least, by their structure tensor; undefined if no way stands out. */
  direction(block: Block): Direction | undefined {
    const { values } = this;
    const width = Math.max(block.width, block.height);
    const height = Math.min(block.width, block.height);
    const across = cellShift(width);
    const down = cellShift(height);
    // These sums are whole numbers below 2^53, so they are exact.
    let xx = 0;
    let yy = 0;
    let xy = 0;
    for (let row = 1; row < height >> down; row++) {
      for (let at = row * CELLS + 1; at < row * CELLS + (width >> across); at++) {
        const falling = values[at] - values[at - CELLS - 1];
        const rising = values[at - CELLS] - values[at - 1];
        const gx = falling + rising;
        const gy = (falling - rising) << (across - down);
        xx += gx * gx;
        yy += gy * gy;
        xy += gx * gy;
      }
    }
    // The cosine and the sine of twice the gradient's angle, each times the coherence.
    const cosine = ((1024 * (this.isTurned ? yy - xx : xx - yy)) / (xx + yy + 1)) | 0;
    const sine = ((2048 * xy) / (xx + yy + 1)) | 0;
    const coherence = Math.sqrt(cosine * cosine + sine * sine) | 0;
    if (coherence < LEAST_COHERENCE) return undefined;
    return cosine > 0 ? { dx: sine, dy: -coherence - cosine } : { dx: cosine - coherence, dy: sine };
  }
}

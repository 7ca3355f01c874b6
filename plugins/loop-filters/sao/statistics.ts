import type { CodecMemory } from 'intralab/plugin';
import { type SaoPlane, SaoType } from './offsets.js';

/** The bins: four for each edge class, then from here on 32 bands. */
export const BANDS = 16;
const BIN_COUNT = BANDS + 32;

/** The errors of one plane of one coding tree unit, and what offsets would do to them. Costs are in bits. */
export class SaoStatistics {
  /** For each bin, how many samples fall in it, then the sum of their errors. The kernels fill them. */
  readonly bins: Int32Array;
  /** Each bin's best offset. */
  readonly offsets = new Int32Array(BIN_COUNT);
  private readonly costs = new Float64Array(BIN_COUNT);

  constructor(
    memory: CodecMemory,
    private readonly lambda: number,
    private readonly maxOffset: number,
  ) {
    this.bins = new Int32Array(memory.buffer, memory.allocate(8 * BIN_COUNT), 2 * BIN_COUNT);
  }

  /** Call once the bins are filled. */
  chooseOffsets(): void {
    const { offsets, costs, maxOffset } = this;
    for (let bin = 0; bin < BIN_COUNT; bin++) {
      // An edge's offset has the sign of its shape; only a band's is sent.
      const isNegative = bin < BANDS ? (bin & 3) >= 2 : this.bins[2 * bin + 1] < 0;
      const signBits = bin < BANDS ? 0 : 1;
      offsets[bin] = 0;
      costs[bin] = 1;
      for (let size = 1; size <= maxOffset; size++) {
        const offset = isNegative ? -size : size;
        const change = this.change(bin, offset);
        if (change >= 0) break;
        const cost = change / this.lambda + Math.min(size + 1, maxOffset) + signBits;
        if (cost >= costs[bin]) continue;
        offsets[bin] = offset;
        costs[bin] = cost;
      }
    }
  }

  /** The first of the four successive bands whose offsets gain most. */
  bestBands(): number {
    const { costs } = this;
    let best = BANDS;
    let least = Infinity;
    for (let bin = BANDS; bin + 4 <= BIN_COUNT; bin++) {
      const cost = costs[bin] + costs[bin + 1] + costs[bin + 2] + costs[bin + 3];
      if (cost < least) best = bin;
      least = Math.min(least, cost);
    }
    return best - BANDS;
  }

  /** The change in distortion that these parameters make. */
  distortion({ type, position, offsets }: SaoPlane): number {
    let change = 0;
    for (let i = 0; i < 4; i++) {
      change += this.change(type === SaoType.edge ? 4 * position + i : BANDS + ((position + i) & 31), offsets[i]);
    }
    return change / this.lambda;
  }

  /** The change in squared error from adding `offset` to a bin. */
  private change(bin: number, offset: number): number {
    return Math.imul(offset, Math.imul(offset, this.bins[2 * bin]) - 2 * this.bins[2 * bin + 1]);
  }
}

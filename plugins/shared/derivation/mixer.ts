// Predictions by H.266's modes, and mixes of them.
import type { Block, PluginContext, Predictor, ReferenceLine, SampleBuffer } from 'intralab/plugin';
import { createH266Intra } from '../h266-modes.js';
import { FULL_WEIGHT, MODE_COUNT } from './assembly/records.js';
import { type DerivationKernels, KERNELS } from './kernels.js';

const KEPT = 12;

/** Some modes, each with a weight at the block's top right and one at its bottom left. Weights are under 2¹⁶. */
export class Mix {
  count = 0;
  readonly modes = new Int32Array(KEPT);
  readonly above = new Int32Array(KEPT);
  readonly left = new Int32Array(KEPT);

  add(mode: number, above: number, left: number): void {
    this.modes[this.count] = mode;
    this.above[this.count] = above;
    this.left[this.count++] = left;
  }
}

export class Mixer {
  readonly blendRamp: DerivationKernels['blendRamp'];
  private readonly intra: Predictor;
  /** The latest predictions from the nearest line, since several tools ask for the same ones. */
  private readonly buffers: readonly SampleBuffer[];
  private readonly heldModes = new Int32Array(KEPT);
  private readonly heldSerials = new Int32Array(KEPT).fill(-1);
  private readonly slots = new Int32Array(MODE_COUNT);
  private next = 0;
  private latest = 0;

  constructor(context: PluginContext<unknown>) {
    this.blendRamp = context.kernels.link(KERNELS).blendRamp;
    this.intra = createH266Intra(context);
    this.buffers = Array.from({ length: KEPT }, () => context.kernels.createBuffer());
  }

  /** A mode's prediction, which must not be changed. It outlasts the next call. */
  predict(mode: number, block: Block, line: ReferenceLine): SampleBuffer {
    const isNearest = line === block.line(0);
    let slot = this.slots[mode];
    if (!isNearest || this.heldModes[slot] !== mode || this.heldSerials[slot] !== block.serial) {
      slot = this.next === this.latest ? (this.next + 1) % KEPT : this.next;
      this.next = (slot + 1) % KEPT;
      this.slots[mode] = slot;
      this.heldModes[slot] = mode;
      this.heldSerials[slot] = isNearest ? block.serial : -1;
      this.intra.predict(mode, block, line, this.buffers[slot]);
    }
    this.latest = slot;
    return this.buffers[slot];
  }

  /** Each mode is blended into those before it. Its share slides from one corner's to the other's. */
  mix({ count, modes, above, left }: Mix, block: Block, line: ReferenceLine, out: SampleBuffer): void {
    const { width, height } = block;
    let from = this.predict(modes[0], block, line).address;
    if (count === 1) this.blendRamp(out.address, from, from, width, height, 0, 0, 0);
    let aboveSum = above[0];
    let leftSum = left[0];
    for (let i = 1; i < count; i++) {
      aboveSum += above[i];
      leftSum += left[i];
      const aboveShare = ((FULL_WEIGHT * above[i]) / Math.max(aboveSum, 1)) | 0;
      const leftShare = ((FULL_WEIGHT * left[i]) / Math.max(leftSum, 1)) | 0;
      const across = ((aboveShare - leftShare) / (2 * width)) | 0;
      const down = ((leftShare - aboveShare) / (2 * height)) | 0;
      const start = (aboveShare + leftShare + across + down) >> 1;
      this.blendRamp(
        out.address,
        from,
        this.predict(modes[i], block, line).address,
        width,
        height,
        start,
        across,
        down,
      );
      from = out.address;
    }
  }
}

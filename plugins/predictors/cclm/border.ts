// The pairs of luma and chroma that a model is fitted to: up to four, spread evenly along the block's border.
import type { Block, ReferenceLine } from 'intralab/plugin';
import { lumaFor, Siting } from './luma.js';
import type { LinearModel } from './model.js';

/** How many samples from (x, y) on are available, along the row or down the column, up to an even `limit`. */
function availableRun(block: Block, x: number, y: number, isRow: boolean, limit: number): number {
  let run = limit;
  // What is available comes first, so halve the step from the far end.
  const reaches = (length: number): boolean =>
    isRow ? block.isAvailable(x + length - 1, y) : block.isAvailable(x, y + length - 1);
  if (reaches(run)) return run;
  run = 0;
  for (let step = limit >> 1; step >= 2; step >>= 1) if (reaches(run + step)) run += step;
  return run;
}

export class Border {
  hasLeft = false;
  hasAbove = false;
  private hasCorner = false;
  private serial = -1;
  private readonly shift: number;

  constructor(
    private readonly siting: number,
    private readonly ctuSize: number,
  ) {
    this.shift = siting === Siting.full ? 0 : 1;
  }

  /** The index of the first luma sample under a chroma sample. */
  lumaIndex(block: Block, x: number, y: number): number {
    const { origin, stride } = block.planes[0];
    return origin + (y << this.shift) * stride + (x << this.shift);
  }

  /** A side that is used alone goes on past the block, by as much as the block's shorter side. */
  collect(block: Block, line: ReferenceLine, usesAbove: boolean, usesLeft: boolean, model: LinearModel): void {
    const { x, y, width, height } = block;
    if (block.serial !== this.serial) {
      this.serial = block.serial;
      this.hasLeft = block.isAvailable(x - 1, y);
      this.hasAbove = block.isAvailable(x, y - 1);
      this.hasCorner = block.isAvailable(x - 1, y - 1);
    }
    const shorter = Math.min(width, height);
    const count = usesAbove && usesLeft && this.hasAbove && this.hasLeft ? 2 : 4;
    if (usesAbove && this.hasAbove) {
      const length = width + (usesLeft ? 0 : availableRun(block, x + width, y - 1, true, shorter));
      this.pickAbove(block, line, length, count, model);
    }
    if (usesLeft && this.hasLeft) {
      const length = height + (usesAbove ? 0 : availableRun(block, x - 1, y + height, false, shorter));
      this.pickLeft(block, line, length, count, model);
    }
  }

  private pickAbove(block: Block, line: ReferenceLine, length: number, count: number, model: LinearModel): void {
    const { samples, stride } = block.planes[0];
    // Only one luma row of the coding tree unit above is read.
    const hasOneRow = this.shift > 0 && (2 * block.y) % this.ctuSize === 0;
    const step = (length / count) | 0;
    for (let i = 0; i < Math.min(count, length); i++) {
      const place = (step >> 1) + i * Math.max(step, 1);
      const at = this.lumaIndex(block, block.x + place, block.y - 1);
      const left = place > 0 || this.hasCorner ? -1 : 0;
      const luma = hasOneRow
        ? lumaFor(Siting.between, samples, at + stride, 0, left, 0)
        : lumaFor(this.siting, samples, at, stride, left, -stride);
      model.add(luma, line.samples[line.above + place]);
    }
  }

  private pickLeft(block: Block, line: ReferenceLine, length: number, count: number, model: LinearModel): void {
    const { samples, stride } = block.planes[0];
    const step = (length / count) | 0;
    for (let i = 0; i < Math.min(count, length); i++) {
      const place = (step >> 1) + i * Math.max(step, 1);
      const at = this.lumaIndex(block, block.x - 1, block.y + place);
      const up = place > 0 || this.hasCorner ? -stride : 0;
      model.add(lumaFor(this.siting, samples, at, stride, -1, up), line.samples[line.left - place]);
    }
  }
}

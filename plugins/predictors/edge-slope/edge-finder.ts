import type { Block } from 'intralab/plugin';

/** The most Sobel windows around one block: a 64×64 one, with a few more beyond the ends of each side. */
const MAX_WINDOWS = 144;

/** Finds the dominant edge that runs into a block, from Sobel gradients two samples outside it. */
export class EdgeFinder {
  /** The gradient across the edge; both 0 if there is none. */
  gx = 0;
  gy = 0;
  /** Whether the edge crosses the row above, rather than the left column. */
  isAbove = false;

  private readonly xs = new Int32Array(MAX_WINDOWS);
  private readonly ys = new Int32Array(MAX_WINDOWS);
  private count = 0;
  private strongest = 0;
  private strength = 0;

  /** `threshold` is the least |gx| + |gy| that makes an edge. */
  constructor(private readonly threshold: number) {}

  find(block: Block): void {
    const { x, y, width, height } = block;
    this.count = this.strength = this.gx = this.gy = 0;
    // A thinner block may lie off the 4×4 grid, and the windows would reach samples that are not coded.
    if (width < 4 || height < 4) return;
    const hasCorner = block.isAvailable(x - 1, y - 1);
    if (block.isAvailable(x, y - 1)) {
      const end = width + (block.isAvailable(x + width, y - 1) ? 3 : -1);
      for (let column = hasCorner ? -2 : 1; column < end; column++) this.measure(block, column, -2);
    }
    const aboveCount = this.count;
    if (block.isAvailable(x - 1, y)) {
      const end = height + (block.isAvailable(x - 1, y + height) ? 3 : -1);
      for (let row = hasCorner ? -1 : 1; row < end; row++) this.measure(block, -2, row);
    }
    if (this.strength < this.threshold) return;
    this.isAbove = this.strongest < aboveCount;
    this.sumAlong(this.xs[this.strongest], this.ys[this.strongest]);
  }

  /** Keeps the gradient at an offset from the block if the edge through that point enters the block. */
  private measure({ planes, plane, x, y, width, height }: Block, column: number, row: number): void {
    const { samples, origin, stride } = planes[plane];
    const at = origin + (y + row) * stride + x + column;
    const rising = samples[at - stride + 1] - samples[at + stride - 1];
    const falling = samples[at + stride + 1] - samples[at - stride - 1];
    const gx = falling + rising + 2 * (samples[at + 1] - samples[at - 1]);
    const gy = falling - rising + 2 * (samples[at + stride] - samples[at - stride]);
    // In half samples: the block's centre lies no further across the edge than the block reaches.
    const across = gx * (width - 1 - 2 * column) + gy * (height - 1 - 2 * row);
    if (Math.abs(across) >= Math.abs(gx) * width + Math.abs(gy) * height) return;
    const strength = Math.abs(gx) + Math.abs(gy);
    if (strength > this.strength) {
      this.strength = strength;
      this.strongest = this.count;
    }
    this.xs[this.count] = gx;
    this.ys[this.count++] = gy;
  }

  /** One window is noisy, so all the gradients within 27° of the strongest are added up, turned to agree with it. */
  private sumAlong(leadX: number, leadY: number): void {
    for (let i = 0; i < this.count; i++) {
      const dot = this.xs[i] * leadX + this.ys[i] * leadY;
      if (2 * Math.abs(this.xs[i] * leadY - this.ys[i] * leadX) > Math.abs(dot)) continue;
      this.gx += dot < 0 ? 0 - this.xs[i] : this.xs[i];
      this.gy += dot < 0 ? 0 - this.ys[i] : this.ys[i];
    }
  }
}

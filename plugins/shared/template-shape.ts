// The reconstructed samples above and left of a block that a model may be fitted to.
import type { Block } from 'intralab/plugin';

/** An L with its corner. Measures across are multiples of 4, and measures down are multiples of 2. */
export class TemplateShape {
  /** The rows above the block, and the columns left of it. */
  above = 0;
  left = 0;
  /** How far those run past the block's right and bottom edges. */
  right = 0;
  below = 0;

  /** Takes as much as is available, up to a thickness and a run past the block. */
  measure(block: Block, thickness: number, run: number): this {
    const { x, y, width, height } = block;
    let above = thickness;
    let left = thickness;
    while (above > 0 && !block.isAvailable(x, y - above)) above -= 2;
    // A slice may begin just above the block, and then the corner is missing.
    while (left > 0 && !block.isAvailable(x - left, y - above)) left -= 4;
    let right = above > 0 ? run : 0;
    let below = left > 0 ? run : 0;
    while (right > 0 && !block.isAvailable(x + width + right - 1, y - 1)) right -= 4;
    while (below > 0 && !block.isAvailable(x - 1, y + height + below - 1)) below -= 4;
    this.above = above;
    this.left = left;
    this.right = right;
    this.below = below;
    return this;
  }
}

/** Whether a template would hold any sample. */
export function hasBorder(block: Block): boolean {
  return block.isAvailable(block.x, block.y - 1) || block.isAvailable(block.x - 4, block.y);
}

// A histogram of the directions of the edges in a block's border.
import type { Block } from 'intralab/plugin';
import { DC } from '../../predictors/vvc-intra/recipes.js';
import { shapeIndex } from '../shape-index.js';
import { MODE_COUNT } from './assembly/records.js';
import { type Size, trueDirection } from './geometry.js';

/** An edge is steep, with dx from −32 to 32 for a dy of −32, or flat, the other way round. */
const SLOPES = 65;
/** The border is read this far past the block. */
const RUN = 2;

/** The nearest mode for each slope. Of two along one line, that is the one from above if `prefersAbove`. */
function modesBySlope(size: Size, prefersAbove: boolean): Uint8Array {
  const directions = Array.from({ length: MODE_COUNT - DC - 1 }, (_, i) => trueDirection(DC + 1 + i, size));
  return Uint8Array.from({ length: 2 * SLOPES }, (_, bin) => {
    const [x, y] = bin < SLOPES ? [bin - 32, -32] : [-32, bin - SLOPES - 32];
    let nearest = 0;
    let least = Infinity;
    for (let i = 0; i < directions.length; i++) {
      const { dx, dy } = directions[i];
      const tangent = ((4096 * Math.abs(dx * y - dy * x)) / Math.max(Math.abs(dx * x + dy * y), 1)) | 0;
      if (tangent < least || (tangent === least && prefersAbove)) nearest = i;
      least = Math.min(least, tangent);
    }
    return DC + 1 + nearest;
  });
}

export class Gradients {
  /** By mode: the strength of the edges along it, above the block and left of it. */
  readonly above = new Int32Array(MODE_COUNT);
  readonly left = new Int32Array(MODE_COUNT);
  private readonly tables: (Uint8Array[] | undefined)[] = new Array(64).fill(undefined);

  collect(block: Block): void {
    const { x, y } = block;
    const { above, left } = this;
    const shape = shapeIndex(block);
    this.tables[shape] ??= [modesBySlope(block, true), modesBySlope(block, false)];
    for (let mode = 0; mode < MODE_COUNT; mode++) above[mode] = left[mode] = 0;
    if (block.isAvailable(x, y - 1)) this.collectSide(block, true, this.tables[shape][0]);
    if (block.isAvailable(x - 1, y)) this.collectSide(block, false, this.tables[shape][1]);
  }

  /** Sobel's operator, centred on the second of three lines. */
  private collectSide(block: Block, isAbove: boolean, modes: Uint8Array): void {
    const near = block.line(0).samples;
    const far = block.line(2).samples;
    const { samples: middle, corner } = block.line(1);
    const histogram = isAbove ? this.above : this.left;
    const step = isAbove ? 1 : -1;
    const length = (isAbove ? block.width : block.height) + RUN;
    // Each line further out starts one place further from its corner.
    for (let i = 0, at = corner + 2 * step; i < length; i++, at += step) {
      const before = at - step;
      const after = at + step;
      const along = near[at] - near[before - step] + 2 * (middle[after] - middle[before]) + far[after + step] - far[at];
      const inward = near[before - step] + 2 * near[before] + near[at] - far[at] - 2 * far[after] - far[after + step];
      const gx = isAbove ? along : inward;
      const gy = isAbove ? inward : along;
      if ((gx | gy) === 0) continue;
      const isSteep = Math.abs(gx) >= Math.abs(gy);
      const halves = (isSteep ? (64 * gy) / gx : (64 * gx) / gy) | 0;
      histogram[modes[(isSteep ? 32 : SLOPES + 32) + ((halves + (halves > 0 ? 1 : 0)) >> 1)]] +=
        Math.abs(gx) + Math.abs(gy);
    }
  }
}

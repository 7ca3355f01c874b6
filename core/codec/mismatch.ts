import type { Picture } from '../picture/picture.js';
import type { CodecConfig } from './setup.js';
import type { TracedBlock } from './trace.js';

/** A sample, by its place in its plane, at which two pictures differ. */
export interface Difference {
  readonly plane: number;
  readonly x: number;
  readonly y: number;
  readonly expected: number;
  readonly actual: number;
}

export interface BlockDifference extends Difference {
  readonly block: TracedBlock;
  /** The block's luma position and size, shifted right by this, are the plane's. */
  readonly shift: number;
}

/**
 * The codec with which to look for a difference. It makes the same blocks, since they are predicted from unfiltered
 * samples, but no filter carries a difference back into the blocks before the one that made it.
 */
export function withoutLoopFilters(codec: CodecConfig): CodecConfig {
  return { ...codec, loopFilters: [] };
}

/** The first block, in coding order, in which two pictures differ. */
export function firstDifferingBlock(
  blocks: readonly TracedBlock[],
  expected: Picture,
  actual: Picture,
  isSubsampled: boolean,
): BlockDifference | undefined {
  for (const block of blocks) {
    for (const plane of block.channel === 'luma' ? [0] : [1, 2]) {
      const shift = plane > 0 && isSubsampled ? 1 : 0;
      const { width, height, samples } = expected.planes[plane];
      const other = actual.planes[plane].samples;
      for (let y = block.y >> shift; y < Math.min(height, (block.y + block.height) >> shift); y++) {
        for (let x = block.x >> shift; x < Math.min(width, (block.x + block.width) >> shift); x++) {
          const at = y * width + x;
          if (samples[at] !== other[at]) return { block, shift, plane, x, y, expected: samples[at], actual: other[at] };
        }
      }
    }
  }
  return undefined;
}

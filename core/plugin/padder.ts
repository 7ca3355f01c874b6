import type { ReferenceLine } from '../kernels/line-buffer.js';
import type { Block, Direction } from './block.js';

/** The unavailable part of a segment of a line: indices from `start` up to but not including `end`. */
export interface Gap {
  readonly start: number;
  readonly end: number;
  /** Whether any sample is unavailable. */
  readonly missing: boolean;
}

/** The left, corner and above segments are missing whole or not at all; the outer two from some point outwards. */
export interface Gaps {
  readonly belowLeft: Gap;
  readonly left: Gap;
  /** On a farther line this includes the samples that lead up to the block's first row and column. */
  readonly corner: Gap;
  readonly above: Gap;
  readonly aboveRight: Gap;
  /** All five, in the line's order. */
  readonly all: readonly Gap[];
}

/** Gives a value to each unavailable reference sample. */
export interface Padder {
  /** Fills every gap. Called only when some samples are available and some not; with none, the line is mid-grey. */
  pad(line: ReferenceLine, gaps: Gaps, block: Block, direction: Direction | undefined): void;

  /**
   * Whether the padding of this block depends on this direction. Only then does `pad` get the direction, and the
   * line is padded anew for it.
   */
  usesDirection?(direction: Direction, gaps: Gaps): boolean;

  /** Set only if the samples are exactly HEVC's. */
  readonly hevc?: boolean;
}

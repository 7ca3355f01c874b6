import type { SampleBuffer } from '../kernels/heap.js';
import type { ReferenceLine } from '../kernels/line-buffer.js';
import type { Block, Direction } from './block.js';
import type { Mode } from './predictor.js';
import type { Coder } from './syntax.js';

/** A mode, ready to predict the current block from any line. */
export interface LinePrediction {
  readonly mode: Mode;
  /** The mode's fixed or derived direction. */
  readonly direction: Direction | undefined;
  fromLine(distance: number, out: SampleBuffer): void;
  /** Predicts from a changed copy of one of the block's lines; see `kernels.createLineCopier`. */
  fromOwnLine(line: ReferenceLine, out: SampleBuffer): void;
}

/** Decides which rows and columns are read, and how they are chosen or combined. An empty object reads the nearest. */
export interface ReferenceLines {
  /** Names of the ways to use the lines; a choice's number is its index here. Chroma always has choice 0. */
  readonly choices?: readonly string[];

  /** Writes the block's prediction for a choice. */
  predict?(choice: number, block: Block, prediction: LinePrediction, out: SampleBuffer): void;

  /** The choices open to a luma region, given its mode and whether that was in the likely list. By default all. */
  offers?(block: Block, mode: Mode, isLikely: boolean): readonly number[];

  /** Codes the choice when several are offered, in place of the default adaptive index. */
  code?(coder: Coder, block: Block, offered: readonly number[], choice: number): number;

  /**
   * With this, the choice of a listed mode is coded before the mode, in place of `code`. A choice other than 0 then
   * implies a likely mode that offers it. Choice 0 must read the nearest line and no other, and is the only one for
   * any other mode.
   */
  codeFirst?(coder: Coder, block: Block, choice: number): number;

  /** Generates a padded line's overhang, the samples past its range. They repeat the range's ends beforehand. */
  extend?(line: ReferenceLine, block: Block): void;

  /** Set only if the samples are exactly HEVC's. */
  readonly hevc?: boolean;
}

import type { SampleBuffer } from '../kernels/heap.js';
import type { ScoreBatch } from '../kernels/kernels.js';
import type { ReferenceLine } from '../kernels/line-buffer.js';
import type { Block, Channel, Direction } from './block.js';
import type { Coder } from './syntax.js';

export interface Mode {
  readonly name: string;
  /** A fixed direction orders the mode among the others, and picks the coefficient scan. */
  readonly direction?: Direction;
  /** The place that a listed mode takes in the lists of likely and of chroma modes. */
  readonly role?: 'planar' | 'dc';
}

/** A set of modes and their samples. A mode's number is its index in `modes`. */
export interface Predictor {
  readonly modes: readonly Mode[];

  /** Writes every sample of the block to `out`, row after row, within the range of the bit depth. */
  predict(mode: number, block: Block, line: ReferenceLine, out: SampleBuffer): void;

  /**
   * Listed modes of all predictors share one code: an index into a list of likely modes, or a remainder. A listed
   * mode must be able to predict any block. Otherwise, the default, the predictor gets a flag of its own.
   */
  readonly listed?: boolean;

  /** The length of the list of likely modes; the longest that any predictor asks for is used. Default 3. */
  readonly likelyModes?: 3 | 6;

  /**
   * The modes that may be signalled for a region of this size in luma samples, up to 64; asked once for each size.
   * By default all are, except that a predictor with its own flag offers none for chroma. A region may be split into
   * smaller blocks, each predicted with its mode.
   */
  offers?(width: number, height: number, channel: Channel): readonly number[];

  /** For a predictor with its own flag: false withholds the flag from a region, judged by its first block. */
  applies?(block: Block): boolean;

  /** For a predictor with its own flag: codes which offered mode is used, in place of the default index. */
  code?(coder: Coder, block: Block, offered: readonly number[], mode: number): number;

  /** A direction that the decoder derives for itself. Neighbours and chroma then inherit the nearest listed mode. */
  direction?(mode: number, block: Block): Direction | undefined;

  /**
   * A faster way to the SATD of many modes' predictions from `source`. Other plugins may derive modes from it in the
   * decoder, so it is held to the same rules as `predict`: integers only, and no change once streams exist.
   */
  score?(block: Block, line: ReferenceLine, source: SampleBuffer, batch: ScoreBatch): void;

  /** Set when `score` only approximates: the encoder then checks the best modes with `predict`. */
  readonly scoreIsEstimate?: boolean;

  /**
   * An injected predictor whose place this one takes, to build on it. The modes must be the same. `listed`,
   * `likelyModes`, `offers`, `applies`, `code` and `direction` are that predictor's, unless they are given.
   */
  readonly replaces?: Predictor;

  /** This predictor without its own treatment of the block's first row and column, for one that brings another. */
  withoutEdgeFilters?(): Predictor;

  /** Set only if modes and samples are exactly HEVC's. */
  readonly hevc?: boolean;
}

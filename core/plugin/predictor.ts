import type { SampleBuffer } from '../kernels/heap.js';
import type { ScoreBatch } from '../kernels/kernels.js';
import type { ReferenceLine } from '../kernels/line-buffer.js';
import type { Block, Channel, Direction, PlaneView } from './block.js';
import type { Effort } from './partitioner.js';
import type { Coder } from './syntax.js';
import type { TransformChoice } from './transform.js';

export interface Mode {
  readonly name: string;
  /** A fixed direction orders the mode among the others, and picks the coefficient scan. */
  readonly direction?: Direction;
  /** The place that a listed mode takes in the lists of likely and of chroma modes. */
  readonly role?: 'planar' | 'dc';
  /** For a predictor with its own flag: the prediction is the block, and not even a flag for levels is sent. */
  readonly withoutResidual?: boolean;
  /**
   * For a predictor with its own flag: the transform of all the mode's blocks, which then signal none. SATD says little
   * of what they cost, so the search takes the predictor's `score` as it is, for chroma too.
   */
  readonly transform?: TransformChoice;
  /**
   * For a mode with data: it copies the samples at `data.dx` and `data.dy`, in luma samples. Other stages may treat its
   * blocks as they would inter blocks. It is also offered to a region of several blocks.
   */
  readonly copies?: boolean;
  /** What deblocking should leave alone: the edges between two blocks with such modes, or all of the block's samples. */
  readonly filtered?: 'not between' | 'never';
  /** For a predictor with its own flag: chroma that shares the region has this mode and its data, and signals none. */
  readonly takesChroma?: boolean;
  /** For a predictor with its own flag: other chroma that repeats this luma mode gets DC. */
  readonly leavesChromaDc?: boolean;
}

/** A mode that the encoder should try, with what was found for it. The data must not be changed afterwards. */
export interface Proposal {
  readonly mode: number;
  readonly data: unknown;
}

/** What the encoder gives a predictor that searches. */
export interface SourceSearch {
  /** The original picture, one view a plane. */
  readonly source: readonly PlaneView[];
  /** Differs from one picture to the next: the key under which to keep what you derive from `source`. */
  readonly picture: number;
  readonly effort: Effort;
  /** The sum of absolute differences that one bit is worth, roughly. */
  readonly sadPerBit: number;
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
   * The modes that may be signalled for a region of this size in luma samples; asked once for each size. It is up
   * to 64, or 128 for a plugin whose `sides` go to 64.
   * By default all are, except that a predictor with its own flag offers none for chroma. A region may be split into
   * smaller blocks, each predicted with its mode.
   */
  offers?(width: number, height: number, channel: Channel): readonly number[];

  /** For a predictor with its own flag: false withholds the flag from a region, judged by its first block. */
  applies?(block: Block): boolean;

  /** Own flags are coded from the highest rank down, and within a rank in the order of the codec's list. By default 0. */
  readonly flagRank?: number;

  /** For a predictor with its own flag: codes that flag, in place of the default. */
  codeFlag?(coder: Coder, block: Block, isUsed: boolean): boolean;

  /**
   * For a predictor with its own flag: codes which offered mode is used, in place of the default index. It is not
   * called when only one is offered, so send anything else in `codeData`.
   */
  code?(coder: Coder, block: Block, offered: readonly number[], mode: number): number;

  /**
   * For a predictor with its own flag: searches the original for a region that is one block, and proposes up to eight
   * candidates. The encoder tries these and no other of its modes. For chroma, `block` is Cb's.
   */
  propose?(block: Block, search: SourceSearch): readonly Proposal[];

  /** How many of the proposals, the best by SATD, may be quantised. By default 2. */
  readonly keptProposals?: number;

  /**
   * Codes the flag, the mode and the data together, in place of `codeFlag`, `code` and `codeData`, for a syntax that
   * mixes them. Undefined stands for another predictor's mode.
   */
  codeProposal?(coder: Coder, block: Block, held: Proposal | undefined): Proposal | undefined;

  /**
   * Codes a proposal's data, always, after the mode. When reading, `data` is undefined. What it returns becomes
   * `block.data` in `predict`, and the region's `data` for later blocks.
   */
  codeData?(coder: Coder, block: Block, mode: number, data: unknown): unknown;

  /** Lets `propose` have a region of several blocks too. It is given the first. */
  readonly spansBlocks?: boolean;

  /** For a predictor with its own flag: where chroma shares its region and repeats its mode, it gets this very mode. */
  readonly leadsChroma?: boolean;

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

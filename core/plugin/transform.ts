import type { Bases } from '../kernels/bases.js';
import type { ValueBuffer } from '../kernels/heap.js';
import type { Channel, PlaneView } from './block.js';
import type { KnownMode } from './decision.js';
import type { TreeNode } from './partitioner.js';
import type { Residual, ScanKind } from './residual.js';
import type { Coder } from './syntax.js';

/** How many values `TransformBlock.shape` has. */
export const SHAPE_COUNT = 128;

/** A block of one plane whose residual is coded. The object is reused, so keep no reference to it. */
export interface TransformBlock {
  readonly plane: number;
  readonly channel: Channel;
  /** Position and size in samples of the plane. */
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  /** The same for all blocks of one channel and size: a key for tables. */
  readonly shape: number;
  /** The block's node in the transform tree, and the node where its mode is signalled. */
  readonly node: TreeNode;
  readonly region: TreeNode;
  /** The mode that predicts the block. For a chroma block, `likelyAs` is the same. */
  readonly mode: KnownMode;
  readonly likelyAs: KnownMode;
  /** The reconstruction so far; see `Block.planes`. */
  readonly planes: readonly PlaneView[];
  /** On the scale of 8-bit samples: add 6 for each further bit to get the standards' Qp′. */
  readonly qp: number;
  /** The block's transform. One that is signalled after the levels is not known while they are coded. */
  readonly transform: TransformChoice;
  /** How far the levels go: positions in coding order up to the last that is not 0. Without levels it is 0. */
  readonly count: number;
  /** How the block's first 4×4 levels are ordered. */
  readonly scan: ScanKind;
  /** For `admits`: whether any level lies `side` or more columns or rows from the first. */
  reaches(side: number): boolean;
}

/**
 * One way to transform a block; make each once. Coefficients lie row after row. They are those of an orthonormal
 * transform times 2^(15 − bit depth) ÷ √area, which is what matrices scaled to 64 × √size give.
 */
export interface TransformChoice {
  readonly name: string;
  /** The transforms of the rows and of the columns. Without them, `forward` and `inverse` work on the residual itself. */
  readonly across?: Bases;
  readonly down?: Bases;
  /** A stage after those, in place: a secondary transform, or a whole one that is not separable. */
  forward?(block: TransformBlock, values: ValueBuffer): void;
  inverse?(block: TransformBlock, values: ValueBuffer): void;
  /** It leaves the residual as samples. The search tries it on the finalists alone, since it seldom changes the mode. */
  readonly skips?: boolean;
  /** Codes this choice's levels in place of the codec's residual plugin. */
  readonly residual?: Residual;
}

/** Changes the residuals of a block's two chroma planes, in place, before their transform and after its inverse. */
export interface ResidualMap {
  readonly name: string;
  forward(block: TransformBlock, cb: ValueBuffer, cr: ValueBuffer): void;
  inverse(block: TransformBlock, cb: ValueBuffer, cr: ValueBuffer): void;
  /** The squared error that `inverse` makes of one unit of it. By default 1. */
  readonly errorGain?: number;
}

/** A signalled map that leaves one residual, in plane `carrier`, from which `inverse` makes both. */
export interface JointMap extends ResidualMap {
  readonly carrier: 1 | 2;
  /** The flags that say which planes have levels, as in `Decision.coded`: 2, 4 or 6. No two maps have the same. */
  readonly coded: number;
  /** Set it to withhold the map from blocks whose mode `copies`. */
  readonly notForCopies?: boolean;
  /** In place of the carrier's QP. */
  readonly qp?: number;
}

/** Which transforms a block is offered, and their syntax. A block has one transform, implied or signalled. */
export interface Transform {
  /** The transform of a block that signals none. The last plugin to give one decides, so the first must always do. */
  implies?(block: TransformBlock): TransformChoice | undefined;

  /** Set if `implies` passes over some blocks. A codec that lists the plugin first is then refused before any coding. */
  readonly impliesForSome?: boolean;

  /** What a block with levels may signal. Plugins are asked in order, until one's choice is taken. */
  offers?(block: TransformBlock): readonly TransformChoice[];

  /** Set it if every choice that is offered `skips`, to spare the search from asking early. */
  readonly onlySkips?: boolean;

  /**
   * Set it if the first choice that is offered is a skip that will often be taken, as in text. The search then picks
   * luma modes for it, rather than trying it on the finalists alone.
   */
  readonly picksModes?: boolean;

  /**
   * With this, the choice is signalled after the levels, and only if they allow it. It is then signalled once for
   * `blocks`, which the base groups: it holds for the luma blocks among them, or for all if none is luma.
   */
  admits?(blocks: readonly TransformBlock[]): boolean;

  /** Codes the choice, or undefined for none of them, in place of the default adaptive index. */
  code?(
    coder: Coder,
    block: TransformBlock,
    offered: readonly TransformChoice[],
    chosen: TransformChoice | undefined,
  ): TransformChoice | undefined;

  /** A map that the chroma blocks get without a signal. It comes before a joint one. `block` is Cb's. */
  impliesMap?(block: TransformBlock): ResidualMap | undefined;

  /** Maps that are signalled. One flag follows the planes' own flags, and those say which map it is. */
  readonly jointMaps?: readonly JointMap[];

  /** Codes that flag, in place of the default. */
  codeIsJoint?(coder: Coder, map: JointMap, isJoint: boolean): boolean;
}

import type { VideoFormat } from '../picture/picture.js';
import type { KnownMode } from './decision.js';
import type { PluginKind, PluginProducts } from './kinds.js';
import type { EffortLimits } from './limits.js';
import type { Partitioner, TreeNode } from './partitioner.js';
import type { Settings } from './settings.js';
import type { StreamFormat, StreamWriter } from './stream.js';

/** A plugin of a codec, created. */
export interface UsedPlugin<Kind extends PluginKind = PluginKind> {
  readonly kind: Kind;
  readonly name: string;
  readonly options: Readonly<Record<string, unknown>>;
  readonly builtIn: boolean;
  readonly product: PluginProducts[Kind];
}

/** How the pictures are divided. */
export interface Layout {
  /** The coded size in luma samples: the visible one, extended to whole smallest units. */
  readonly width: number;
  readonly height: number;
  readonly visibleWidth: number;
  readonly visibleHeight: number;
  readonly ctuSize: number;
  readonly ctusWide: number;
  readonly ctuCount: number;
}

/** A codec as its base sees it, to write its headers. */
export interface CodecParts {
  readonly format: VideoFormat;
  readonly layout: Layout;
  readonly partitioner: Partitioner;
  /** In the order of the codec's keys and lists, without those that a setting switches off. */
  readonly plugins: readonly UsedPlugin[];
}

/**
 * The pieces of a unit's syntax. Each one writes or reads, and does nothing at a node that it does not concern, so a
 * base need only put them in order.
 */
export interface UnitSteps {
  /**
   * Whether no mode's syntax in this picture depends on samples. Only then may a mode be coded before the blocks of the
   * regions ahead of it are finished.
   */
  readonly areModesBlind: boolean;
  /** The node's split. Its children exist afterwards. At a region that may have strips, its luma mode must come first. */
  split(node: TreeNode): void;
  /** The luma mode, with its lines, strips and data. Under inheritance `'leaves'`, the split must come first. */
  lumaMode(node: TreeNode): void;
  /** For blind modes: of several regions, first whether each mode is likely, then the rest of each. */
  lumaModes(nodes: readonly TreeNode[]): void;
  chromaMode(node: TreeNode): void;
  /** The flags that say whether the luma block, and the two chroma planes, have levels. */
  lumaFlag(node: TreeNode): void;
  chromaFlags(node: TreeNode): void;
  /** Whether the chroma residuals are joint. */
  chromaMap(node: TreeNode): void;
  /** The node's luma block, or its two chroma blocks: transforms that are signalled before the levels, and the levels. */
  lumaBlock(node: TreeNode): void;
  chromaBlocks(node: TreeNode): void;
  /** Codes the transform that follows the levels of the blocks since the last call. The decoder then reconstructs them. */
  finishBlocks(): void;
}

/** The context of a flag that is not sent, because the block must have levels. */
export const MUST_HAVE_LEVELS = -1;

/** A standard: the order of a unit's syntax, and its headers. */
export interface Base {
  /** The QPs of Y, Cb and Cr, and optionally of a joint chroma residual. */
  readonly planeQps: readonly number[];
  /** By plane, the squared error that one bit is worth. By default 0.57 × 2^((QP − 12) ÷ 3) for 8-bit samples. */
  readonly lambdas?: readonly number[];
  /** How widely the encoder searches. */
  readonly limits: EffortLimits;
  /** Whether `finishBlocks` comes once for all blocks of a region, rather than after each luma block or chroma pair. */
  readonly groupsRegions: boolean;

  /**
   * The context of the flag that says whether a plane has levels at a node, or `MUST_HAVE_LEVELS`. `mode` is the one
   * that predicts the plane there, if that has a flag of its own.
   */
  codedContext(node: TreeNode, plane: number, mode?: KnownMode): number;
  /** Whether a node with chroma sends that flag for a chroma plane. */
  sendsChromaFlag(node: TreeNode, plane: number): boolean;
  /** Codes a transform tree, from its root. */
  codeUnit(root: TreeNode, steps: UnitSteps): void;

  createWriter(codec: CodecParts): StreamWriter;
}

/** What is known of a base before any codec is made. */
export interface Standard {
  readonly maxQp: number;
  /** A value for every plugin key but `base`. Streams rely on them, so they never change. */
  defaults(settings: Settings): Record<string, unknown>;
  readonly stream: StreamFormat;
}

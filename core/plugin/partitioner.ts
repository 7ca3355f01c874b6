import type { PlaneView } from './block.js';
import type { Mode } from './predictor.js';
import type { Coder } from './syntax.js';

export type Effort = 'fast' | 'standard' | 'thorough';

/** One way to divide a node. Splits are compared by identity: make each once. */
export interface Split {
  readonly name: string;
  /**
   * x, y, width and height of each part, as fractions of the node, in coding order. The parts tile the node, each
   * comes after those above it and left of it, and each side ends up a power of two from 4.
   */
  readonly parts: readonly (readonly [number, number, number, number])[];
}

export const NO_SPLIT: Split = { name: 'none', parts: [] };

export const QUAD_SPLIT: Split = {
  name: 'quad',
  parts: [
    [0, 0, 0.5, 0.5],
    [0.5, 0, 0.5, 0.5],
    [0, 0.5, 0.5, 0.5],
    [0.5, 0.5, 0.5, 0.5],
  ],
};

/**
 * Where a unit's luma modes are signalled: once for the whole unit, once for each child of its transform tree's
 * root (which must then split), or once for each transform leaf.
 */
export type Inheritance = 'unit' | 'children' | 'leaves';

/** A node of the prediction tree, whose leaves are units, or of a unit's transform tree. */
export interface TreeNode {
  /** Position and size in luma samples. */
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  /** Splits since the root of this node's tree. */
  readonly depth: number;
  /** The parent of a transform tree's root is its unit. */
  readonly parent: TreeNode | undefined;
  /** The split that made this node, `NO_SPLIT` for a root, and which of its parts this is. */
  readonly madeBy: Split;
  readonly index: number;
  /** A node loses its chroma to its parent when chroma blocks would be narrower than 4. */
  readonly hasLuma: boolean;
  readonly hasChroma: boolean;
  /** Whether the node passes the picture's edge; if so it must split. Parts wholly outside are dropped. */
  readonly crossesRight: boolean;
  readonly crossesBottom: boolean;
  /** In a transform tree, the unit's inheritance. */
  readonly inheritance: Inheritance;
  /** Height of the unit left of the node's first sample, and width of the one above it; 0 if unavailable. */
  leftHeight(): number;
  aboveWidth(): number;
}

/** What the encoder knows of a node before it tries another option. Costs are bits plus distortion in bits' worth. */
export interface SearchProgress<Option> {
  readonly effort: Effort;
  readonly qp: number;
  /** The original luma samples, valid within the node. */
  readonly source: PlaneView;
  /** The best option so far. */
  readonly best: Option;
  /** The cost of an option: Infinity if it is untried, or was given up as too dear. */
  costOf(option: Option): number;
  /** Whether the best option so far has any coefficient. */
  readonly hasResidual: boolean;
  /** How many leaves of this node's tree the best option so far has. */
  readonly leafCount: number;
  /** The luma mode at the node's first sample under the best option so far. */
  readonly mode: Mode | undefined;
}

/** One decision of a tree: its legal options, their syntax, and which are worth trying. */
export interface TreeRule<Option> {
  /** At least one option. The encoder tries them in this order. */
  offers(node: TreeNode): readonly Option[];
  /** Codes the chosen option when several are offered, in place of the default adaptive index. */
  code?(coder: Coder, node: TreeNode, offered: readonly Option[], chosen: Option): Option;
  /** Asked once another option has succeeded; true skips this one. It affects speed and quality, never decoding. */
  prune?(node: TreeNode, option: Option, progress: SearchProgress<Option>): boolean;
}

export interface Partitioner {
  readonly ctuSize: 16 | 32 | 64;
  /** The picture is extended to a multiple of this. */
  readonly minSize: 8 | 16 | 32 | 64;
  /** Splits of the prediction tree. */
  readonly units: TreeRule<Split>;
  /** Splits of the transform tree, whose leaves are at most 32 a side. By default only larger units split. */
  readonly transforms?: TreeRule<Split>;
  /** By default a unit has one mode. */
  readonly inheritance?: TreeRule<Inheritance>;
  /** Give each coding tree unit a second prediction tree for chroma. */
  readonly separateChroma?: boolean;
  /** Set only if trees and syntax are exactly HEVC's with these parameters of its sequence header. */
  readonly hevc?: { readonly maxTransformSize: number; readonly transformDepth: number };
}

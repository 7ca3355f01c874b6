import type { Channel, PlaneView } from './block.js';
import type { Decision } from './decision.js';
import type { Sides } from './definition.js';
import type { Mode } from './predictor.js';
import type { Coder } from './syntax.js';

export type Effort = 'fast' | 'standard' | 'thorough';

/** One way to divide a node. Splits are compared by identity: make each once. */
export interface Split {
  readonly name: string;
  /**
   * x, y, width and height of each part, as fractions of the node, in coding order. The parts tile the node, each
   * comes after those above it and left of it, and each side ends up a power of two from 4 (for strips, from 1).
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
export interface TreeNode extends Decision {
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
  /** The parts of the node's split, those outside the picture too. */
  readonly children: readonly TreeNode[];
  /** Whether the chroma of this area is coded here rather than in the children. It follows from the split. */
  readonly keepsChroma: boolean;
  /** Whether the node is one of a region's strips. */
  readonly isStrip: boolean;
  /**
   * The unit (CU) at a luma position, and the region there: the node that holds the mode. Both are undefined unless
   * that place is coded, in this slice, and no earlier than the coding tree unit above-left. Where chroma has a tree
   * of its own, or is coded after the luma of several units, all that luma counts as coded.
   */
  unitAt(x: number, y: number, channel: Channel): TreeNode | undefined;
  regionAt(x: number, y: number, channel: Channel): TreeNode | undefined;
}

/** What the encoder knows of a node before it tries another option. Costs are bits plus distortion in bits' worth. */
export interface SearchProgress<Option> {
  readonly effort: Effort;
  readonly qp: number;
  /** The original luma samples, valid within the node. */
  readonly source: PlaneView;
  /**
   * How unevenly the source's detail lies over the node: that of its busiest quarter over that of its calmest. Detail
   * worth less than a few bits hardly counts. It is 1 for a node with a side under 8.
   */
  readonly unevenness: number;
  /** The best option so far. */
  readonly best: Option;
  /** The cost of an option: Infinity if it is untried, or was given up as too dear. */
  costOf(option: Option): number;
  /** Whether the best option so far has any coefficient. */
  readonly hasResidual: boolean;
  /** How many leaves of this node's tree the best option so far has. */
  readonly leafCount: number;
  /** For a split of units: the best that was found when other splits led to this same rectangle, if any did. */
  readonly earlier: Option | undefined;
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
  readonly ctuSize: 16 | 32 | 64 | 128;
  /** The picture is extended to a multiple of this. */
  readonly minSize: 8 | 16 | 32 | 64;
  /** The shortest and the longest side of its blocks, in any plane; by default 4 and 32. The longest is 32 or 64. */
  readonly blockSides?: Sides;
  /** Splits of the prediction tree. */
  readonly units: TreeRule<Split>;
  /** Splits of the transform tree, whose leaves are blocks. By default only units that are too large for one split. */
  readonly transforms?: TreeRule<Split>;
  /** By default a unit has one mode. */
  readonly inheritance?: TreeRule<Inheritance>;
  /**
   * Ways to cut a unit that is one block into strips (sub-partitions), whose sides may be under 4. They are signalled
   * with a listed mode on the nearest line, and each strip is predicted from those before. Offer `NO_SPLIT` first.
   */
  readonly strips?: TreeRule<Split>;
  /** Set it if no two options lead to a region of the same place and size. The search then remembers none, and is faster. */
  readonly reachesOnce?: boolean;
  /** Give chroma a prediction tree of its own, after each luma tree. Such trees start at 64×64 at most. */
  readonly separateChroma?: boolean;
  /**
   * Whether the parts of a split have chroma of their own. If not, the node codes it after them; in a chroma tree, the
   * split is dropped. By default they have, unless a chroma side would be under 4.
   */
  carriesChroma?(node: TreeNode, split: Split): boolean;
  /** The split of a transform node that has chroma alone. By default it splits only while it is too large for a block. */
  chromaTransform?(node: TreeNode): Split;
  /** Set only if trees and syntax are exactly HEVC's with these parameters of its sequence header. */
  readonly hevc?: { readonly maxTransformSize: number; readonly transformDepth: number };
}

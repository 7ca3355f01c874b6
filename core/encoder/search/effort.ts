import type { Effort, TreeNode } from '../../plugin/partitioner.js';

/** How widely the modes of a block are searched. */
export interface SearchLimits {
  /** The most directions scored in the first pass; the others are reached by halving steps around the best. */
  readonly coarseDirections: number;
  /** How many of the best directions are refined in that way. */
  readonly refined: number;
  /** How many modes are scored again by their true prediction, where the first score was an estimate. */
  readonly rescored: number;
  /** How many of those are also scored with each other choice of reference lines. */
  readonly withLines: number;
  /** How many candidates are quantised, by block area from 16 to 1024 samples... */
  readonly quantised: readonly number[];
  /** ...if their rough cost is within this factor of the best. */
  readonly margin: number;
  /** How many times as many are quantised where lines are a choice, lest one mode's choices crowd out other modes. */
  readonly lineFactor: number;
  /** How many likely modes are quantised as well, within their own margin. */
  readonly likely: number;
  readonly likelyMargin: number;
  /** How many of the quantised are coded in full, if within `finalMargin` bits of the best. */
  readonly finalists: number;
  readonly finalMargin: number;
  /** How many finalists are also coded with RDOQ leaning to fewer, and to more, levels. */
  readonly requantised: number;
  /** Whether a rectangle that was searched before starts from what was found then. */
  readonly recalls: boolean;
  /** How many candidates are tried for a region that is too large to be one block. */
  readonly spanning: number;
  /** How many chroma modes are quantised, besides that of luma and one for each predictor with its own flag. */
  readonly chroma: number;
  /** The fixed chroma modes are not looked at while the rough cost of luma's mode is under this many bits. */
  readonly chromaFloor: number;
  /** Whether chroma candidates are all coded in full, and chroma has a say in the first split of a transform tree. */
  readonly exactChroma: boolean;
  /** Transform skip is tried on a block whose levels reach this far along the scan. */
  readonly skipFrom: number;
}

const FAST: SearchLimits = {
  coarseDirections: 9,
  refined: 1,
  rescored: 3,
  withLines: 1,
  quantised: [2, 2, 2, 2, 2, 2, 2],
  margin: 1.1,
  lineFactor: 2,
  likely: 1,
  likelyMargin: 1.12,
  finalists: 1,
  finalMargin: 0,
  requantised: 0,
  recalls: true,
  spanning: 1,
  chroma: 1,
  chromaFloor: 120,
  exactChroma: false,
  skipFrom: 15,
};

const STANDARD: SearchLimits = {
  ...FAST,
  coarseDirections: 33,
  refined: 3,
  rescored: 10,
  withLines: 10,
  quantised: [6, 6, 6, 4, 3, 3, 3],
  margin: 1.3,
  lineFactor: 3,
  likely: 2,
  likelyMargin: 1.5,
  finalists: 3,
  finalMargin: 3,
  spanning: 2,
  chroma: 2,
  chromaFloor: 6,
  skipFrom: 1,
};

/** There are many times more rectangles than squares to try. */
const STANDARD_RECTANGLES: SearchLimits = {
  ...STANDARD,
  coarseDirections: 17,
  refined: 2,
  rescored: 4,
  withLines: 3,
  quantised: [4, 4, 4, 3, 2, 2, 2],
  margin: 1.2,
  lineFactor: 2,
  likelyMargin: 1.3,
  chroma: 1,
};

const THOROUGH: SearchLimits = {
  coarseDirections: 33,
  refined: 6,
  rescored: 14,
  withLines: 12,
  quantised: [14, 14, 14, 12, 10, 8, 8],
  margin: 2,
  lineFactor: 2,
  likely: 3,
  likelyMargin: 3,
  finalists: 5,
  finalMargin: 8,
  requantised: 2,
  recalls: false,
  spanning: 4,
  chroma: 4,
  chromaFloor: 0,
  exactChroma: true,
  skipFrom: 0,
};

export interface EffortLimits {
  readonly square: SearchLimits;
  readonly oblong: SearchLimits;
  /**
   * A split into rectangles is first tried with its parts left whole. They may split further only if that came within
   * this factor of the cost to beat.
   */
  readonly deepenWithin: number;
  /** A node of 32 or more is not tried whole if its two neighbours' sides add up to at most this share of its width. */
  readonly crowdedAt: number;
}

export const EFFORT_LIMITS: Readonly<Record<Effort, EffortLimits>> = {
  fast: { square: FAST, oblong: FAST, deepenWithin: 1, crowdedAt: 0.75 },
  standard: { square: STANDARD, oblong: STANDARD_RECTANGLES, deepenWithin: 1.02, crowdedAt: 0 },
  thorough: { square: THOROUGH, oblong: { ...STANDARD, recalls: false }, deepenWithin: 1.15, crowdedAt: 0 },
};

export function limitsFor({ square, oblong }: EffortLimits, node: TreeNode): SearchLimits {
  return node.width === node.height ? square : oblong;
}

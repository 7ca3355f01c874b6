// Which splits the encoder does not try. The rules go by costs and by the source alone, so they favour no mode.
import { type Effort, NO_SPLIT, QUAD_SPLIT, type SearchProgress, type Split, type TreeNode } from 'intralab/plugin';
import { columnActivity } from '../multi-type/pruning.js';
import { HORIZONTAL_BINARY, isTernary, isVertical, VERTICAL_BINARY } from '../multi-type/splits.js';
import { isCut } from './rules.js';

export interface Pruning {
  /** A node that costs less than this, in bits, has too little to gain from being divided. */
  readonly cheap: number;
  /** The same for a node that is best whole and has no levels. */
  readonly cheapIfEmpty: number;
  /** A cut is not tried when the picture changes this many times more along it than across it. */
  readonly lopsided: number;
  /** Three parts are tried only if two, cut the same way, came within this factor of the best. */
  readonly ternaryWithin: number;
  /** Cuts make few units, so they are not tried where the quadtree wanted more than this many. */
  readonly finerThanCuts: number;
  /** The most cuts below a leaf of the quadtree, for luma and for chroma. */
  readonly depths: readonly [number, number];
  /** Where a rectangle was searched before: whether to try all again, none if it stayed whole, or only what won. */
  readonly again: 'all' | 'unless-whole' | 'winner';
}

export const PRUNING: Readonly<Record<Effort, Pruning>> = {
  fast: {
    cheap: 50,
    cheapIfEmpty: 200,
    lopsided: 1.5,
    ternaryWithin: 1,
    finerThanCuts: 8,
    depths: [2, 1],
    again: 'winner',
  },
  standard: {
    cheap: 30,
    cheapIfEmpty: 80,
    lopsided: 3,
    ternaryWithin: 1.03,
    finerThanCuts: 16,
    depths: [3, 3],
    again: 'winner',
  },
  thorough: {
    cheap: 12,
    cheapIfEmpty: 24,
    lopsided: 9,
    ternaryWithin: 1.25,
    finerThanCuts: 64,
    depths: [3, 3],
    again: 'all',
  },
};

function cutsAbove(node: TreeNode): number {
  return isCut(node) ? 1 + cutsAbove(node.parent as TreeNode) : 0;
}

export function prune(node: TreeNode, split: Split, progress: SearchProgress<Split>, limits: Pruning): boolean {
  const { best, earlier } = progress;
  if (split === NO_SPLIT || node.crossesRight || node.crossesBottom) return false;
  const least = progress.costOf(best);
  if (least < (best === NO_SPLIT && !progress.hasResidual ? limits.cheapIfEmpty : limits.cheap)) return true;
  if (earlier === NO_SPLIT && limits.again !== 'all') return true;
  if (earlier !== undefined && limits.again === 'winner' && split !== earlier) return true;
  if (split === QUAD_SPLIT) return false;
  if (progress.leafCount > limits.finerThanCuts || cutsAbove(node) >= limits.depths[node.hasLuma ? 0 : 1]) return true;
  const vertical = isVertical(split);
  if (isTernary(split) && split !== earlier) {
    const isHalved = !(node.index === 1 && node.madeBy === split);
    if (isHalved && progress.costOf(vertical ? VERTICAL_BINARY : HORIZONTAL_BINARY) > least * limits.ternaryWithin)
      return true;
  }
  if (!node.hasLuma) return false;
  const activity = columnActivity(node, progress.source);
  return (vertical ? 1 / activity : activity) > limits.lopsided;
}

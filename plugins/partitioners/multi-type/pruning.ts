import { NO_SPLIT, type PlaneView, QUAD_SPLIT, type SearchProgress, type Split, type TreeNode } from 'intralab/plugin';
import { HORIZONTAL_BINARY, isTernary, isVertical, VERTICAL_BINARY } from './splits.js';

/** A cut is not tried when the picture changes this many times more along it than across it. */
const LOPSIDED = { fast: 1.3, standard: 3 };
/** A node that costs less than this, in bits, has too little to gain from being divided. */
const CHEAP = { fast: 60, standard: 30 };
/** Cuts make few units, so they are not tried where the quadtree wanted more than this many. */
const FINER_THAN_CUTS = { fast: 10, standard: 20 };

/** How much more the picture changes from column to column than from row to row. */
export function columnActivity({ x, y, width, height }: TreeNode, { samples, origin, stride }: PlaneView): number {
  let across = 1;
  let down = 1;
  for (let row = 0; row < height - 1; row += 2) {
    for (let at = origin + (y + row) * stride + x, end = at + width - 1; at < end; at++) {
      across += Math.abs(samples[at + 1] - samples[at]);
      down += Math.abs(samples[at + stride] - samples[at]);
    }
  }
  return across / down;
}

export function prune(node: TreeNode, split: Split, progress: SearchProgress<Split>): boolean {
  const { effort, best, leafCount } = progress;
  // Only the largest unit is tried after its parts.
  if (split === NO_SPLIT) return effort !== 'thorough' && leafCount > 4;
  if (best === NO_SPLIT && !progress.hasResidual) return true;
  if (effort === 'thorough') return false;
  if (progress.costOf(best) < CHEAP[effort]) return true;
  if (split === QUAD_SPLIT) return false;
  if (leafCount > FINER_THAN_CUTS[effort]) return true;
  const vertical = isVertical(split);
  if (effort === 'fast' && isTernary(split) && best !== (vertical ? VERTICAL_BINARY : HORIZONTAL_BINARY)) return true;
  if (!node.hasLuma) return false;
  const activity = columnActivity(node, progress.source);
  return (vertical ? 1 / activity : activity) > LOPSIDED[effort];
}

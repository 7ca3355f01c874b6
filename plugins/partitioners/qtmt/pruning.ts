import { NO_SPLIT, QUAD_SPLIT, type SearchProgress, type Split, type TreeNode } from 'intralab/plugin';
import { HORIZONTAL_BINARY, isTernary, isVertical, VERTICAL_BINARY } from '../multi-type/splits.js';

export function prune(_node: TreeNode, split: Split, progress: SearchProgress<Split>): boolean {
  const { effort, best } = progress;
  if (split === NO_SPLIT) return false;
  if (best === NO_SPLIT && !progress.hasResidual) return true;
  if (effort === 'thorough' || split === QUAD_SPLIT) return false;
  // Three parts seldom win where two, cut the same way, did not.
  return isTernary(split) && best !== (isVertical(split) ? VERTICAL_BINARY : HORIZONTAL_BINARY);
}

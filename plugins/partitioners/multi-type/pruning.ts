import { NO_SPLIT, type PlaneView, QUAD_SPLIT, type SearchProgress, type Split, type TreeNode } from 'intralab/plugin';
import { HORIZONTAL_BINARY, isTernary, isVertical, VERTICAL_BINARY } from './splits.js';

/** How much more the picture changes from column to column than from row to row. */
function columnActivity({ x, y, width, height }: TreeNode, { samples, origin, stride }: PlaneView): number {
  let across = 1;
  let down = 1;
  for (let row = 0; row < height - 1; row++) {
    for (let at = origin + (y + row) * stride + x, end = at + width - 1; at < end; at++) {
      across += Math.abs(samples[at + 1] - samples[at]);
      down += Math.abs(samples[at + stride] - samples[at]);
    }
  }
  return across / down;
}

export function prune(node: TreeNode, split: Split, progress: SearchProgress<Split>): boolean {
  const { effort } = progress;
  if (split === NO_SPLIT) return effort !== 'thorough' && progress.leafCount > 4;
  if (!progress.hasResidual && progress.best === NO_SPLIT) return true;
  if (split === QUAD_SPLIT || effort === 'thorough') return false;
  const vertical = isVertical(split);
  if (isTernary(split)) {
    const along = progress.costOf(vertical ? VERTICAL_BINARY : HORIZONTAL_BINARY);
    if (along > progress.costOf(progress.best) * 1.02) return true;
  }
  if (!node.hasLuma) return false;
  const activity = columnActivity(node, progress.source);
  return (vertical ? 1 / activity : activity) > 1.5;
}

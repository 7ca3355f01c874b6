// H.266 8.4.4. With two trees, chroma may follow luma only where both divide their 64×64 root so that a decoder can work
// through it in quarters of 32×32.
import { NO_SPLIT, QUAD_SPLIT, type Split, type TreeNode } from 'intralab/plugin';
import { HORIZONTAL_BINARY, VERTICAL_BINARY } from '../../partitioners/multi-type/splits.js';

const ROOT_SIDE = 64;

/** The split that made the node's ancestor at a depth of its prediction tree; none if the unit is above that depth. */
function splitInto(unit: TreeNode, depth: number): Split {
  let node = unit;
  while (node.depth > depth) node = node.parent as TreeNode;
  return node.depth === depth ? node.madeBy : NO_SPLIT;
}

export function mayFollowLuma(region: TreeNode): boolean {
  if (region.hasLuma) return true;
  const unit = region.parent as TreeNode;
  let root = unit;
  while (root.parent !== undefined && root.parent.width <= ROOT_SIDE && root.parent.height <= ROOT_SIDE)
    root = root.parent;
  if (root.hasLuma || root.width < ROOT_SIDE) return true;

  const first = splitInto(unit, root.depth + 1);
  if (first === HORIZONTAL_BINARY) {
    const second = splitInto(unit, root.depth + 2);
    if (second !== NO_SPLIT && second !== VERTICAL_BINARY) return false;
  } else if (first !== NO_SPLIT && first !== QUAD_SPLIT) {
    return false;
  }
  const lumaSplit = splitInto(region.unitAt(root.x, root.y, 'luma') as TreeNode, root.depth + 1);
  if (lumaSplit !== NO_SPLIT) return lumaSplit === QUAD_SPLIT;
  return region.regionAt(root.x, root.y, 'luma')?.strips === NO_SPLIT;
}

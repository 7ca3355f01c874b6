import type { TreeNode } from 'intralab/plugin';

/** How many of the two neighbours are smaller than the node along the side they share. */
export function smallerNeighbours(node: TreeNode): number {
  const left = node.leftHeight();
  const above = node.aboveWidth();
  return (left > 0 && left < node.height ? 1 : 0) + (above > 0 && above < node.width ? 1 : 0);
}

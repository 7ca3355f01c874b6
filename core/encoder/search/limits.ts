import type { EffortLimits, SearchLimits } from '../../plugin/limits.js';
import type { TreeNode } from '../../plugin/partitioner.js';

export function limitsFor({ square, oblong }: EffortLimits, node: TreeNode): SearchLimits {
  return node.width === node.height ? square : oblong;
}

/** What a split may have cost up to and with a part, if it is still to keep within its budget. */
export function allowance(budget: number, part: TreeNode, areaLeft: number, leastShare: number): number {
  const { width, height } = part.parent as TreeNode;
  return budget * (1 - (leastShare * areaLeft) / (width * height));
}

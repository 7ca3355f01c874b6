import type { EffortLimits, SearchLimits } from '../../plugin/limits.js';
import type { TreeNode } from '../../plugin/partitioner.js';

export function limitsFor({ square, oblong }: EffortLimits, node: TreeNode): SearchLimits {
  return node.width === node.height ? square : oblong;
}

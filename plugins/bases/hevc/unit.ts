// The order of a unit's syntax, H.265 7.3.8.5 to 7.3.8.10.
import type { TreeNode, UnitSteps } from 'intralab/plugin';

function codeTransformTree(node: TreeNode, steps: UnitSteps, hasModes: boolean): void {
  const leavesHaveModes = node.inheritance === 'leaves';
  if (!hasModes && !leavesHaveModes) steps.lumaMode(node);
  if (!hasModes) steps.chromaMode(node);
  steps.split(node);
  steps.chromaFlags(node);
  for (const child of node.children) codeTransformTree(child, steps, hasModes);
  if (leavesHaveModes) steps.lumaMode(node);
  steps.lumaFlag(node);
  steps.lumaBlock(node);
  steps.finishBlocks();
  if (!node.keepsChroma) return;
  steps.chromaMap(node);
  steps.chromaBlocks(node);
  steps.finishBlocks();
}

/**
 * HEVC sends all four modes of an NxN unit before any residual. Where a mode's syntax may depend on the samples around
 * it, each is sent just before its block instead.
 */
export function codeUnit(root: TreeNode, steps: UnitSteps): void {
  const sendsModesAhead = steps.areModesBlind && root.inheritance === 'children';
  if (sendsModesAhead) {
    steps.split(root);
    steps.lumaModes(root.children);
    steps.chromaMode(root);
    for (const child of root.children) steps.chromaMode(child);
  }
  codeTransformTree(root, steps, sendsModesAhead);
}

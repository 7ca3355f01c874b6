// The order of a unit's syntax (H.266 7.3.11.5 to 7.3.11.10), and the contexts of its flags for levels.
import { type Base, MUST_HAVE_LEVELS, NO_SPLIT, type Syntax, type TreeNode, type UnitSteps } from 'intralab/plugin';
import { vvcContexts } from '../../vvc-contexts.js';

const CHROMA_FLAGS = 6;

/** A luma block, with the chroma of `owner` if that is not undefined. */
function codeBlocks(node: TreeNode, owner: TreeNode | undefined, steps: UnitSteps): void {
  if (owner) steps.chromaFlags(owner);
  steps.lumaFlag(node);
  if (owner) steps.chromaMap(owner);
  steps.lumaBlock(node);
  if (owner) steps.chromaBlocks(owner);
}

/** In H.266 the root is the only region. Another partitioner's regions each send their mode before their blocks. */
export function codeUnit(node: TreeNode, steps: UnitSteps): void {
  const { inheritance, depth } = node;
  if (inheritance === 'leaves') steps.split(node);
  steps.lumaMode(node);
  steps.chromaMode(node);
  steps.split(node);
  const { children } = node;
  const owner = node.keepsChroma ? node : undefined;
  if (node.strips !== NO_SPLIT) {
    // Chroma stays whole, and comes with the last strip.
    for (const strip of children) codeBlocks(strip, strip.index === children.length - 1 ? owner : undefined, steps);
  } else {
    for (const child of children) codeUnit(child, steps);
    codeBlocks(node, owner, steps);
  }
  if (inheritance === 'leaves' || depth <= (inheritance === 'unit' ? 0 : 1)) steps.finishBlocks();
}

export function createCodedContext(syntax: Syntax, qp: number): Base['codedContext'] {
  const differences = syntax.contexts(vvcContexts(qp, [12, 21, 36], [1, 0, 0]));
  const luma = syntax.contexts(vvcContexts(qp, [15], [5]));
  const strip = syntax.contexts(vvcContexts(qp, [5, 7], [8, 9]));
  const cb = syntax.contexts(vvcContexts(qp, [12], [5]));
  const cr = syntax.contexts(vvcContexts(qp, [33, 28], [2, 1]));
  return (node, plane, mode) => {
    if (mode?.plugin === 'bdpcm') return differences + plane;
    if (plane > 0) return plane === 1 ? cb : cr + ((node.coded >> 1) & 1);
    // A copy that is one block has said that it has a residual, which must be in luma unless it is in chroma.
    if (mode?.plugin === 'block-copy' && node.depth === 0 && (node.coded & CHROMA_FLAGS) === 0) return MUST_HAVE_LEVELS;
    if (!node.isStrip) return luma;
    const { index } = node;
    const strips = (node.parent as TreeNode).children;
    let earlier = 0;
    for (let i = 0; i < index; i++) earlier = 2 * earlier + (strips[i].coded & 1);
    return earlier === 0 && index === strips.length - 1 ? MUST_HAVE_LEVELS : strip + (earlier & 1);
  };
}

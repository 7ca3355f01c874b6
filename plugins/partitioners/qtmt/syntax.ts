// The four flags of a split, H.266 7.3.11.4, and their contexts, 9.3.4.2.2 and 9.3.4.2.3.
import {
  type Coder,
  type FlagElement,
  NO_SPLIT,
  QUAD_SPLIT,
  type Split,
  type Syntax,
  type TreeNode,
} from 'intralab/plugin';
import { vvcContexts } from '../../vvc-contexts.js';
import { smallerNeighbours } from '../multi-type/neighbours.js';
import {
  HORIZONTAL_BINARY,
  HORIZONTAL_TERNARY,
  isTernary,
  isVertical,
  VERTICAL_BINARY,
  VERTICAL_TERNARY,
} from '../multi-type/splits.js';
import { isCut } from './rules.js';

/** 1 if the quadtree went deeper at (x, y) than the node is. */
function hasFinerQuadtree(node: TreeNode, x: number, y: number): number {
  let leaf = node.unitAt(x, y, node.hasLuma ? 'luma' : 'chroma');
  while (leaf !== undefined && isCut(leaf)) leaf = leaf.parent;
  return leaf !== undefined && leaf.width < node.width ? 1 : 0;
}

/** By which neighbour is cut finer, compared with the node. */
function directionContext(node: TreeNode): number {
  const left = node.leftHeight();
  const above = node.aboveWidth();
  if (left === 0 || above === 0) return 0;
  const across = (node.width / above) | 0;
  const down = (node.height / left) | 0;
  return across === down ? 0 : across < down ? 1 : 2;
}

export class SplitSyntax {
  private readonly splitFlag: FlagElement;
  private readonly quadFlag: FlagElement;
  private readonly verticalFlag: FlagElement;
  private readonly binaryFlag: FlagElement;

  constructor(
    syntax: Syntax,
    qp: number,
    private readonly ctuSize: number,
  ) {
    this.splitFlag = syntax.flag(
      vvcContexts(qp, [19, 28, 38, 27, 29, 38, 20, 30, 31], [12, 13, 8, 8, 13, 12, 5, 9, 9]),
    );
    this.quadFlag = syntax.flag(vvcContexts(qp, [27, 6, 15, 25, 19, 37], [0, 8, 8, 12, 12, 8]));
    this.verticalFlag = syntax.flag(vvcContexts(qp, [43, 42, 29, 27, 44], [9, 8, 9, 8, 5]));
    this.binaryFlag = syntax.flag(vvcContexts(qp, [36, 45, 36, 45], [12, 13, 12, 13]));
  }

  /** A flag is sent only where the offered splits leave both answers open. */
  code(coder: Coder, node: TreeNode, offered: readonly Split[], chosen: Split): Split {
    let mayStay = false;
    let quads = 0;
    let verticals = 0;
    let horizontals = 0;
    for (const split of offered) {
      if (split === NO_SPLIT) mayStay = true;
      else if (split === QUAD_SPLIT) quads++;
      else if (isVertical(split)) verticals++;
      else horizontals++;
    }
    const cuts = verticals + horizontals;
    if (mayStay) {
      const context = 3 * ((cuts + 2 * quads - 1) >> 1) + smallerNeighbours(node);
      if (!this.splitFlag.code(coder, chosen !== NO_SPLIT, context)) return NO_SPLIT;
    }
    if (cuts === 0 || (quads > 0 && this.codeIsQuad(coder, node, chosen === QUAD_SPLIT))) return QUAD_SPLIT;

    let vertical = horizontals === 0;
    if (verticals > 0 && horizontals > 0) {
      const context = verticals === horizontals ? directionContext(node) : verticals > horizontals ? 4 : 3;
      vertical = this.verticalFlag.code(coder, isVertical(chosen), context);
    }
    const binary = vertical ? VERTICAL_BINARY : HORIZONTAL_BINARY;
    const ternary = vertical ? VERTICAL_TERNARY : HORIZONTAL_TERNARY;
    if ((vertical ? verticals : horizontals) === 1) return offered.includes(binary) ? binary : ternary;
    const isDeep = isCut(node) && isCut(node.parent as TreeNode);
    return this.binaryFlag.code(coder, !isTernary(chosen), (vertical ? 2 : 0) + (isDeep ? 0 : 1)) ? binary : ternary;
  }

  private codeIsQuad(coder: Coder, node: TreeNode, isQuad: boolean): boolean {
    const finer = hasFinerQuadtree(node, node.x - 1, node.y) + hasFinerQuadtree(node, node.x, node.y - 1);
    return this.quadFlag.code(coder, isQuad, finer + (4 * node.width <= this.ctuSize ? 3 : 0));
  }
}

// A quadtree whose leaves split further in two or in three (1:2:1), either way, as in H.266. Each unit is one
// transform block. Picture edges are reached by quad splits.
import { definePartitioner, NO_SPLIT, QUAD_SPLIT, type Split, type TreeNode, z } from 'intralab/plugin';
import { smallerNeighbours } from './neighbours.js';
import { prune } from './pruning.js';
import {
  HORIZONTAL_BINARY,
  HORIZONTAL_TERNARY,
  isTernary,
  isVertical,
  VERTICAL_BINARY,
  VERTICAL_TERNARY,
} from './splits.js';

const options = z.object({
  maxDepth: z.int().min(0).max(4).default(2).describe('Binary and ternary splits below a leaf of the quadtree'),
  maxSize: z.literal([8, 16, 32]).default(32).describe('The largest node that may split in two or three'),
  minSize: z.literal([4, 8, 16]).default(4).describe('The shortest side of a unit'),
  ternary: z.boolean().default(true).describe('Allow splits in three'),
  separateChroma: z.boolean().default(true).describe('Give chroma a tree of its own'),
});

function cutsAbove(node: TreeNode): number {
  return node.madeBy === QUAD_SPLIT || node.parent === undefined ? 0 : 1 + cutsAbove(node.parent);
}

function splitsOf(node: TreeNode, { maxDepth, maxSize, minSize, ternary }: z.output<typeof options>): Split[] {
  const { width, height, madeBy } = node;
  if (node.crossesRight || node.crossesBottom) return [QUAD_SPLIT];
  if (width === 64) return [QUAD_SPLIT, NO_SPLIT];
  const cuts = cutsAbove(node);
  const splits = [NO_SPLIT];
  if (cuts === 0 && width > minSize) splits.push(QUAD_SPLIT);
  if (cuts >= maxDepth || Math.max(width, height) > maxSize) return splits;
  // Halving the middle of a ternary split along its cuts would repeat what two binary splits make.
  const middleOf = node.index === 1 ? madeBy : NO_SPLIT;
  if (height >= 2 * minSize && middleOf !== HORIZONTAL_TERNARY) splits.push(HORIZONTAL_BINARY);
  if (width >= 2 * minSize && middleOf !== VERTICAL_TERNARY) splits.push(VERTICAL_BINARY);
  if (ternary && height >= 4 * minSize) splits.push(HORIZONTAL_TERNARY);
  if (ternary && width >= 4 * minSize) splits.push(VERTICAL_TERNARY);
  return splits;
}

/** By the node's shape; for a square, by which neighbour is cut finer. */
function directionContext(node: TreeNode): number {
  if (node.width !== node.height) return node.width > node.height ? 4 : 3;
  const left = node.leftHeight();
  const above = node.aboveWidth();
  return left === 0 || above === 0 || left === above ? 0 : above < left ? 2 : 1;
}

export default definePartitioner({
  name: 'multi-type',
  version: '1',
  description: 'A quadtree, then binary and ternary splits',
  options,
  create({ options: limits, syntax }) {
    const repeat = (times: number, contexts: number[]): number[] =>
      Array.from({ length: times }, () => contexts).flat();
    const splitFlag = syntax.flag(repeat(8, [152, 154, 156]));
    const quadFlag = syntax.flag(repeat(6, [152, 153, 155]));
    const verticalFlag = syntax.flag([154, 152, 156, 153, 155]);
    const ternaryFlag = syntax.flag([153, 153, 153, 153]);
    return {
      ctuSize: 64,
      minSize: limits.minSize === 16 ? 16 : 8,
      separateChroma: limits.separateChroma,
      units: {
        offers: (node) => splitsOf(node, limits),
        // Up to four questions; one is asked only while the splits that remain differ in their answer.
        code(coder, node, offered, chosen) {
          let remaining = offered;
          const ask = (flag: typeof splitFlag, context: number, question: (split: Split) => boolean): void => {
            if (remaining.every(question) || !remaining.some(question)) return;
            const answer = flag.code(coder, question(chosen), context);
            remaining = remaining.filter((split) => question(split) === answer);
          };
          const smaller = smallerNeighbours(node);
          const area = node.width * node.height;
          const sizeClass = area >= 512 ? 2 : area >= 128 ? 1 : 0;
          const cuts = cutsAbove(node);
          const splitClass = node.hasLuma ? sizeClass + (cuts > 0 ? 3 : 0) : cuts > 0 ? 6 : 7;
          ask(splitFlag, 3 * splitClass + smaller, (split) => split !== NO_SPLIT);
          ask(quadFlag, 3 * (sizeClass + (node.hasLuma ? 0 : 3)) + smaller, (split) => split === QUAD_SPLIT);
          ask(verticalFlag, directionContext(node), isVertical);
          ask(ternaryFlag, (isVertical(remaining[0]) ? 2 : 0) + Math.min(cuts, 1), isTernary);
          return remaining[0];
        },
        prune,
      },
    };
  },
});

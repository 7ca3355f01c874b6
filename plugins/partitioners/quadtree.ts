// HEVC's two quadtrees (H.265 7.3.8.4 to 7.3.8.8). The prediction tree's leaves are the roots of transform trees, whose
// leaves inherit the mode signalled above them and are each predicted from reconstructed neighbours (US 10,432,978).
import {
  definePartitioner,
  type Inheritance,
  NO_SPLIT,
  QUAD_SPLIT,
  type SearchProgress,
  type Split,
  type TreeNode,
  z,
} from 'intralab/plugin';

const WHOLE = [NO_SPLIT];
const QUARTERS = [QUAD_SPLIT];
const WHOLE_FIRST = [NO_SPLIT, QUAD_SPLIT];
const QUARTERS_FIRST = [QUAD_SPLIT, NO_SPLIT];

const SHARED: Inheritance[] = ['unit'];
const SHARED_OR_FOUR: Inheritance[] = ['unit', 'children'];
const SHARED_OR_OWN: Inheritance[] = ['unit', 'leaves'];
const OWN: Inheritance[] = ['leaves'];

/** A block that costs less than this, in bits, has too little to gain from being divided. */
const CHEAP = 25;
/** The same at effort `fast`, by side from 4 to 64. */
const CHEAP_IF_FAST = [80, 92, 80, 200, 200];
/** So has a unit whose cost times the root of its unevenness is under this, by side from 8 to 64. */
const CALM = [70, 100, 150, 0];
/** Blocks under one mode pay where the detail is at least this uneven, by the same sides. */
const UNEVEN = [3.5, 6, 8, 0];

function sizeClass(node: TreeNode): number {
  return 28 - Math.clz32(node.width);
}

/** 1 if a neighbour exists and its side is shorter than the node's. */
function isSmaller(side: number, node: TreeNode): number {
  return side > 0 && side < node.width ? 1 : 0;
}

/** Whether the node, coded whole, is not worth dividing. */
function isSettled<Option>(node: TreeNode, progress: SearchProgress<Option>): boolean {
  const { effort } = progress;
  const cheap = effort === 'fast' ? CHEAP_IF_FAST[29 - Math.clz32(node.width)] : CHEAP;
  return effort !== 'thorough' && (!progress.hasResidual || progress.costOf(progress.best) < cheap);
}

function isUnitSettled<Option>(node: TreeNode, progress: SearchProgress<Option>): boolean {
  if (progress.effort === 'thorough') return false;
  const least = progress.costOf(progress.best);
  const calm = CALM[sizeClass(node)];
  return isSettled(node, progress) || (least < calm && least * Math.sqrt(progress.unevenness) < calm);
}

/** The largest unit is tried after its parts, and only if those stayed whole. */
function pruneUnit(node: TreeNode, split: Split, progress: SearchProgress<Split>): boolean {
  return split === QUAD_SPLIT
    ? isUnitSettled(node, progress)
    : progress.effort !== 'thorough' && progress.leafCount > 4;
}

/** Splitting under one mode gains little, so below the first level it is left to smaller units, where there are any. */
function pruneTransform(node: TreeNode, minSize: number, progress: SearchProgress<Split>): boolean {
  const { effort } = progress;
  if (isSettled(node, progress)) return true;
  if (effort === 'thorough' || node.inheritance === 'leaves' || node.width < minSize) return false;
  return effort === 'fast' || node.depth > 0 || progress.unevenness < UNEVEN[sizeClass(node)];
}

export default definePartitioner({
  name: 'quadtree',
  version: '1',
  description: "HEVC's prediction and transform quadtrees, with a choice of where modes are inherited",
  options: z.object({
    maxSize: z.literal([16, 32, 64]).default(64).describe('The largest unit: the coding tree unit'),
    minSize: z.literal([8, 16, 32, 64]).default(8).describe('The smallest unit; it may have four modes'),
    maxTransformSize: z.literal([4, 8, 16, 32]).default(32).describe('The largest transform block'),
    transformDepth: z
      .int()
      .min(0)
      .max(4)
      .default(2)
      .describe("Splits of a unit's transform tree; 0 for forced ones only"),
    inheritance: z
      .enum(['always', 'signalled', 'never'])
      .default('always')
      .describe("Whether transform leaves share their unit's mode, or a flag says so, or each has its own"),
  }),
  create({ options, syntax }) {
    const { maxSize, minSize, inheritance } = options;
    if (minSize > maxSize) throw new Error(`minSize ${minSize} is above maxSize ${maxSize}`);
    const maxTransformSize = Math.min(options.maxTransformSize, maxSize);
    const transformDepth = Math.min(options.transformDepth, 29 - Math.clz32(maxSize));
    const splitUnit = syntax.flag([139, 141, 157]);
    const splitTransform = syntax.flag([153, 138, 138]);
    const shared = syntax.flag([184, 158, 158, 158]);

    return {
      ctuSize: maxSize,
      minSize,
      reachesOnce: inheritance === 'always',
      hevc: inheritance === 'always' ? { maxTransformSize, transformDepth } : undefined,
      units: {
        offers: (node) => (node.width === minSize ? WHOLE : node.width === 64 ? QUARTERS_FIRST : WHOLE_FIRST),
        code(coder, node, _offered, chosen) {
          const context = isSmaller(node.leftHeight(), node) + isSmaller(node.aboveWidth(), node);
          return splitUnit.code(coder, chosen === QUAD_SPLIT, context) ? QUAD_SPLIT : NO_SPLIT;
        },
        prune: pruneUnit,
      },
      inheritance: {
        offers(node) {
          if (inheritance === 'never') return OWN;
          if (inheritance === 'signalled') return SHARED_OR_OWN;
          return node.width === minSize ? SHARED_OR_FOUR : SHARED;
        },
        code(coder, node, offered, chosen) {
          return offered[shared.code(coder, chosen === 'unit', node.width === minSize ? 0 : sizeClass(node)) ? 0 : 1];
        },
        prune: (node, _option, progress) => isUnitSettled(node, progress),
      },
      transforms: {
        offers(node) {
          // A unit that is not split has one mode either way, so a flag for "own modes" implies a split.
          const hasOwnModes = node.inheritance !== 'unit';
          const isImplied = hasOwnModes && inheritance !== 'never' && node.depth === 0;
          if (isImplied || node.width > maxTransformSize) return QUARTERS;
          return node.width > 4 && node.depth < transformDepth + (hasOwnModes ? 1 : 0) ? WHOLE_FIRST : WHOLE;
        },
        code: (coder, node, _offered, chosen) =>
          splitTransform.code(coder, chosen === QUAD_SPLIT, 2 - sizeClass(node)) ? QUAD_SPLIT : NO_SPLIT,
        prune: (node, _split, progress) => pruneTransform(node, minSize, progress),
      },
    };
  },
});

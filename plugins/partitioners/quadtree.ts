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

/** Large units are tried after their parts, and only if those stayed few; small ones split only if they need levels. */
function pruneUnit(node: TreeNode, split: Split, { effort, hasResidual, leafCount }: SearchProgress<Split>): boolean {
  if (effort === 'thorough') return false;
  if (split === QUAD_SPLIT) return !hasResidual;
  return leafCount > (node.width === 64 ? 4 : 16);
}

function pruneTransform(node: TreeNode, _split: Split, { effort, hasResidual }: SearchProgress<Split>): boolean {
  if (effort === 'thorough') return false;
  if (!hasResidual) return true;
  if (node.inheritance === 'leaves') return false;
  return effort === 'fast' || node.depth > 0 || node.width < 0 || node.width > 64;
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
    const sizeClass = (node: TreeNode): number => 28 - Math.clz32(node.width);

    return {
      ctuSize: maxSize,
      minSize,
      hevc: inheritance === 'always' ? { maxTransformSize, transformDepth } : undefined,
      units: {
        offers: (node) => (node.width === minSize ? WHOLE : node.width >= 64 ? QUARTERS_FIRST : WHOLE_FIRST),
        code(coder, node, _offered, chosen) {
          const isSmaller = (side: number): number => (side > 0 && side < node.width ? 1 : 0);
          const context = isSmaller(node.leftHeight()) + isSmaller(node.aboveWidth());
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
        prune: (_node, _option, { effort, hasResidual }) => effort !== 'thorough' && !hasResidual,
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
        prune: pruneTransform,
      },
    };
  },
});

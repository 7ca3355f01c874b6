// H.266's partitions (7.3.11.4): a quadtree whose leaves split further in two or in three (1:2:1), either way. Binary
// splits may also reach the picture's edge. Chroma has a tree of its own, or else stays whole where its blocks would
// get too small (the local dual tree). A unit is one block, unless it is too large for that or is cut into strips.
import { ALL_SIDES, definePartitioner, MODELS, type TreeNode } from 'intralab/plugin';
import { examples } from './learned/examples.js';
import { unitAt } from './learned/inputs.js';
import { LearnedPruner } from './learned/pruner.js';
import { options } from './options.js';
import { PRUNING, prune } from './pruning.js';
import { leavesRoomForChroma, splitsOf, transformSplits } from './rules.js';
import { createStrips } from './strips.js';
import { SplitSyntax } from './syntax.js';

export default definePartitioner({
  name: 'qtmt',
  version: '1',
  description: "H.266's quadtree with binary and ternary splits, its dual tree and its sub-partitions",
  options,
  sides: ALL_SIDES,
  examples,
  create({ options: limits, format, qp, syntax, resolve }) {
    const { ctuSize, minSize, separateChroma, subPartitions, learnedPruning } = limits;
    if (minSize > ctuSize) throw new Error(`minSize ${minSize} is larger than ctuSize ${ctuSize}`);
    const maxSize = Math.min(limits.maxTransformSize, ctuSize);
    const chromaShift = format.chroma === '420' ? 1 : 0;
    const splitSyntax = new SplitSyntax(syntax, qp, ctuSize);
    const offers = (node: TreeNode) => splitsOf(node, limits, chromaShift);
    const model =
      learnedPruning &&
      resolve(MODELS).loadForSearch(learnedPruning.model ?? new URL('pruning.model', import.meta.url));
    const learned = model && new LearnedPruner(model, learnedPruning.leastSaving, unitAt(qp, format.bitDepth), offers);
    return {
      ctuSize,
      minSize: minSize === 4 ? 8 : minSize,
      blockSides: [Math.min(subPartitions ? minSize >> 2 : minSize >> chromaShift, 4), maxSize],
      separateChroma,
      units: {
        offers,
        code: (coder, node, offered, chosen) => splitSyntax.code(coder, node, offered, chosen),
        prune: (node, split, progress) =>
          prune(node, split, progress, PRUNING[progress.effort]) || (learned?.prunes(node, split, progress) ?? false),
      },
      transforms: { offers: (node) => transformSplits(node, maxSize) },
      chromaTransform: (node) => transformSplits(node, maxSize)[0],
      carriesChroma: (node, split) => leavesRoomForChroma(node, split, chromaShift),
      strips: subPartitions ? createStrips(syntax, qp, maxSize) : undefined,
    };
  },
});

// A partitioner with rectangles, a syntax of its own, a transform tree, and a choice of where modes are signalled.
import {
  definePartitioner,
  type Inheritance,
  NO_SPLIT,
  QUAD_SPLIT,
  type Split,
  type TreeNode,
  z,
} from 'intralab/plugin';

const COLUMNS: Split = {
  name: 'columns',
  parts: [
    [0, 0, 0.5, 1],
    [0.5, 0, 0.5, 1],
  ],
};
const ROWS: Split = {
  name: 'rows',
  parts: [
    [0, 0, 1, 0.25],
    [0, 0.25, 1, 0.5],
    [0, 0.75, 1, 0.25],
  ],
};
const ONE_MODE: Inheritance[] = ['unit'];
const ONE_OR_MANY: Inheritance[] = ['unit', 'leaves'];

function unitSplits({ width, height, madeBy, crossesRight, crossesBottom }: TreeNode): Split[] {
  if (crossesRight || crossesBottom) return [QUAD_SPLIT];
  if (madeBy === COLUMNS || madeBy === ROWS || width !== height) return [NO_SPLIT];
  return width === 8 ? [NO_SPLIT, COLUMNS] : [NO_SPLIT, QUAD_SPLIT, COLUMNS, ROWS];
}

export default definePartitioner({
  name: 'released-strips',
  version: '1',
  description: 'A quadtree whose leaves may be cut into two columns or three rows',
  options: z.object({ separateChroma: z.boolean().default(false).describe('Give chroma its own tree') }),
  create({ options, syntax }) {
    const isSplit = syntax.flag([139, 154, 157]);
    const which = syntax.uniform();
    return {
      ctuSize: 32,
      minSize: 8,
      separateChroma: options.separateChroma,
      units: {
        offers: unitSplits,
        code(coder, node, offered, chosen) {
          const context = Number(node.leftHeight() < node.height) + Number(node.aboveWidth() < node.width);
          const splits = offered.filter((split) => split !== NO_SPLIT);
          if (splits.length < offered.length && !isSplit.code(coder, chosen !== NO_SPLIT, context)) return NO_SPLIT;
          return splits[which.code(coder, splits.indexOf(chosen), splits.length)];
        },
        prune: (_node, _split, progress) => !progress.hasResidual || progress.costOf(progress.best) < 20,
      },
      inheritance: {
        offers: ({ width, height }) => (width === 8 && height === 8 ? ONE_OR_MANY : ONE_MODE),
        code: (coder, _node, offered, chosen) => offered[coder.bypass(offered.indexOf(chosen), 1)],
      },
      transforms: {
        offers({ width, height, depth, inheritance }) {
          if (depth > 0 || width < 8) return [NO_SPLIT];
          if (inheritance === 'leaves') return [QUAD_SPLIT];
          return width >= height ? [NO_SPLIT, COLUMNS] : [NO_SPLIT];
        },
      },
    };
  },
});

// One plugin of each kind that says it behaves as HEVC. Their streams are plain HEVC, and decode without them.
import {
  definePadder,
  definePartitioner,
  definePredictor,
  defineReferenceLines,
  type Inheritance,
  NO_SPLIT,
  QUAD_SPLIT,
} from 'intralab/plugin';

const ONE_MODE: Inheritance[] = ['unit'];
const ONE_OR_FOUR: Inheritance[] = ['unit', 'children'];

const dc = definePredictor({
  name: 'released-hevc-dc',
  version: '1',
  description: "HEVC's DC mode",
  create: ({ kernels }) => ({
    hevc: true,
    listed: true,
    modes: [{ name: 'dc', role: 'dc' }],
    predict: (_mode, block, line, out) => kernels.dc(line, block.plane === 0 && block.width < 32, out),
  }),
});

const padder = definePadder({
  name: 'released-hevc-padder',
  version: '1',
  description: "HEVC's substitution",
  create: () => ({
    hevc: true,
    pad({ samples, first, last }, gaps) {
      const isMissing = (i: number): boolean => gaps.all.some(({ start, end }) => i >= start && i < end);
      let source = first;
      while (isMissing(source)) source++;
      for (let i = first; i <= last; i++) {
        if (isMissing(i)) samples[i] = samples[source];
        else source = i;
      }
    },
  }),
});

const lines = defineReferenceLines({
  name: 'released-hevc-lines',
  version: '1',
  description: 'The nearest line',
  create: () => ({ hevc: true }),
});

const partitioner = definePartitioner({
  name: 'released-hevc-tree',
  version: '1',
  description: "HEVC's quadtree from 32 to 8, with no transform splits but the implied ones",
  create({ syntax }) {
    const isSplit = syntax.flag([139, 141, 157]);
    const isWhole = syntax.flag([184]);
    return {
      hevc: { maxTransformSize: 32, transformDepth: 0 },
      ctuSize: 32,
      minSize: 8,
      units: {
        offers: ({ width }) => (width === 8 ? [NO_SPLIT] : [NO_SPLIT, QUAD_SPLIT]),
        code(coder, node, _offered, chosen) {
          const smaller = [node.leftHeight(), node.aboveWidth()].filter((side) => side > 0 && side < node.width);
          return isSplit.code(coder, chosen === QUAD_SPLIT, smaller.length) ? QUAD_SPLIT : NO_SPLIT;
        },
      },
      inheritance: {
        offers: ({ width }) => (width === 8 ? ONE_OR_FOUR : ONE_MODE),
        code: (coder, _node, _offered, chosen) => (isWhole.code(coder, chosen === 'unit') ? 'unit' : 'children'),
      },
      transforms: {
        offers: ({ inheritance, depth }) => [inheritance === 'children' && depth === 0 ? QUAD_SPLIT : NO_SPLIT],
      },
    };
  },
});

export default [dc, padder, lines, partitioner];

// A partitioner: a quadtree whose squares may instead be halved once, either way.
// The codec signals which of the offered splits was chosen, and the encoder finds the best.
import { definePartitioner, NO_SPLIT, QUAD_SPLIT, type Split, z } from 'intralab/plugin';

// Each part is x, y, width and height, as fractions of the node. Make each split once: they are compared by identity.
const SIDE_BY_SIDE: Split = {
  name: 'side-by-side',
  parts: [
    [0, 0, 0.5, 1],
    [0.5, 0, 0.5, 1],
  ],
};
const STACKED: Split = {
  name: 'stacked',
  parts: [
    [0, 0, 1, 0.5],
    [0, 0.5, 1, 0.5],
  ],
};

export default definePartitioner({
  name: 'my-plugin',
  version: '1',
  description: 'A quadtree whose squares may be halved once',
  options: z.object({
    largestHalved: z.literal([8, 16, 32]).default(32).describe('The side of the largest square that may be halved'),
  }),
  create: ({ options }) => ({
    ctuSize: 64,
    minSize: 8,
    units: {
      offers({ width, height, crossesRight, crossesBottom }) {
        if (crossesRight || crossesBottom) return [QUAD_SPLIT];
        if (width !== height || width === 4) return [NO_SPLIT];
        return width > options.largestHalved ? [NO_SPLIT, QUAD_SPLIT] : [NO_SPLIT, QUAD_SPLIT, SIDE_BY_SIDE, STACKED];
      },
      // A node that needs no residual seldom gains from a split.
      prune: (_node, _split, { effort, hasResidual }) => effort !== 'thorough' && !hasResidual,
    },
  }),
});

// The simplest partitioner: every block has one size, so there is nothing to signal and nothing to search.
import { definePartitioner, NO_SPLIT, QUAD_SPLIT, z } from 'intralab/plugin';

export default definePartitioner({
  name: 'uniform',
  version: '1',
  description: 'One fixed block size',
  options: z.object({ size: z.literal([4, 8, 16, 32, 64]).default(8).describe('Side of every block') }),
  create: ({ options: { size } }) => ({
    ctuSize: 64,
    minSize: size === 4 ? 8 : size,
    units: { offers: (node) => [node.width > size ? QUAD_SPLIT : NO_SPLIT] },
  }),
});

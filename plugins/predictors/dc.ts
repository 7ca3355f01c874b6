// The mean of the neighbouring samples (H.265 8.4.4.2.5); a rectangle takes that of its longer side.
import { ALL_SIDES, definePredictor, type Kernels, type Predictor, z } from 'intralab/plugin';

function createDc(kernels: Kernels, edgeFilters: boolean): Predictor {
  return {
    modes: [{ name: 'dc', role: 'dc' }],
    listed: true,
    hevc: edgeFilters,
    predict(_mode, block, line, out) {
      const isFiltered = block.plane === 0 && line.distance === 0 && block.width < 32 && block.height < 32;
      kernels.dc(line, edgeFilters && isFiltered, out);
    },
    withoutEdgeFilters: () => createDc(kernels, false),
  };
}

export default definePredictor({
  name: 'dc',
  version: '1',
  description: "HEVC's DC mode",
  options: z.object({
    edgeFilters: z.boolean().default(true).describe('Blend the first row and column of luma blocks under 32×32'),
  }),
  sides: ALL_SIDES,
  create: ({ options, kernels }) => createDc(kernels, options.edgeFilters),
});

// A surface between the row above and the left column, anchored at the samples just past their ends (H.265 8.4.4.2.4).
import { ALL_SIDES, definePredictor, z } from 'intralab/plugin';

export default definePredictor({
  name: 'planar',
  version: '1',
  description: "HEVC's planar mode",
  options: z.object({
    smoothing: z.boolean().default(true).describe('Smooth the reference line of blocks from 64 samples up'),
  }),
  sides: ALL_SIDES,
  create: ({ options: { smoothing }, format, kernels }) => ({
    modes: [{ name: 'planar', role: 'planar' }],
    listed: true,
    hevc: smoothing,
    predict(_mode, block, line, out) {
      const isFullSize = block.plane === 0 || format.chroma === '444';
      kernels.planar(line, smoothing && isFullSize && block.width * block.height >= 64, out);
    },
  }),
});

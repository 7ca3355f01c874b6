// A predictor with one mode: each sample is the one above its column plus the one beside its row, less the corner.
// The encoder tries the mode on every luma block, and signals it with a flag of its own.
import { ALL_SIDES, definePredictor, z } from 'intralab/plugin';

export default definePredictor({
  name: 'my-plugin',
  version: '1',
  description: 'Above plus left, less the corner',
  sides: ALL_SIDES,
  options: z.object({
    strength: z.int().min(1).max(8).default(8).describe('How much of the gradient is added, in eighths'),
  }),
  // Runs once for each encoder or decoder: build tables and buffers here, not in predict().
  create({ options: { strength }, format }) {
    const maxValue = (1 << format.bitDepth) - 1;
    return {
      modes: [{ name: 'gradient' }],
      predict(_mode, { width, height }, { samples, above, left, corner }, { samples: out }) {
        for (let y = 0; y < height; y++) {
          const step = (strength * (samples[left - y] - samples[corner]) + 4) >> 3;
          for (let x = 0; x < width; x++) {
            out[y * width + x] = Math.min(Math.max(samples[above + x] + step, 0), maxValue);
          }
        }
      },
    };
  },
});

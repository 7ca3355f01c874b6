// Plain JavaScript: two more listed modes, a longer list of likely modes, and a score of their own.
import { definePredictor } from 'intralab/plugin';

export default definePredictor({
  name: 'released-listed',
  version: '1',
  description: 'Two directions just off the vertical and the horizontal',
  create({ kernels, report }) {
    const rays = kernels.createRays([
      { fromLeft: false, slope: 1 },
      { fromLeft: true, slope: -1 },
    ]);
    return {
      listed: true,
      likelyModes: 6,
      modes: [
        { name: 'near-vertical', direction: { dx: 1, dy: -32 } },
        { name: 'near-horizontal', direction: { dx: -32, dy: -1 } },
      ],
      predict(mode, _block, line, out) {
        kernels.angular(line, rays, mode, out);
        report('used');
      },
      score: (_block, line, source, batch) => kernels.scoreAngular(line, rays, source, batch),
    };
  },
});

// A predictor with its own flag. It ranks four directions by how well they predict the strip above the block, and its
// two modes are the best and the second best.
import { definePredictor, PROBE, z } from 'intralab/plugin';

const DIRECTIONS = [
  { dx: 0, dy: -32 },
  { dx: -32, dy: 0 },
  { dx: -20, dy: -32 },
  { dx: 11, dy: -32 },
];

export default definePredictor({
  name: 'released-border-match',
  version: '1',
  description: 'The direction that best predicts the strip above the block',
  options: z.object({ largest: z.literal([8, 16, 32]).default(16).describe('The longest side of a region') }),
  create({ options, kernels, syntax, report, resolve }) {
    const probe = resolve(PROBE);
    const rays = kernels.createRays([
      { fromLeft: false, slope: 0, edgeFilter: true },
      { fromLeft: true, slope: 0 },
      { fromLeft: false, slope: -20, smooth: true },
      {
        fromLeft: false,
        slope: 11,
        taps: kernels.createTaps(Array.from({ length: 32 }, (_, phase) => [4, 56 - 2 * phase, 2 * phase, 4])),
      },
    ]);
    const batch = kernels.createBatch();
    batch.modes.set([0, 1, 2, 3]);
    batch.count = 4;
    const isSecond = syntax.flag([152, 154]);
    const ranking = [0, 1, 2, 3];
    let rankedSerial: number | undefined;

    function ranked(block: Parameters<typeof probe.place>[0]): readonly number[] {
      if (block.serial === rankedSerial) return ranking;
      rankedSerial = block.serial;
      if (!probe.place(block, 0, -4, block.width, 4)) return ranking.sort((a, b) => a - b);
      kernels.scoreAngular(probe.line(0), rays, probe.content, batch);
      return ranking.sort((a, b) => batch.costs[a] - batch.costs[b] || a - b);
    }

    return {
      modes: [{ name: 'best' }, { name: 'second' }],
      offers: (width, height, channel) =>
        channel === 'luma' && Math.max(width, height) <= options.largest ? [0, 1] : [],
      applies: (block) => block.isAvailable(block.x, block.y - 1),
      code: (coder, block, offered, mode) =>
        offered[isSecond.code(coder, mode === offered[1], block.width > 4 ? 1 : 0) ? 1 : 0],
      direction: (mode, block) => DIRECTIONS[ranked(block)[mode]],
      predict(mode, block, line, out) {
        kernels.angular(line, rays, ranked(block)[mode], out);
        report(mode === 0 ? 'best' : 'second');
      },
    };
  },
});

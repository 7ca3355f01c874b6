// Template-based intra mode derivation (TIMD), with fusion. The decoder takes the likeliest few modes, and blends them by how
// well each predicts the block's border. A mode's cost on the row above sets its weight at the top right, and its cost on
// the left column its weight at the bottom left. Unlike `template`, this knows H.266's wide angles.
import { type Block, definePredictor, z } from 'intralab/plugin';
import { Mix } from '../shared/derivation/mixer.js';
import { sharedWork } from '../shared/derivation/shared-work.js';
import { directionOf } from '../shared/h266-modes.js';
import { hasBorder } from '../shared/template-shape.js';

/** Turns costs into weights that fall with their cubes. */
function weigh(costs: Int32Array, count: number): void {
  let least = costs[0];
  for (let i = 1; i < count; i++) least = Math.min(least, costs[i]);
  for (let i = 0; i < count; i++) {
    const ratio = ((32 * least) / costs[i]) | 0;
    costs[i] = ratio * ratio * ratio;
  }
}

export default definePredictor({
  name: 'timd',
  version: '1',
  description: "A blend of the modes that best predict the block's border (TIMD)",
  options: z.object({ modes: z.int().min(1).max(8).default(4).describe('The most modes in the blend') }),
  sides: [4, 64],
  create(context) {
    const { costs, odds, mixer } = sharedWork(context);
    const picked = new Int32Array(context.options.modes);
    const mix = new Mix();
    let serial = -1;

    const derive = (block: Block): Mix => {
      if (block.serial === serial) return mix;
      serial = block.serial;
      const count = odds.weigh(block).pickApart(picked, 1);
      mix.count = 0;
      for (let i = 0; i < count; i++) {
        const total = costs.measure(block).totals[picked[i]];
        const above = costs.above(picked[i], block);
        // The other side has some say, and no cost is 0.
        const shared = (total >> 2) + costs.count;
        mix.add(picked[i], above + shared, total - above + shared);
      }
      weigh(mix.above, count);
      weigh(mix.left, count);
      return mix;
    };
    return {
      modes: [{ name: 'template costs' }],
      applies: hasBorder,
      direction(_mode, block) {
        const { count, modes, above, left } = derive(block);
        let heaviest = 0;
        for (let i = 1; i < count; i++) if (above[i] + left[i] > above[heaviest] + left[heaviest]) heaviest = i;
        return directionOf(modes[heaviest]);
      },
      predict: (_mode, block, line, out) => mixer.mix(derive(block), block, line, out),
    };
  },
});

// Decoder-side intra mode derivation (DIMD). The decoder makes a histogram of the directions of the edges in the block's
// border. It blends the strongest few with planar, each by its strength. A direction that was found above the block counts
// for more towards the top right, and one found on the left towards the bottom left.
import { type Block, definePredictor, z } from 'intralab/plugin';
import { Gradients } from '../shared/derivation/gradients.js';
import { Mix } from '../shared/derivation/mixer.js';
import { sharedWork } from '../shared/derivation/shared-work.js';
import { directionOf } from '../shared/h266-modes.js';
import { hasBorder } from '../shared/template-shape.js';
import { DC, MODE_COUNT, PLANAR } from './vvc-intra/recipes.js';

export default definePredictor({
  name: 'dimd',
  version: '1',
  description: "A blend of the directions of the edges in the block's border (DIMD)",
  options: z.object({ directions: z.int().min(1).max(8).default(5).describe('The most directions in the blend') }),
  sides: [4, 64],
  create(context) {
    const { mixer } = sharedWork(context);
    const gradients = new Gradients();
    const { above, left } = gradients;
    const mix = new Mix();
    let serial = -1;

    const derive = (block: Block): Mix => {
      if (block.serial === serial) return mix;
      serial = block.serial;
      gradients.collect(block);
      mix.count = 0;
      let total = 0;
      while (mix.count < context.options.directions) {
        let best = PLANAR;
        for (let mode = DC + 1; mode < MODE_COUNT; mode++)
          if (above[mode] + left[mode] > above[best] + left[best]) best = mode;
        if (best === PLANAR) break;
        // Each side keeps an eighth of its say at the other's corner.
        mix.add(best, (7 * above[best] + left[best] + 63) >> 6, (7 * left[best] + above[best] + 63) >> 6);
        total += above[best] + left[best];
        above[best] = left[best] = 0;
      }
      // A quarter of the mean weight in all.
      const planar = ((total / 48) | 0) + 1;
      mix.add(PLANAR, planar, planar);
      return mix;
    };
    return {
      modes: [{ name: 'gradients' }],
      applies: hasBorder,
      direction: (_mode, block) => directionOf(derive(block).modes[0]),
      predict: (_mode, block, line, out) => mixer.mix(derive(block), block, line, out),
    };
  },
});

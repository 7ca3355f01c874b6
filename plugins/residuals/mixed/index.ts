// Dependent quantisation, with a picture's bins coded by context mixing and with predicted signs. H.266 gives each bin one
// context, so it can go by only a few things at once. Here a level's bin has a dozen or more: the levels around it, those
// of the blocks nearby, the block's size and its mode. Their weights add up to its log-odds, as in Mahoney's logistic
// mixing, and go on learning from trained starting values. The bins of splits, modes and transforms are mixed likewise.
// Signs are coded last, by how well each would make the block continue its neighbours, as in JVET's sign prediction.
// The search is that of `eight-states`, and so is the picture.
import { ALL_SIDES, defineResidual, z } from 'intralab/plugin';
import { LevelModel } from '../../shared/vvc-levels/model.js';
import { EightStateLevels } from '../eight-states/levels.js';
import { Mixer } from './mixer.js';
import { MixingRecoder } from './recoder.js';
import { WEIGHTS } from './weights.js';

export default defineResidual({
  name: 'mixed',
  version: '2',
  description: 'Eight states, with levels and modes coded by context mixing and with predicted signs',
  sides: ALL_SIDES,
  options: z.object({
    predictSigns: z.boolean().default(true).describe('Predict the signs, or send each as one bit'),
  }),
  create(context) {
    const levels = new EightStateLevels(context);
    const { predictSigns } = context.options;
    const recoder = new MixingRecoder(
      context,
      LevelModel.of(context),
      predictSigns,
      (element, shape) => new Mixer(shape, WEIGHTS[element]),
    );
    return Object.assign(levels, { recoder });
  },
});

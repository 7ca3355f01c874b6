// Dependent quantisation, with levels coded by context mixing and with predicted signs. H.266 gives each bin one context,
// so it can go by only a few things at once. Here a bin has a dozen or more: the levels around it, those of the blocks
// nearby, the block's size and its mode. Their weights add up to its log-odds, as in Mahoney's logistic mixing, and go on
// learning from trained starting values. Signs are coded last, by how well each would make the block continue its
// neighbours, as in JVET's sign prediction. The search is `dependent`'s, and so is the picture.
import { ALL_SIDES, defineResidual, z } from 'intralab/plugin';
import { LevelModel } from '../../shared/vvc-levels/model.js';
import { DependentLevels } from '../../shared/vvc-levels/residuals.js';
import { transformSteps } from '../../shared/vvc-levels/steps.js';
import { Mixer } from './mixer.js';
import { MixingRecoder } from './recoder.js';
import { WEIGHTS } from './weights.js';

export default defineResidual({
  name: 'mixed',
  version: '1',
  description: 'Dependent quantisation, with levels coded by context mixing and with predicted signs',
  sides: ALL_SIDES,
  options: z.object({
    predictSigns: z.boolean().default(true).describe('Predict the signs, or send each as one bit'),
  }),
  create(context) {
    const model = LevelModel.of(context);
    const levels = new DependentLevels(model, transformSteps(context.format.bitDepth, 1));
    const { predictSigns } = context.options;
    const recoder = new MixingRecoder(
      context,
      model,
      predictSigns,
      (element, shape) => new Mixer(shape, WEIGHTS[element]),
    );
    return Object.assign(levels, { recoder });
  },
});

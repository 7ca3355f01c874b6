// H.266's level syntax (7.3.11.11) with a single quantiser. A level's contexts come from a template of five neighbours
// that were coded before it. Once a block has spent 1.75 context-coded bins a sample, the rest are bypass bins.
import { ALL_SIDES, defineResidual } from 'intralab/plugin';
import { LevelModel } from '../shared/vvc-levels/model.js';
import { IndependentLevels, SignHidingLevels } from '../shared/vvc-levels/residuals.js';
import { transformSteps } from '../shared/vvc-levels/steps.js';

export default defineResidual({
  name: 'vvc-levels',
  version: '1',
  description: "H.266's level coding with one quantiser, RDOQ and sign hiding",
  sides: ALL_SIDES,
  create(context) {
    const { format, settings, syntax } = context;
    const model = LevelModel.of(context);
    const steps = transformSteps(format.bitDepth, 0);
    return settings.signHiding
      ? new SignHidingLevels(model, steps, settings.rdoq, syntax)
      : new IndependentLevels(model, steps, settings.rdoq);
  },
});

// H.266's dependent quantisation (7.4.12.11 and 8.7.3). There are two quantisers: one reaches the even multiples of a
// half step, and the other the odd ones and zero. The parities of the levels so far drive a machine of four states,
// which picks the quantiser. Together they pack points more closely than one quantiser can, so the same bits leave
// less error. The encoder searches a trellis for the cheapest run of levels, whatever `rdoq` and `signHiding` say.
import { ALL_SIDES, defineResidual } from 'intralab/plugin';
import { LevelModel } from '../shared/vvc-levels/model.js';
import { DependentLevels } from '../shared/vvc-levels/residuals.js';
import { transformSteps } from '../shared/vvc-levels/steps.js';

export default defineResidual({
  name: 'dependent',
  version: '1',
  description: "H.266's dependent quantisation, with levels chosen by a trellis",
  sides: ALL_SIDES,
  create: (context) => new DependentLevels(LevelModel.of(context), transformSteps(context.format.bitDepth, 1)),
});

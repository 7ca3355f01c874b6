// Dependent quantisation with eight states, after Schwarz and others (2019). It has H.266's two quantisers, and a longer
// memory of parities picks between them. Two runs of levels that part then take longer to meet again, so the points that
// they reach lie more evenly, and the same bits leave less error. The contexts are those of H.266.
import { ALL_SIDES, defineResidual } from 'intralab/plugin';
import { EightStateLevels } from './levels.js';

export default defineResidual({
  name: 'eight-states',
  version: '1',
  description: 'Dependent quantisation with a trellis of eight states',
  sides: ALL_SIDES,
  create: (context) => new EightStateLevels(context),
});

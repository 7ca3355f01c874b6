// Denoising by a sliding transform (Nosratinia, 2001). The picture's detail gathers in a few large coefficients wherever a
// block is laid, while the quantiser's noise spreads over the small ones. So the filter transforms a block at every place,
// shrinks the small coefficients, and averages the blocks that cover a sample. As Hel-Or and Shaked propose (2008), the
// curve of shrinkage is fitted by least squares. The encoder does that for each picture, and signals it.
import { ALL_SIDES, defineLoopFilter, type LoopFilter } from 'intralab/plugin';
import { corrected, gridOf, putGrid, WEIGHT_PARTS, WeightSyntax, type Weights } from '../../shared/corrections.js';
import { stepOf } from '../../shared/quantiser-step.js';
import { simdSteps } from './kernels.js';
import { RAMPS } from './ramps.js';
import { type Curve, SlidingTransform } from './sliding.js';

const curveOf = (weights: Weights): Curve =>
  RAMPS[0].map((_, size) => RAMPS.reduce((sum, ramp, i) => sum + weights[i] * ramp[size], 0) / WEIGHT_PARTS);

export default defineLoopFilter({
  name: 'shrinkage',
  version: '1',
  description: 'Denoises luma by shrinking the coefficients of a sliding DCT',
  sides: ALL_SIDES,
  create({ qp, format, kernels, syntax }): LoopFilter<Weights> {
    const transform = new SlidingTransform(stepOf(qp, format.bitDepth), simdSteps(kernels));
    const weights = new WeightSyntax(syntax, RAMPS.length);
    const maxValue = (1 << format.bitDepth) - 1;
    return {
      search: (picture) => ({ picture: weights.choose(picture, 0, transform.run(picture.copy(0), RAMPS), maxValue) }),
      codePicture: (coder, held) => weights.code(coder, held),
      apply(picture, parameters) {
        if (parameters.picture.length === 0) return;
        const luma = picture.copy(0);
        const correction = transform.run(luma, [curveOf(parameters.picture)]);
        putGrid(picture.planes[0], corrected(gridOf(luma), correction, [WEIGHT_PARTS], maxValue));
      },
    };
  },
});

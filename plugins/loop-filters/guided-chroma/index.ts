// Chroma restored with luma as its guide. CC-ALF adds luma's detail to chroma by one rule for the whole picture, but how
// the two are related changes from object to object. Joint bilateral and guided filters find that relation around each
// sample. Eight such filters each propose a correction, and the encoder signals the weights of their sum for each plane,
// as in AV1's self-guided restoration. Nothing is trained beforehand.
import { ALL_SIDES, type Coder, defineLoopFilter, type LoopFilter, StreamError } from 'intralab/plugin';
import { CORRECTION_COUNT, correctionsOf } from './corrections.js';
import { type Grid, gridOf, sceneOf } from './grid.js';
import { corrected, fitWeights, LARGEST_WEIGHT } from './weights.js';

/** A plane's weights, or none where it is left alone. */
type Weights = readonly number[];

function squaredError(a: Grid, b: Grid): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) * (a[i] - b[i]);
  return sum;
}

export default defineLoopFilter({
  name: 'guided-chroma',
  version: '1',
  description: 'Restores chroma by bilateral and guided filters that follow luma',
  sides: ALL_SIDES,
  create({ qp, format, syntax }): LoopFilter<readonly Weights[]> {
    if (format.chroma === '400') return { apply() {} };
    const step = [40, 45, 51, 57, 64, 72][qp % 6] << (Math.floor(qp / 6) + format.bitDepth - 8);
    const maxValue = (1 << format.bitDepth) - 1;
    const number = syntax.golomb(2);

    function codeWeights(coder: Coder, held: Weights = []): Weights {
      if (!coder.bypass(Number(held.length > 0), 1)) return [];
      const weights = Array.from({ length: CORRECTION_COUNT }, (_, i) => number.codeSigned(coder, held[i] ?? 0));
      if (weights.some((weight) => Math.abs(weight) > LARGEST_WEIGHT))
        throw new StreamError('a weight of the chroma filter is out of range');
      return weights;
    }

    return {
      search({ planes, source, lambdas, looking }) {
        const scene = sceneOf(planes, step);
        const bitsOf = (weight: number): number => {
          number.codeSigned(looking, weight);
          return looking.take();
        };
        const picture = correctionsOf(scene).map((corrections, index) => {
          const [plane, original, lambda] = [scene.chroma[index], gridOf(source[index + 1]), lambdas[index + 1]];
          const errors = new Int16Array(original).map((sample, i) => sample - plane[i]);
          const weights = fitWeights(corrections, errors, lambda, bitsOf);
          // Rounding to whole values takes away some of the gain, so the choice goes by the true error.
          const after = squaredError(corrected(plane, corrections, weights, maxValue), original);
          const bits = weights.reduce((sum, weight) => sum + bitsOf(weight), 0);
          return after + lambda * bits < squaredError(plane, original) ? weights : [];
        });
        return { picture };
      },
      codePicture: (coder, held) => [codeWeights(coder, held?.[0]), codeWeights(coder, held?.[1])],
      apply({ planes }, { picture }) {
        if (picture.every((weights) => weights.length === 0)) return;
        const scene = sceneOf(planes, step);
        for (const [index, corrections] of correctionsOf(scene).entries()) {
          const { samples, origin, stride, width, height } = planes[index + 1];
          const result = corrected(scene.chroma[index], corrections, picture[index], maxValue);
          for (let y = 0; y < height; y++)
            samples.set(result.subarray(y * width, (y + 1) * width), origin + y * stride);
        }
      },
    };
  },
});

// Chroma restored with luma as its guide. CC-ALF adds luma's detail to chroma by one rule for the whole picture, but how
// the two are related changes from object to object. Joint bilateral and guided filters find that relation around each
// sample. Eight such filters each propose a correction, and the encoder signals the weights of their sum for each plane,
// as in AV1's self-guided restoration. Nothing is trained beforehand.
import { ALL_SIDES, defineLoopFilter, type LoopFilter } from 'intralab/plugin';
import { corrected, gridOf, putGrid, WeightSyntax, type Weights } from '../../shared/corrections.js';
import { KeptWork } from '../../shared/kept-work.js';
import { stepOf } from '../../shared/quantiser-step.js';
import { CORRECTION_COUNT, correctionsOf } from './corrections.js';
import { sceneOf } from './grid.js';

export default defineLoopFilter({
  name: 'guided-chroma',
  version: '1',
  description: 'Restores chroma by bilateral and guided filters that follow luma',
  sides: ALL_SIDES,
  create({ qp, format, syntax }): LoopFilter<readonly Weights[]> {
    if (format.chroma === '400') return { apply() {} };
    const step = stepOf(qp, format.bitDepth);
    const maxValue = (1 << format.bitDepth) - 1;
    const weights = new WeightSyntax(syntax, CORRECTION_COUNT);
    const proposals = new KeptWork((planes) => correctionsOf(sceneOf(planes, step)));
    return {
      search: (picture) => ({
        picture: proposals
          .keep(picture.planes)
          .map((corrections, index) => weights.choose(picture, index + 1, corrections, maxValue)),
      }),
      codePicture: (coder, held) => [weights.code(coder, held?.[0]), weights.code(coder, held?.[1])],
      apply({ planes }, { picture }) {
        if (picture.every(({ length }) => length === 0)) return;
        for (const [index, corrections] of proposals.take(planes).entries())
          putGrid(planes[index + 1], corrected(gridOf(planes[index + 1]), corrections, picture[index], maxValue));
      },
    };
  },
});

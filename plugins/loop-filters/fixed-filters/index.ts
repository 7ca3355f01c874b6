// Trained filters, picked by fine classes. ALF must signal its filters, so a picture can afford only a few. These cost no
// bits: there are a thousand, fitted beforehand by least squares, as in RAISR (Romano, Isidoro and Milanfar, 2017) and in
// the fixed filters that JVET explores for ALF. Six classifiers each pick one filter for a sample, and the six are summed.
// Besides a diamond of luma, they take the picture before deblocking and the corrections of `shrinkage`.
import { ALL_SIDES, defineLoopFilter, LAYOUT, type LoopFilter } from 'intralab/plugin';
import { corrected, gridOf, putGrid, WeightSyntax, type Weights } from '../../shared/corrections.js';
import { KeptWork } from '../../shared/kept-work.js';
import { stepOf } from '../../shared/quantiser-step.js';
import { simdSteps } from '../shrinkage/kernels.js';
import { SlidingTransform } from '../shrinkage/sliding.js';
import { BlockMap } from './blocks.js';
import { Scene } from './scene.js';
import { SimdBank } from './simd-bank.js';
import { WEIGHTS } from './weights.js';

export default defineLoopFilter({
  name: 'fixed-filters',
  version: '1',
  description: 'Restores luma by trained filters, picked by direction, activity and the coded blocks',
  sides: ALL_SIDES,
  create({ qp, format: { bitDepth }, kernels, syntax, resolve }): LoopFilter<Weights> {
    const { width, height } = resolve(LAYOUT);
    const blocks = new BlockMap(width, height);
    const unfiltered = new Uint16Array(width * height);
    const bank = new SimdBank(WEIGHTS, kernels);
    const step = stepOf(qp, bitDepth);
    const transform = new SlidingTransform(step, simdSteps(kernels));
    const strength = new WeightSyntax(syntax, 1);
    const maxValue = (1 << bitDepth) - 1;
    const corrections = new KeptWork(([luma]) => [
      bank.correct(new Scene(gridOf(luma), unfiltered, blocks, step, qp, transform, bank.sample)),
    ]);
    return {
      visit(block) {
        if (block.plane > 0) return;
        const { samples, origin, stride } = block.planes[0];
        corrections.drop();
        blocks.add(block);
        for (let y = block.y; y < block.y + block.height; y++) {
          const start = origin + y * stride + block.x;
          unfiltered.set(samples.subarray(start, start + block.width), y * width + block.x);
        }
      },
      search: (picture) => ({ picture: strength.choose(picture, 0, corrections.keep([picture.planes[0]]), maxValue) }),
      codePicture: (coder, held) => strength.code(coder, held),
      apply({ planes: [luma] }, { picture }) {
        if (picture.length > 0) putGrid(luma, corrected(gridOf(luma), corrections.take([luma]), picture, maxValue));
      },
    };
  },
});

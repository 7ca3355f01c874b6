// Trained filters, picked by fine classes. ALF must signal its filters, so a picture can afford only a few. These cost no
// bits: there are a thousand, fitted beforehand by least squares, as in RAISR (Romano, Isidoro and Milanfar, 2017) and in
// the fixed filters that JVET explores for ALF. Six classifiers each pick one filter for a sample, and the six are summed.
// Besides a diamond of luma, they take the picture before deblocking and the corrections of `shrinkage`.
import { ALL_SIDES, defineLoopFilter, LAYOUT, type LoopFilter, type PicturePlane } from 'intralab/plugin';
import { corrected, gridOf, putGrid, WeightSyntax, type Weights } from '../../shared/corrections.js';
import { stepOf } from '../../shared/quantiser-step.js';
import { FilterBank } from './bank.js';
import { BlockMap } from './blocks.js';
import { Scene } from './scene.js';
import { WEIGHTS } from './weights.js';

export default defineLoopFilter({
  name: 'fixed-filters',
  version: '1',
  description: 'Restores luma by trained filters, picked by direction, activity and the coded blocks',
  sides: ALL_SIDES,
  create({ qp, format: { bitDepth }, syntax, resolve }): LoopFilter<Weights> {
    const { width, height } = resolve(LAYOUT);
    const blocks = new BlockMap(width, height);
    const unfiltered = new Float64Array(width * height);
    const bank = new FilterBank(WEIGHTS);
    const strength = new WeightSyntax(syntax, 1);
    const maxValue = (1 << bitDepth) - 1;
    const correctionsOf = (luma: PicturePlane): Int16Array[] => [
      bank.correct(new Scene(gridOf(luma), unfiltered, blocks, stepOf(qp, bitDepth), qp)),
    ];
    return {
      visit(block) {
        if (block.plane > 0) return;
        const { samples, origin, stride } = block.planes[0];
        blocks.add(block);
        for (let y = block.y; y < block.y + block.height; y++) {
          const start = origin + y * stride + block.x;
          unfiltered.set(samples.subarray(start, start + block.width), y * width + block.x);
        }
      },
      search: (picture) => ({ picture: strength.choose(picture, 0, correctionsOf(picture.planes[0]), maxValue) }),
      codePicture: (coder, held) => strength.code(coder, held),
      apply({ planes: [luma] }, { picture }) {
        if (picture.length > 0) putGrid(luma, corrected(gridOf(luma), correctionsOf(luma), picture, maxValue));
      },
    };
  },
});

// H.266's cross-component linear model (CCLM, 8.4.5.2.14). Chroma is a linear function of the reconstructed luma under
// it. The decoder derives that function from four places on the block's border: on both sides, or on one alone.
import { ALL_SIDES, definePredictor, kernelModule, LAYOUT, z } from 'intralab/plugin';
import { sampleAddress } from '../../shared/addresses.js';
import { vvcContexts } from '../../vvc-contexts.js';
import { Border } from './border.js';
import { mayFollowLuma } from './dual-tree.js';
import { Siting } from './luma.js';
import { LinearModel } from './model.js';

type Luma = [siting: number, address: number, stride: number, left: number, up: number];
type Model = [slope: number, shift: number, offset: number, maxValue: number];

/** See assembly/index.ts. */
interface ModelKernels {
  predict(...values: [...Luma, ...Model, out: number, width: number, height: number]): void;
}

export const KERNELS = kernelModule<ModelKernels>(new URL('kernels.wasm', import.meta.url));

const MODES = [
  { name: 'both sides', above: true, left: true },
  { name: 'left', above: false, left: true },
  { name: 'above', above: true, left: false },
];

export default definePredictor({
  name: 'cclm',
  version: '1',
  description: "H.266's three linear models from luma to chroma",
  options: z.object({
    verticalCollocated: z.boolean().default(false).describe('4:2:0 chroma lies on a luma row, not between two'),
  }),
  sides: ALL_SIDES,
  create({ options, format, qp, kernels, syntax, resolve }) {
    const wasm = kernels.link(KERNELS);
    const subsampled = options.verticalCollocated ? Siting.onRow : Siting.between;
    const siting = format.chroma === '420' ? subsampled : Siting.full;
    const maxValue = (1 << format.bitDepth) - 1;
    const border = new Border(siting, resolve(LAYOUT).ctuSize);
    const model = new LinearModel();
    const flag = syntax.flag(vvcContexts(qp, [59], [4]));
    const index = syntax.unary(vvcContexts(qp, [27], [9]));
    return {
      modes: MODES,
      offers: (_width, _height, channel) => (channel === 'chroma' ? [...MODES.keys()] : []),
      applies: (block) => mayFollowLuma(block.region),
      codeFlag: (coder, _block, isUsed) => flag.code(coder, isUsed),
      code: (coder, _block, _offered, mode) => index.code(coder, mode, MODES.length),
      predict(mode, block, line, out) {
        border.collect(block, line, MODES[mode].above, MODES[mode].left, model);
        model.fit((maxValue + 1) >> 1);
        const { slope, shift, offset } = model;
        const { x, y, width, height } = block;
        const { stride } = block.planes[0];
        const luma = sampleAddress(block.planes[0], border.lumaIndex(block, x, y));
        const left = border.hasLeft ? -1 : 0;
        const up = border.hasAbove ? -stride : 0;
        wasm.predict(siting, luma, stride, left, up, slope, shift, offset, maxValue, out.address, width, height);
      },
    };
  },
});

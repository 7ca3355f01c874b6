// The convolutional cross-component model (CCCM), with the variants that JVET explores after H.266. Chroma is a filter
// of the luma under it. The decoder fits that filter by least squares to a template above and left of the block.
//
// A full model has nine terms: a constant; luma and its square; its slope and curvature along each axis, which together
// make a cross of five taps; and the sample's position. Some modes fit two models, for luma below and above its mean.
// Some correct the result by the model's errors on the border, and some are fused with the mode of the luma block.
import { type Block, definePredictor, kernelModule, z } from 'intralab/plugin';
import { sampleAddress } from '../../shared/addresses.js';
import { createH266Intra, createNumbering } from '../../shared/h266-modes.js';
import { hasBorder, TemplateShape } from '../../shared/template-shape.js';
import { PLANAR } from '../vvc-intra/recipes.js';
import { ABOVE, LEFT, RUN, SPLIT, THICKNESS, WHOLE } from './assembly/records.js';

type Planes = [luma: number, lumaStride: number, chroma: number, stride: number, shift: number, upShift: number];
type Measures = [width: number, height: number, above: number, left: number, right: number, below: number];

/** See assembly/index.ts. */
interface ModelKernels {
  prepare(...values: [...Planes, ...Measures]): void;
  predict(out: number, part: number, terms: number, corrects: boolean): void;
}

const KERNELS = kernelModule<ModelKernels>(new URL('kernels.wasm', import.meta.url));

/** `fused` is the share of the ordinary prediction, in 64ths. */
export const MODES = [
  { name: 'full, corrected', part: WHOLE, terms: 9, corrects: true, fused: 0 },
  { name: 'two lines, corrected and fused', part: SPLIT, terms: 2, corrects: true, fused: 20 },
  { name: 'convolution', part: WHOLE, terms: 7, corrects: false, fused: 0 },
  { name: 'line from the left, corrected', part: LEFT, terms: 2, corrects: true, fused: 0 },
  { name: 'slopes from above, corrected', part: ABOVE, terms: 5, corrects: true, fused: 0 },
  { name: 'two full, fused', part: SPLIT, terms: 9, corrects: false, fused: 32 },
];

export default definePredictor({
  name: 'cccm',
  version: '1',
  description: 'Chroma by filters of luma that the decoder fits to the border (CCCM)',
  options: z.object({
    twoModels: z.boolean().default(true).describe('Let some modes fit dark and bright luma apart'),
    correction: z.boolean().default(true).describe("Let some modes add the model's errors on the border"),
    fusion: z.boolean().default(true).describe('Let some modes mix in an ordinary prediction'),
  }),
  sides: [2, 32],
  create(context) {
    const { options, format, kernels, syntax } = context;
    const wasm = kernels.link(KERNELS);
    const shift = format.chroma === '420' ? 1 : 0;
    const flag = syntax.flag([156]);
    const index = syntax.unary([156, 156, 155, 155, 154]);
    const shape = new TemplateShape();
    const intra = createH266Intra(context);
    const numberOf = createNumbering();
    const ordinary = kernels.createBuffer();
    let preparedSerial = -1;

    const prepare = (block: Block): void => {
      const { x, y, width, height, planes, plane } = block;
      const { above, left, right, below } = shape.measure(block, THICKNESS, RUN);
      const { stride: lumaStride, origin: lumaOrigin } = planes[0];
      const { stride, origin } = planes[plane];
      const luma = sampleAddress(planes[0], lumaOrigin + ((y * lumaStride + x) << shift));
      const chroma = sampleAddress(planes[plane], origin + y * stride + x);
      const upShift = 10 - format.bitDepth;
      wasm.prepare(luma, lumaStride, chroma, stride, shift, upShift, width, height, above, left, right, below);
      preparedSerial = block.serial;
    };
    /** Where luma and chroma share a tree, planar stands in. */
    const lumaMode = ({ region }: Block): number => {
      const { x, y, width, height, hasLuma } = region;
      const mode = hasLuma ? undefined : region.regionAt(x + (width >> 1), y + (height >> 1), 'luma')?.likelyAs;
      return mode ? numberOf(mode) : PLANAR;
    };
    return {
      modes: MODES,
      flagRank: 1,
      offers: (_width, _height, channel) => (channel === 'chroma' ? [...MODES.keys()] : []),
      applies: hasBorder,
      codeFlag: (coder, _block, isUsed) => flag.code(coder, isUsed),
      code: (coder, _block, _offered, mode) => index.code(coder, mode, MODES.length),
      predict(mode, block, line, out) {
        const { part, terms, corrects, fused } = MODES[mode];
        if (block.serial !== preparedSerial) prepare(block);
        const hasPart = part === SPLIT ? options.twoModels : shape.above > 0 && shape.left > 0;
        wasm.predict(out.address, hasPart ? part : WHOLE, terms, corrects && options.correction);
        if (fused === 0 || !options.fusion) return;
        intra.predict(lumaMode(block), block, line, ordinary);
        kernels.blend(out, ordinary, fused, block.width * block.height);
      },
    };
  },
});

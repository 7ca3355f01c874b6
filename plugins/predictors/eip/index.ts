// Extrapolation filter-based intra prediction (EIP). The decoder fits a filter that predicts each sample of the template
// from the samples above and left of it. It then runs that filter through the block, where it feeds on its own results.
// That carries on curves and periodic texture, which no single direction can.
import { definePredictor, kernelModule } from 'intralab/plugin';
import { sampleAddress } from '../../shared/addresses.js';
import { sharedWork } from '../../shared/derivation/shared-work.js';
import { directionOf } from '../../shared/h266-modes.js';
import { ABOVE, LEFT, REACH, THICKNESS, WHOLE } from './assembly/records.js';

/** See assembly/index.ts. */
interface FilterKernels {
  prepare(block: number, stride: number, upShift: number, width: number, height: number): void;
  predict(out: number, part: number, taps: number, width: number, height: number): void;
}

const KERNELS = kernelModule<FilterKernels>(new URL('kernels.wasm', import.meta.url));
const LONGEST_SIDE = 32;

export const MODES = [
  { name: 'wide filter', part: WHOLE, taps: 11 },
  { name: 'square filter', part: WHOLE, taps: 8 },
  { name: 'wide filter from above', part: ABOVE, taps: 11 },
  { name: 'square filter from the left', part: LEFT, taps: 8 },
];

export default definePredictor({
  name: 'eip',
  version: '1',
  description: 'A filter that the decoder fits to the border and runs on into the block (EIP)',
  sides: [4, LONGEST_SIDE],
  create(context) {
    const { format, kernels } = context;
    const { odds } = sharedWork(context);
    const wasm = kernels.link(KERNELS);
    let preparedSerial = -1;
    return {
      modes: MODES,
      offers: (width, height, channel) =>
        channel === 'luma' && Math.max(width, height) <= LONGEST_SIDE ? [...MODES.keys()] : [],
      applies: (block) => block.isAvailable(block.x - THICKNESS - 2 * REACH, block.y - THICKNESS - REACH),
      direction: (_mode, block) => directionOf(odds.weigh(block).order[0]),
      predict(mode, { x, y, width, height, serial, planes }, _line, out) {
        const luma = planes[0];
        const { origin, stride } = luma;
        if (serial !== preparedSerial)
          wasm.prepare(sampleAddress(luma, origin + y * stride + x), stride, 10 - format.bitDepth, width, height);
        preparedSerial = serial;
        wasm.predict(out.address, MODES[mode].part, MODES[mode].taps, width, height);
      },
    };
  },
});

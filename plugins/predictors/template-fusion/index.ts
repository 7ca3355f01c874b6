// Intra template matching with fusion, for natural pictures. The decoder looks nearby for the places whose border is most
// like the block's own, apart from its brightness. No one copy of a photograph's texture is exact, so it averages several,
// each by its likeness and brought to the block's brightness.

import { type Block, definePredictor, kernelModule, z } from 'intralab/plugin';
import { sampleAddress } from '../../shared/addresses.js';
import { sharedWork } from '../../shared/derivation/shared-work.js';
import { directionOf } from '../../shared/h266-modes.js';
import { createInts } from '../../shared/kernel-arrays.js';
import { shapeIndex } from '../../shared/shape-index.js';
import { PLANAR } from '../vvc-intra/recipes.js';
import { KEPT, NO_PLACE, OFFSET_BIAS, OFFSET_BITS } from './assembly/records.js';
import { THICKNESS, templateOf } from './template.js';

type Template = [offsets: number, count: number];
type Rectangle = [left: number, top: number, right: number, bottom: number];

/** See assembly/index.ts. */
interface MatchingKernels {
  meanAt(place: number, ...template: Template): number;
  begin(block: number, ...template: Template): void;
  search(...values: [block: number, stride: number, ...Template, ...Rectangle, keys: number]): void;
  addCopy(
    place: number,
    stride: number,
    width: number,
    height: number,
    rise: number,
    weight: number,
    isFirst: boolean,
  ): void;
  finish(out: number, area: number, maxValue: number): void;
}

const KERNELS = kernelModule<MatchingKernels>(new URL('kernels.wasm', import.meta.url));
const LONGEST_SIDE = 32;
const OFFSET_MASK = (1 << OFFSET_BITS) - 1;

/** Each mode fuses the places from `first` up to `end` in the order of likeness. `planar` is its share, in 64ths. */
export const MODES = [
  { name: 'eight copies', first: 0, end: KEPT, planar: 0 },
  { name: 'three copies and planar', first: 0, end: 3, planar: 20 },
  { name: 'best copy', first: 0, end: 1, planar: 0 },
  { name: 'next two copies', first: 1, end: 3, planar: 0 },
];

export default definePredictor({
  name: 'template-fusion',
  version: '1',
  description: "A mix of the nearby blocks whose borders are most like this one's",
  options: z.object({ range: z.int().min(4).max(32).default(16).describe('The widest gap between block and copy') }),
  sides: [4, LONGEST_SIDE],
  create(context) {
    const { options, format, kernels } = context;
    const { memory } = kernels;
    const wasm = kernels.link(KERNELS);
    const { mixer, odds } = sharedWork(context);
    const templates: (Int32Array | undefined)[] = new Array(64).fill(undefined);
    const keys = createInts(memory, KEPT);
    const weights = new Int32Array(KEPT);
    let searchedSerial = -1;

    const addTemplate = (block: Block): Int32Array => {
      const offsets = templateOf(block).map(([x, y]) => 2 * (y * block.planes[0].stride + x));
      const template = createInts(memory, offsets.length);
      template.set(offsets);
      templates[shapeIndex(block)] = template;
      return template;
    };
    /** A gap, halved until `isCoded` holds for it. It ends at 0. */
    const shrink = (isCoded: (gap: number) => boolean): number => {
      let gap = options.range;
      while (gap > 0 && !isCoded(gap)) gap >>= 1;
      return gap;
    };
    const search = (block: Block, address: number, { byteOffset, length }: Int32Array): void => {
      const { x, y, width, height } = block;
      const { stride } = block.planes[0];
      // Within a slice, all is coded between a coded sample above-left of the block and the block.
      const up = shrink((gap) => block.isAvailable(x - width - THICKNESS, y - height - gap - THICKNESS));
      const left = shrink((gap) => block.isAvailable(x - width - gap - THICKNESS, y - height - up - THICKNESS));
      const right = shrink((gap) => block.isAvailable(x + width + gap - 1, y - 1));
      keys.fill(NO_PLACE);
      wasm.begin(address, byteOffset, length);
      wasm.search(address, stride, byteOffset, length, -width - left, 1 - height, -width, 0, keys.byteOffset);
      wasm.search(address, stride, byteOffset, length, -width - left, -height - up, right, -height, keys.byteOffset);
      searchedSerial = block.serial;
    };
    return {
      modes: MODES,
      offers: (width, height, channel) =>
        channel === 'luma' && Math.max(width, height) <= LONGEST_SIDE ? [...MODES.keys()] : [],
      applies: (block) => block.isAvailable(block.x - block.width - THICKNESS, block.y - block.height - THICKNESS),
      direction: (_mode, block) => directionOf(odds.weigh(block).order[0]),
      predict(mode, block, line, out) {
        const { x, y, width, height } = block;
        const { origin, stride } = block.planes[0];
        const address = sampleAddress(block.planes[0], origin + y * stride + x);
        const template = templates[shapeIndex(block)] ?? addTemplate(block);
        if (block.serial !== searchedSerial) search(block, address, template);

        // A weight falls with the cube of the cost.
        const { first, end, planar } = MODES[mode];
        let total = 0;
        for (let i = first; i < end; i++) {
          const ratio = ((32 * ((keys[first] >> (2 * OFFSET_BITS)) + 8)) / ((keys[i] >> (2 * OFFSET_BITS)) + 8)) | 0;
          weights[i] = ratio * ratio * ratio;
          total += weights[i];
        }
        const mean = wasm.meanAt(address, template.byteOffset, template.length);
        for (let i = first; i < end; i++) {
          const dx = (keys[i] & OFFSET_MASK) - OFFSET_BIAS;
          const dy = ((keys[i] >> OFFSET_BITS) & OFFSET_MASK) - OFFSET_BIAS;
          const place = address + 2 * (dy * stride + dx);
          const rise = mean - wasm.meanAt(place, template.byteOffset, template.length);
          wasm.addCopy(place, stride, width, height, rise, ((32767 * weights[i]) / total) | 0, i === first);
        }
        wasm.finish(out.address, width * height, (1 << format.bitDepth) - 1);
        if (planar > 0) kernels.blend(out, mixer.predict(PLANAR, block, line), planar, width * height);
      },
    };
  },
});

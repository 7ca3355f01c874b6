// The kernels of the first coding tools, against their plain twins.
import { expect, test } from 'vitest';
import { Heap } from '../../core/kernels/heap.js';
import { SimdKernels } from '../../core/kernels/kernels.js';
import { LineBuffer } from '../../core/kernels/line-buffer.js';
import { linkPredictAlong } from '../../plugins/predictors/edge-slope/kernels.js';
import { predictAlong } from '../../plugins/predictors/edge-slope/slope.js';
import { PDPC_KERNELS } from '../../plugins/predictors/pdpc/kernels.js';
import { towardsBoth, towardsSide } from '../../plugins/predictors/pdpc/plain.js';
import { seeded } from '../support/random.js';

const heap = new Heap();
const kernels = new SimdKernels(heap, 10);
const lines = [0, 1, 2, 3].map((distance) => new LineBuffer(heap, distance, 10));
const out = heap.samples(64 * 64);

function scene(seed, sides, distance) {
  const random = seeded(seed);
  const block = { width: random.pick(sides), height: random.pick(sides) };
  const line = lines[distance];
  const draw = random.pick([() => random.int(0, 1023), () => random.pick([0, 1023])]);
  line.reset(block.width, block.height, true);
  line.samples.set(line.samples.map(draw));
  const actual = out.samples.subarray(0, block.width * block.height);
  actual.set(actual.map(draw));
  return { random, block, line, actual, expected: actual.slice() };
}

test('pdpc equals its plain twin', () => {
  const wasm = kernels.link(PDPC_KERNELS);
  for (let seed = 0; seed < 900; seed++) {
    const { random, block, line, actual, expected } = scene(seed, [4, 8, 16, 32], 0);
    const { width, height } = block;
    const corner = line.samples.byteOffset + 2 * line.corner;
    const side = [undefined, 'left', 'above'][seed % 3];
    const scale = random.int(0, 2);
    const steepest = Math.floor((512 * (side === 'left' ? height : width)) / (3 << scale));
    const inverse = random.pick([0, random.int(16, steepest), steepest]);
    if (side) {
      (side === 'left' ? wasm.towardsLeft : wasm.towardsAbove)(
        corner,
        inverse,
        scale,
        1023,
        out.address,
        width,
        height,
      );
      towardsSide(line, side, inverse, scale, 1023, expected, width);
    } else {
      wasm.towardsBoth(corner, scale, out.address, width, height);
      towardsBoth(line, scale, expected, width);
    }
    expect(actual.join(), `seed ${seed}`).toBe(expected.join());
  }
});

test('edge-slope equals its plain twin', () => {
  for (let seed = 0; seed < 1200; seed++) {
    const { random, block, line, actual, expected } = scene(seed, [4, 8, 16, 32, 64], seed & 3);
    const c = random.pick([4, 12, 14]);
    const along = random.pick([0, -1, random.int(-2 << c, 0), random.int(0, 3 << c), 3 << c]);
    const slope = { fromLeft: random.flag(), along, back: -random.int(0, random.pick([2, 64]) << c) };
    linkPredictAlong(kernels, c)(block, line, slope, out);
    predictAlong(block, line, slope, c, expected);
    expect(actual.join(), `seed ${seed}`).toBe(expected.join());
  }
});

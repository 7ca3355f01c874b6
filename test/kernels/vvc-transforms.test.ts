// The kernels of H.266's transforms against their plain twins.
import { expect, test } from 'vitest';
import { Heap } from '../../core/kernels/heap.js';
import { SimdKernels } from '../../core/kernels/kernels.js';
import { JOINT_KERNELS } from '../../plugins/transforms/joint-chroma/index.js';
import { derive, join } from '../../plugins/transforms/joint-chroma/plain.js';
import { multiply } from '../../plugins/transforms/lfnst/plain.js';
import { SecondaryTransforms } from '../../plugins/transforms/lfnst/secondary.js';
import { stageOf, transposed } from '../../plugins/transforms/lfnst/stage.js';
import { seeded } from '../support/random.js';

const heap = new Heap();
const kernels = new SimdKernels(heap, 8);
const buffers = [heap.values(4096), heap.values(4096)];

/** Small values, any values, or only the two extremes, which is what overflows. Returns a copy. */
function fill({ values }, count, random) {
  const draw = random.pick([
    () => random.int(-99, 99),
    () => random.int(-32768, 32767),
    () => random.pick([-32768, 32767]),
  ]);
  for (let i = 0; i < count; i++) values[i] = draw();
  return values.slice(0, count);
}

test('the secondary transforms equal their twin at every shape, both ways', () => {
  const secondary = new SecondaryTransforms(kernels);
  const [buffer] = buffers;
  for (let seed = 0; seed < 800; seed++) {
    const [width, height] = [4 << (seed % 5), 4 << (Math.floor(seed / 5) % 5)];
    const [kernel, isTransposed, isInverse] = [Math.floor(seed / 25) % 8, seed % 400 >= 200, seed >= 400];
    const expected = fill(buffer, width * height, seeded(seed));
    const block = { width, height, scan: ['diagonal', 'horizontal', 'vertical'][seed % 3] };
    const stage = stageOf(block, kernel, isTransposed);
    if (isInverse) multiply(expected, width, height, stage.secondary, transposed(stage.matrix), stage.primary);
    else multiply(expected, width, height, stage.primary, stage.matrix, stage.secondary);
    secondary[isInverse ? 'inverse' : 'forward'](buffer.address, block, kernel, isTransposed);
    expect(String(buffer.values.subarray(0, expected.length)), `seed ${seed}`).toBe(String(expected));
  }
});

test.each(Object.entries({ join, derive }))('joint chroma: %s equals its twin', (name, twin) => {
  const wasm = kernels.link(JOINT_KERNELS);
  for (let seed = 0; seed < 120; seed++) {
    const random = seeded(seed);
    const [count, sign, shift] = [16 << random.int(0, 4), seed & 1 ? 1 : -1, (seed >> 1) & 1];
    const expected = buffers.map((buffer) => fill(buffer, count, random));
    twin(...expected, sign, shift);
    wasm[name](buffers[0].address, buffers[1].address, count, sign, shift);
    expect(String(buffers.map(({ values }) => values.subarray(0, count))), `seed ${seed}`).toBe(String(expected));
  }
});

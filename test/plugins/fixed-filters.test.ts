import { expect, test } from 'vitest';
import { Heap } from '../../core/kernels/heap.js';
import { SimdKernels } from '../../core/kernels/kernels.js';
import { FilterBank } from '../../plugins/loop-filters/fixed-filters/bank.js';
import { BlockMap } from '../../plugins/loop-filters/fixed-filters/blocks.js';
import { CLASSES, Scene, TAPS } from '../../plugins/loop-filters/fixed-filters/scene.js';
import { SimdBank } from '../../plugins/loop-filters/fixed-filters/simd-bank.js';
import { BEARINGS } from '../../plugins/loop-filters/fixed-filters/structure.js';
import { WEIGHTS } from '../../plugins/loop-filters/fixed-filters/weights.js';
import { simdSteps } from '../../plugins/loop-filters/shrinkage/kernels.js';
import { SlidingTransform } from '../../plugins/loop-filters/shrinkage/sliding.js';
import { KeptWork } from '../../plugins/shared/kept-work.js';
import { decodeAll, encodeAll, formatOf, patchwork, rawBytes } from '../support/codec.js';
import { seeded } from '../support/random.js';

const SIDE = 16;
const gridOf = (valueAt) => Float64Array.from({ length: SIDE * SIDE }, (_, i) => valueAt(i % SIDE, i >> 4));

/** One block without levels, at a step of 16 sample values. */
function sceneOf(luma, unfiltered = luma) {
  const blocks = new BlockMap(SIDE, SIDE);
  blocks.add({ x: 0, y: 0, width: SIDE, height: SIDE, count: 0 });
  return new Scene(luma, unfiltered, blocks, 16 * 64, 28);
}

/** Each entry gives a weight to one tap in all classes of one classifier. */
function bankOf(...entries) {
  const tables = CLASSES.map((count) => new Int8Array(count * TAPS));
  for (const [classifier, tap, weight] of entries)
    for (let at = tap; at < tables[classifier].length; at += TAPS) tables[classifier][at] = weight;
  return new FilterBank(tables.map((table) => Buffer.from(table.buffer).toString('base64')));
}

test("a sample's correction is the sum of its classifiers' filters, on clipped differences", () => {
  // The sample at (8, 8) lies 8 below its neighbour on the left, and 100 below that on the right.
  const scene = sceneOf(gridOf((x) => (x === 8 ? 100 : x < 8 ? 108 : 200)));
  const sixteenthsBy = (...entries) => bankOf(...entries).correct(scene)[8 * SIDE + 8];
  // The first tap clips at a step and a half. The second clips at a quarter of a step, and counts twice.
  expect(sixteenthsBy([1, 0, 64])).toBe((16 * (8 + 24)) / 8);
  expect(sixteenthsBy([1, 0, 64], [4, 1, -32])).toBe((16 * (8 + 24)) / 8 - (16 * 2 * (4 + 4)) / 16);
});

test.each([255, 1023])('the kernels equal their plain twins, on noise up to %i', (most) => {
  const kernels = new SimdKernels(new Heap(), 10);
  const bank = new SimdBank(WEIGHTS, kernels);
  const random = seeded(most);
  for (const step of [40, 16 * 64, 900 * 64]) {
    const draw = (x) => (x < 8 ? random.pick([0, most]) : random.int(90, 110));
    const blocks = new BlockMap(SIDE, SIDE);
    blocks.add({ x: 0, y: 0, width: SIDE, height: SIDE, count: 40 });
    const scene = [gridOf(draw), gridOf(draw), blocks, step, 28];
    const found = bank.correct(new Scene(...scene, new SlidingTransform(step, simdSteps(kernels)), bank.sample));
    expect(found).toEqual(new FilterBank(WEIGHTS).correct(new Scene(...scene)));
  }
});

test('work is kept for one use, and only while the plane is the same', () => {
  let runs = 0;
  const work = new KeptWork(() => ++runs);
  const planes = [{ samples: new Uint16Array(4), origin: 0, stride: 2, width: 2, height: 2 }];
  expect([work.keep(planes), work.take(planes), work.take(planes), work.keep(planes)]).toEqual([1, 1, 2, 3]);
  planes[0].samples[3] = 1;
  expect(work.take(planes)).toBe(4);
});

test('a ramp has the class of its direction, and a flat area has none', () => {
  const bearingOf = (valueAt) => {
    const scene = sceneOf(gridOf(valueAt));
    scene.moveTo(8, 8);
    return [scene.classes[1] % BEARINGS, scene.classes[2] % BEARINGS];
  };
  // The classes of full agreement start at 17, and sixteen of them make half a turn.
  const ramps = [(x) => 3 * x, (x, y) => 3 * (x + y), (_, y) => 3 * y, (x, y) => 50 + 3 * (y - x), () => 9];
  expect(ramps.map(bearingOf)).toEqual([17, 21, 25, 29, 0].map((bearing) => [bearing, bearing]));
});

test("a block's map tells how near each sample is to an edge, and on which side", () => {
  const blocks = new BlockMap(12, 1);
  blocks.add({ x: 0, y: 0, width: 8, height: 1, count: 0 });
  blocks.add({ x: 8, y: 0, width: 4, height: 1, count: 4 });
  expect([...blocks.across]).toEqual([-3, -2, -1, 0, 0, 1, 2, 3, -3, -2, 2, 3]);
  expect([blocks.fills[7], blocks.fills[8]]).toEqual([0, 4]);
});

test('the trained weights are as many as the classifiers need', () => {
  expect(WEIGHTS.map((text) => atob(text).length)).toEqual(CLASSES.map((count) => count * TAPS));
});

test.each([
  ['grey', { chroma: '400' }, 40],
  ['4:4:4 of 10 bits', { chroma: '444', bitDepth: 10 }, 30],
  ['the finest step', { bitDepth: 10 }, 0],
])('it decodes %s, at an odd size and in slices', async (_, rest, qp) => {
  const format = formatOf(75, 21, rest);
  const codec = { effort: 'fast', loopFilters: ['deblocking', 'fixed-filters'], ctusPerSlice: 1 };
  const { stream, reconstructions } = encodeAll(codec, format, qp, [patchwork(format), patchwork(format, 1)]);
  const found = (await decodeAll(stream)).map(({ picture }) => picture);
  expect(rawBytes(found, format.bitDepth).equals(rawBytes(reconstructions, format.bitDepth))).toBe(true);
});

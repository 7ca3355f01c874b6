// The kernels of H.266's predictors against their plain twins, at shapes that only they meet.
import { isDeepStrictEqual } from 'node:util';
import { expect, test } from 'vitest';
import { Heap } from '../../core/kernels/heap.js';
import { SimdKernels } from '../../core/kernels/kernels.js';
import { LineBuffer } from '../../core/kernels/line-buffer.js';
import { KERNELS as MODEL_KERNELS } from '../../plugins/predictors/cclm/index.js';
import * as model from '../../plugins/predictors/cclm/plain.js';
import mip from '../../plugins/predictors/mip/index.js';
import * as matrix from '../../plugins/predictors/mip/plain.js';
import intra from '../../plugins/predictors/vvc-intra/index.js';
import * as angular from '../../plugins/predictors/vvc-intra/plain.js';
import { shapeOf } from '../../plugins/predictors/vvc-intra/plans.js';
import { seeded } from '../support/random.js';

const SIDES = [4, 8, 16, 32, 64];
const heap = new Heap();
const [source, out] = [heap.samples(4096), heap.samples(4096)];
const syntax = { flag() {}, uniform() {} };

/** Noise, or only the two extremes, which is what overflows. */
function fill(samples, random, max) {
  const isExtreme = random.flag();
  for (let i = 0; i < samples.length; i++) samples[i] = isExtreme ? random.pick([0, max]) : random.int(0, max);
}

function expectSame(expected, context) {
  const actual = out.samples.slice(0, expected.length);
  if (!isDeepStrictEqual(actual, expected)) expect(actual, JSON.stringify(context)).toEqual(expected);
}

/** Compares `predict` with the twin, and `score` with the SATD of `predict`. */
function createComparer(plugin, options, bitDepth) {
  const kernels = new SimdKernels(heap, bitDepth);
  const predictor = plugin.create({ options, format: { bitDepth }, kernels, syntax, qp: 30 });
  const lines = [0, 1, 2, 3].map((distance) => new LineBuffer(heap, distance, bitDepth));
  const batch = kernels.createBatch();
  return (random, block, modes, plainly) => {
    const { width, height, region, node, plane } = block;
    const line = lines[random.pick([0, 0, 0, 0, 1, 2, 3])];
    line.reset(width, height, plane === 0, node.isStrip ? Math.max(region.width, region.height) : undefined);
    fill(line.samples, random, (1 << bitDepth) - 1);
    fill(source.samples.subarray(0, width * height), random, (1 << bitDepth) - 1);
    batch.modes.set(modes);
    batch.count = modes.length;
    predictor.score(block, line, source, batch);
    for (const [i, mode] of modes.entries()) {
      predictor.predict(mode, block, line, out);
      expectSame(plainly(mode, line), { block, mode, distance: line.distance });
      expect(batch.costs[i]).toBe(kernels.satd(source, out, width, height));
    }
  };
}

/** A luma block, its 4:2:0 chroma, and its strips either way. */
function blocksOf(width, height) {
  const block = (across, down, plane, isStrip) => ({
    plane,
    width: Math.max(width / across, 4),
    height: height / down,
    node: { isStrip },
    region: { width, height },
  });
  const strips = width * height === 32 ? 2 : 4;
  const smaller = [block(2, 2, 1, false), block(strips, 1, 0, true), block(1, strips, 0, true)];
  return [block(1, 1, 0, false), ...smaller.filter((each) => each.width * each.height >= 16)];
}

const SHAPES = SIDES.flatMap((width) => SIDES.map((height) => [width, height]));

test.each([
  [8, true, true],
  [10, true, true],
  [10, false, true],
  [8, true, false],
])('vvc-intra equals its plain twin at %i bits, wide angles %s, PDPC %s', (bitDepth, wideAngles, pdpc) => {
  const tools = { wideAngles, pdpc, modesBySize: {} };
  const compare = createComparer(intra, tools, bitDepth);
  const random = seeded(bitDepth);
  for (const block of SHAPES.flatMap(([width, height]) => blocksOf(width, height))) {
    const modes = [
      random.int(0, 1),
      random.pick([2, 18, 34, 50, 66]),
      random.int(2, 17),
      random.int(19, 49),
      random.int(51, 66),
    ];
    compare(random, block, modes, (mode, line) =>
      angular.predictPlainly(mode, shapeOf(block, line, tools), tools, line, (1 << bitDepth) - 1),
    );
  }
});

test.each([8, 10])('mip equals its plain twin at %i bits', (bitDepth) => {
  const compare = createComparer(mip, {}, bitDepth);
  const random = seeded(bitDepth);
  for (const [width, height] of SHAPES) {
    const modes = width * height === 16 ? [...Array(32).keys()] : [2 * random.int(0, 5), 2 * random.int(0, 5) + 1];
    compare(random, blocksOf(width, height)[0], modes, (mode, line) =>
      matrix.predictPlainly(mode, width, height, line, (1 << bitDepth) - 1),
    );
  }
});

test('cclm equals its plain twin', () => {
  const wasm = heap.link(MODEL_KERNELS);
  const stride = 160;
  const luma = heap.samples(stride * 132);
  const random = seeded(1);
  for (const maxValue of [255, 1023]) {
    fill(luma.samples, random, maxValue);
    for (let i = 0; i < 90; i++) {
      const [siting, width, height] = [i % 3, random.pick([2, ...SIDES]), random.pick([2, ...SIDES])];
      const edges = [stride, random.pick([0, -1]), random.pick([0, -stride])];
      const line = [random.int(-15, 15), random.int(1, 6), random.int(-maxValue, maxValue), maxValue];
      wasm.predict(siting, luma.address + 2 * (stride + 1), ...edges, ...line, out.address, width, height);
      const plain = model.predictPlainly(siting, luma.samples, stride + 1, edges, line, width, height);
      expectSame(plain, { siting, width, height });
    }
  }
});

// The SIMD layers against their plain twin, and the model file.
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { Heap } from '../../core/kernels/heap.js';
import { packModel, unpackModel } from '../../core/network/file.js';
import { sizeOf } from '../../core/network/layers.js';
import { LoadedModel } from '../../core/network/model.js';
import { runPlain } from '../../core/network/plain.js';
import { seeded } from '../support/random.js';
import { convolution, FULL_RANGE, randomModel, run } from './models.js';

const heap = new Heap();
const load = (model) => new LoadedModel('test.model', unpackModel(packModel(model)), heap);

/** Every kind of layer, with tensors that are read again later, and channels that do not fill their groups. */
function tangle(random) {
  const pair = (least, most) => [random.int(least, most), random.int(least, most)];
  const rounding = () => ({ shift: random.int(12, 16), ...random.pick([FULL_RANGE, { low: -90, high: 20_000 }]) });
  const same = { kernel: [3, 3], padBefore: [1, 1], padAfter: [1, 1] };
  const [height, width] = pair(5, 11);
  const channels = random.int(1, 19);
  const window = {
    kernel: pair(1, 3),
    stride: pair(1, 3),
    dilation: pair(1, 2),
    padBefore: pair(0, 2),
    padAfter: pair(0, 2),
  };
  const layers = [
    convolution(0, channels, same, rounding()),
    convolution(2, channels, same, rounding()),
    { op: 'scale', from: [3], ...rounding() },
    convolution(4, channels, same, rounding()),
    { op: 'add', from: [2, 5], ...rounding() },
    { op: 'concatenate', from: [0, 6, 3] },
    convolution(7, random.int(1, 10), window, rounding()),
    { op: 'flatten', from: [8] },
    convolution(1, random.int(1, 30), {}, rounding()),
    { op: 'concatenate', from: [10, 9] },
  ];
  return randomModel(
    random,
    [
      [random.int(1, 10), height, width],
      [random.int(1, 40), 1, 1],
    ],
    layers,
  );
}

test('the kernels give what the plain layers give, run after run', () => {
  for (let seed = 0; seed < 24; seed++) {
    const random = seeded(seed);
    const model = tangle(random);
    const network = load(model).createNetwork({ inputBits: 8, outputBits: 8 });
    for (const draw of [() => random.pick([-32_768, 32_767]), () => random.int(-3000, 3000)]) {
      const inputs = model.inputs.map((input) => Array.from({ length: sizeOf(input) }, draw));
      const expected = Array.from(runPlain(model, inputs, model.inputs), (value) => value + 0);
      expect(new Set(expected).size).toBeGreaterThan(1);
      expect(run(network, inputs), `seed ${seed}`).toEqual(expected);
    }
  }
});

const difference = (weights = [3, -1], biases = [2]) => ({
  inputs: [{ name: 'pair', channels: 2, height: 1, width: 1, fractionBits: 4 }],
  layers: [
    { ...convolution(0, 1, {}, { shift: 1 }), weights: Int16Array.from(weights), biases: Int32Array.from(biases) },
  ],
  outputBits: 4,
});

test('a plugin chooses where its points lie, and values round to nearest and clip', () => {
  const result = (inputBits, outputBits, pair) =>
    run(load(difference()).createNetwork({ inputBits, outputBits }), [pair])[0];
  // 1.5 × 5 − 0.5 × 2 + 1/16 = 6.5625
  expect(result(0, 4, [5, 2])).toBe(105);
  expect(result(6, 8, [320, 128])).toBe(1680);
  expect(result(0, 0, [5, 2])).toBe(7);
  expect(result(0, 14, [5, 2])).toBe(32_767);
  expect(() => result(15, 0, [5, 2])).toThrow('from 0 to 14');
});

test('convolutions take any size that fits, and tell how far they reach', () => {
  const random = seeded(1);
  const layers = [convolution(0, 9, { kernel: [5, 5] }), convolution(1, 2, { kernel: [3, 3], dilation: [2, 2] })];
  const model = load(randomModel(random, [[1, 16, 16]], layers));
  expect(model).toMatchObject({ reach: 4, output: { channels: 2, height: 8, width: 8 } });
  const create = (from, width, height) => from.createNetwork({ inputBits: 0, outputBits: 0, size: { width, height } });
  expect(create(model, 30, 10).output).toMatchObject({ width: 22, height: 2, step: 8 });
  expect([400, 600].map((side) => model.fits({ width: side, height: side }))).toEqual([true, false]);
  expect(() => create(model, 600, 600)).toThrow('more than the 12 MiB');
  expect(() => create(model, 8, 8)).toThrow('layer 2: its kernel is larger than its 4×4 input');
  expect(() => create(load(tangle(random)), 30, 30)).toThrow('only the size that it was exported with');
});

/** A file whose digest is right for its altered body. */
function altered(from, to) {
  const body = Buffer.from(packModel(difference()).subarray(0, -16).toString('latin1').replace(from, to), 'latin1');
  return Buffer.concat([body, createHash('sha256').update(body).digest().subarray(0, 16)]);
}

test.each([
  ['not a model file', Buffer.from('some other file, of some length or other')],
  ['damaged or cut short', packModel(difference()).subarray(0, -1)],
  ['format version 2', altered('iLnn\x01', 'iLnn\x02')],
  ['not JSON', altered('{', '[')],
  ['layers.0.op', altered('convolution', 'transformer')],
  ['layer 1: it reads a later layer', altered('"from":[0]', '"from":[1]')],
  ['as many weights', altered('"channels":1', '"channels":9')],
  ['could overflow 32 bits', packModel(difference([32_767, -32_767], [70_000]))],
])('a model file is refused: %s', (message, bytes) => {
  expect(() => unpackModel(bytes)).toThrow(
    expect.objectContaining({ name: 'InputError', message: expect.stringContaining(message) }),
  );
});

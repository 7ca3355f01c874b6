import { truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Heap } from '../../core/kernels/heap.js';
import { floatModelOf } from '../../core/model-import/graph.js';
import { importModel } from '../../core/model-import/import.js';
import { NpzReader } from '../../core/model-import/npz.js';
import { readOnnx } from '../../core/model-import/onnx.js';
import { samplingFor } from '../../core/model-import/sampling.js';
import { unpackModel } from '../../core/network/file.js';
import { LoadedModel } from '../../core/network/model.js';
import { loadPlugins } from '../../core/plugin/load.js';
import { Project } from '../experiment/project.js';
import { longTest } from '../support/long.js';
import { seeded } from '../support/random.js';
import { run } from './models.js';
import { message, npz, onnx } from './onnx.js';

const heap = new Heap();

async function importFrom(network, arrays, plugin) {
  const project = new Project({
    'net.onnx': Buffer.isBuffer(network) ? network : onnx(network),
    'data.npz': Buffer.isBuffer(arrays) ? arrays : await npz(arrays),
  });
  return importModel(project.path('net.onnx'), project.path('data.npz'), plugin);
}

/** The model's output for one example, which is also its calibration. */
async function outputOf(network, example) {
  const { bytes, report } = await importFrom(
    network,
    Object.fromEntries(Object.entries(example).map(([name, row]) => [name, [row]])),
  );
  const made = new LoadedModel('', unpackModel(bytes), heap).createNetwork({ inputBits: 4, outputBits: 4 });
  const inputs = Object.values(example).map((row) => row.map((value) => 16 * value));
  return { ...report, values: run(made, inputs).map((value) => value / 16) };
}

const PAIR = { x: ['batch', 2] };

test('dense layers, both ways round, with their biases and ReLU in one layer each', async () => {
  const network = {
    inputs: PAIR,
    weights: {
      w: [
        [3, 2],
        [1, 2, -3, 1, 0.5, 0],
      ],
      b: [[3], [1, 1, -0.25]],
      v: [
        [3, 2],
        [1, -1, 5, 5, 2, 4],
      ],
      c: [[2], [0.5, 100]],
    },
    nodes: [
      ['Gemm', ['x', 'w', 'b'], 'h', { transB: 1, beta: { float: 2 } }],
      ['Relu', ['h'], 'r'],
      ['MatMul', ['r', 'v'], 'm'],
      ['Add', ['c', 'm'], 'y'],
    ],
  };
  // h = (4 + 6 + 2, −12 + 3 + 2, 2 − 0.5), so r = (12, 0, 1.5).
  expect(await outputOf(network, { x: [4, 3] })).toMatchObject({
    values: [15.5, 94],
    layers: 2,
    multiplications: 12,
    multiplicationsPerSample: 6,
  });
});

test('a ReLU leaves alone what another layer reads, and tensors of unlike sizes are added and joined', async () => {
  const network = {
    inputs: { ...PAIR, z: [1, 2] },
    weights: {
      w: [
        [2, 2],
        [100, 0, 0, -100],
      ],
      slopes: [[2], [0.5, -2]],
      top: [[], [6]],
    },
    nodes: [
      ['MatMul', ['x', 'w'], 'h'],
      ['Relu', ['h'], 'r'],
      ['PRelu', ['z', 'slopes'], 'p'],
      ['Add', ['h', 'p'], 'sum'],
      ['LeakyRelu', ['z'], 'leaky', { alpha: { float: 0.25 } }],
      ['Clip', ['h', '', 'top'], 'clipped'],
      ['Concat', ['r', 'sum', 'leaky', 'clipped'], 'y', { axis: -1 }],
    ],
  };
  const { values } = await outputOf(network, { x: [1, 2], z: [-1, -3] });
  expect(values).toEqual([100, 0, 99.5, -194, -0.25, -0.75, 6, -200]);
});

test.each([
  [{}, [1, 2, 1, 2], [1, 2, 10, 20], [1 + 4 + 70 + 160, 2 + 6 + 80 + 180, 4 + 10 + 100 + 220, 5 + 12 + 110 + 240]],
  [{ group: 2, strides: [1, 2], pads: [0, 1, 0, 0] }, [2, 1, 1, 2], [1, 2, 10, 20], [2, 8, 8, 17, 140, 260, 200, 350]],
  [{ dilations: [1, 2] }, [1, 2, 1, 2], [1, 2, 0, 0], [7, 16]],
  [{ auto_pad: 'SAME_UPPER' }, [1, 2, 2, 1], [1, 2, 0, 0], [9, 12, 15, 4, 5, 6]],
])('a convolution with %j', async (attributes, dims, kernel, expected) => {
  const network = {
    inputs: { x: [1, 2, 2, 3] },
    weights: { w: [dims, kernel] },
    nodes: [
      ['Conv', ['x', 'w'], 'c', attributes],
      ['Flatten', ['c'], 'y'],
    ],
  };
  expect((await outputOf(network, { x: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12] })).values).toEqual(expected);
});

test('the reported error is that of the integers against the floats, on all examples', async () => {
  const random = seeded(5);
  const draw = (count) => Array.from({ length: count }, () => Math.fround(random.int(-9999, 9999) / 7001));
  const [w, rows] = [draw(50), Array.from({ length: 30 }, () => draw(50))];
  const network = { inputs: { x: [1, 50] }, weights: { w: [[50, 1], w] }, nodes: [['MatMul', ['x', 'w'], 'y']] };
  const { bytes, report } = await importFrom(network, { x: rows });
  const model = unpackModel(bytes);
  const [inputBits, outputBits] = [model.inputs[0].fractionBits, model.outputBits];
  const made = new LoadedModel('', model, heap).createNetwork({ inputBits, outputBits });
  const errors = rows.map((row) => {
    const [output] = run(made, [row.map((value) => Math.round(value * 2 ** inputBits))]);
    return Math.abs(output / 2 ** outputBits - row.reduce((sum, value, i) => sum + value * w[i], 0));
  });
  expect(report.examples).toBe(30);
  expect(report.largestError).toBeCloseTo(Math.max(...errors), 9);
  expect(report.rmsError).toBeCloseTo(Math.hypot(...errors) / Math.sqrt(30), 9);
  expect(report.rmsError).toBeGreaterThan(0);
  expect(report.rmsError / report.rmsOutput).toBeLessThan(0.001);
});

const dense = (w, inputs = PAIR) => ({ inputs, weights: { w }, nodes: [['MatMul', ['x', 'w'], 'y']] });
const only = (...nodes) => ({ inputs: PAIR, nodes });
const GOOD = dense([
  [2, 1],
  [1, 1],
]);
const chain = (count, operator) =>
  Array.from({ length: count }, (_, i) => [operator, [i ? `t${i}` : 'x'], i + 1 < count ? `t${i + 1}` : 'y']);
const image = (side, dims, attributes = {}) => ({
  inputs: { x: [1, 1, side, side] },
  weights: { w: [dims, new Array(dims[0] * dims[2] * dims[3]).fill(0)] },
  nodes: [['Conv', ['x', 'w'], 'y', attributes]],
});

test.each(
  [
    ['it uses "Sigmoid", "Softmax", which intralab lacks', only(['Sigmoid', ['x'], 'a'], ['Softmax', ['a'], 'y'])],
    ['it uses "constructor"', only(['constructor', ['x'], 'y'])],
    ['not an ONNX file', Buffer.alloc(0)],
    ['not an ONNX file', Buffer.from('PK\x03\x04 as torch.save writes')],
    ['damaged or cut short', onnx(GOOD).subarray(0, -5)],
    ['over 200000 parts', message([7, Buffer.alloc(1_000_000, Uint8Array.of(10, 0))])],
    ['it has 2000 nodes', only(...chain(2000, 'Relu'))],
    ['it has 300 layers', only(...chain(300, 'LeakyRelu'))],
    ['tensor "w" has 100000×100000 values', dense([[100_000, 100_000], [1]])],
    ['does not hold the 2×3 values', dense([[2, 3], [1]])],
    ['does not hold 32-bit or 64-bit floats', dense([[2, 1], [1], [2, 10]])],
    ['lies in another file', dense([[2, 1], [], [14, 1]])],
    [
      'NaN or infinity',
      dense([
        [2, 1],
        [1, Number.NaN],
      ]),
    ],
    [
      'NaN or infinity',
      dense([
        [2, 1],
        [1e39, 1],
      ]),
    ],
    [
      'layer 1 overflows: it reaches 3.00e+38',
      dense([
        [2, 1],
        [1e38, 1e38],
      ]),
    ],
    [
      'layer 1: its weights or biases are so large',
      dense([
        [2, 1],
        [2e30, -1e30],
      ]),
    ],
    [
      'MatMul "y": its weights are 3×1, and its input has 2 values',
      dense([
        [3, 1],
        [1, 1, 1],
      ]),
    ],
    ['Relu "y": nothing before it gives "y"', only(['Relu', ['y'], 'y'])],
    ['no layer gives its output', only(['Identity', ['x'], 'y'])],
    ['along axis 1', only(['Concat', ['x', 'x'], 'y', { axis: 0 }])],
    [
      'a fixed number of values',
      dense(
        [
          [2, 1],
          [1, 1],
        ],
        { x: [1, 'any'] },
      ),
    ],
    ['the limits are 16384 channels and 4096 a side', image(1e9, [1, 1, 1, 1])],
    ['MiB, and the limit is 12', image(4096, [1, 1, 1, 1])],
    ['billion operations', image(200, [8, 1, 128, 128], { pads: [99, 99, 99, 99] })],
    ['stride', image(8, [1, 1, 1, 1], { strides: [0, 1] })],
    ['kernel is larger than its 2×2 input', image(2, [1, 1, 3, 3])],
    ['write x.flatten(1)', only(['Shape', ['x'], 'y'])],
    ['can only be flattened', { ...only(['Reshape', ['x', 's'], 'y']), weights: { s: [[2], [2, -1]] } }],
    ['its auto_pad is unknown', image(8, [1, 1, 1, 1], { auto_pad: 'SAMEISH' })],
    ['both auto_pad and pads', image(8, [1, 1, 1, 1], { auto_pad: 'VALID', pads: [1, 1, 1, 1] })],
    ['its kernel_shape', image(8, [1, 1, 1, 1], { kernel_shape: [3, 3] })],
    ['no array called "x"', GOOD, { other: [[1, 2]] }],
    ['it gives 3 values for input "x", which is 2×1×1', GOOD, { x: [[1, 2, 3]] }],
    ['input "x" overflows: it reaches NaN', GOOD, { x: [[1, Number.NaN]] }],
    ['data.npz: it is not an NPZ file', GOOD, Buffer.from('text')],
  ].map(([reason, network, arrays = { x: [[1, 2]] }]) => [reason, network, arrays]),
)('refused: %s', async (reason, network, arrays) => {
  await expect(importFrom(network, arrays)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(reason),
  });
});

test.each([
  ['predictor', 'learned-predictor', GOOD, 'must take a vector of 159 values'],
  ['partitioner', 'qtmt', GOOD, 'must take a vector of 56 values'],
  ['loop-filter', 'learned-filter', image(8, [3, 1, 1, 1]), 'must give one channel'],
])('the %s %s refuses at import a model that it could not use', async (kind, name, network, reason) => {
  const { definition } = (await loadPlugins()).get(kind, name);
  await expect(importFrom(network, { x: [[1]] }, definition)).rejects.toThrow(reason);
});

test('the report names an input that is always 0', async () => {
  const network = { inputs: { ...PAIR, z: [1, 2] }, nodes: [['Add', ['x', 'z'], 'y']] };
  expect((await importFrom(network, { x: [[1, 0]], z: [[0, 0]] })).report.idleInputs).toEqual(['z']);
});

test('a large network of convolutions is calibrated on parts of many examples', () => {
  const project = new Project({ 'net.onnx': onnx(image(200, [256, 1, 9, 9])) });
  const { count, model, cut } = samplingFor(floatModelOf(readOnnx(project.path('net.onnx'))));
  const [{ width }] = model.inputs;
  expect(count).toBeGreaterThanOrEqual(32);
  const places = Array.from({ length: 200 * 200 }, (_, i) => i);
  const parts = Array.from({ length: count }, (_, index) => cut([places], index)[0]);
  for (const part of parts) expect(part.at(-1) - part[0]).toBe(201 * (width - 1));
  expect(new Set(parts.map(([first]) => first)).size).toBe(count);
});

test('a huge file is refused unread', async () => {
  const project = new Project({ 'net.onnx': '' });
  truncateSync(project.path('net.onnx'), 50e6);
  await expect(importModel(project.path('net.onnx'), '')).rejects.toThrow('over 40 MB');
});

longTest('whatever byte of a file is changed, it is imported or refused', async () => {
  const random = seeded(2);
  const whole = onnx({ ...image(2, [1, 1, 1, 1], { strides: [1, 1], group: 1 }) });
  const project = new Project({ 'data.npz': await npz({ x: [[1, 2, 3, 4]] }) });
  for (let at = 0; at < whole.length; at++) {
    project.write({ 'net.onnx': whole.with(at, whole[at] ^ (1 << random.int(0, 7))) });
    const outcome = await importModel(project.path('net.onnx'), project.path('data.npz')).catch((error) => error);
    expect(outcome.bytes ? 'InputError' : outcome.name, `byte ${at}: ${outcome.stack}`).toBe('InputError');
  }
});

test('some rows of several large arrays can be read at once', async () => {
  const rowsFrom = (first) => Array.from({ length: 100 }, (_, row) => Array(1000).fill(first + row));
  const project = new Project({ 'data.npz': await npz({ a: rowsFrom(0), b: rowsFrom(100), c: rowsFrom(200) }) });
  const reader = await NpzReader.open(project.path('data.npz'));
  const arrays = await Promise.all(reader.names.map((name) => reader.read(name, [1, 30])));
  reader.close();
  expect(arrays.map(({ values }) => [values[0], values.at(-1)])).toEqual([
    [1, 30],
    [101, 130],
    [201, 230],
  ]);
});

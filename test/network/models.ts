import { placeIn } from '../../core/model-import/import.js';
import { packModel } from '../../core/network/file.js';
import { shapesOf, sizeOf, sumsOf } from '../../core/network/layers.js';

export const FULL_RANGE = { low: -32768, high: 32767 };

export function convolution(from, channels, window = {}, rounding = {}) {
  const whole = { kernel: [1, 1], stride: [1, 1], dilation: [1, 1], padBefore: [0, 0], padAfter: [0, 0], ...window };
  return { op: 'convolution', from: [from], channels, window: whole, shift: 13, ...FULL_RANGE, ...rounding };
}

/** These layers with random weights, up to as large as a sum allows. */
export function randomModel(random, shapes, outlines) {
  const inputs = shapes.map(([channels, height, width], i) => ({
    name: `in${i}`,
    channels,
    height,
    width,
    fractionBits: 8,
  }));
  const all = shapesOf(outlines, inputs);
  const layers = outlines.map((layer) => {
    const { count, terms } = sumsOf(layer, all);
    const most = Math.min(Math.floor(60_000 / terms), 32_767);
    const weights = Int16Array.from({ length: count * terms }, () => random.int(-most, most));
    return { ...layer, weights, biases: Int32Array.from({ length: count }, () => random.int(-1e6, 1e6)) };
  });
  return { inputs, layers, outputBits: 8 };
}

/** Inputs and output are in ONNX's order. */
export function run(network, inputs) {
  for (const [which, input] of network.inputs.entries()) {
    // What lies between the positions must not matter.
    input.values.fill(-12_345);
    for (const [i, value] of inputs[which].entries()) input.values[placeIn(input, i)] = value;
  }
  network.run();
  const { output } = network;
  return Array.from({ length: sizeOf(output) }, (_, i) => output.values[placeIn(output, i)]);
}

/** A model for `learned-filter` whose correction is these 16ths of each sample's 3×3 neighbourhood. */
export function filterModel(kernel, window = {}, channels = 1) {
  const layer = convolution(0, 1, { kernel: [3, 3], ...window }, { shift: 2 });
  return packModel({
    inputs: [{ name: 'luma', channels, height: 8, width: 8, fractionBits: 8 }],
    layers: [{ ...layer, weights: Int16Array.from(kernel), biases: Int32Array.of(0) }],
    outputBits: 10,
  });
}

export const SMOOTHING = [0, 1, 0, 2, -8, 3, 0, 2, 0];

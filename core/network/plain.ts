// The plain twin of the kernels. Here a tensor lies as in ONNX: channel by channel, and row by row.
import { type IntegerModel, type Shape, shapesOf, sizeOf, type Wiring } from './layers.js';

type Weighted = Wiring & { readonly weights: ArrayLike<number>; readonly biases: ArrayLike<number> };

function convolve(layer: Weighted & { op: 'convolution' }, values: Float64Array, from: Shape, to: Shape): Float64Array {
  const { kernel, stride, dilation, padBefore } = layer.window;
  const sums = new Float64Array(sizeOf(to));
  const area = to.height * to.width;
  for (let i = 0, channel = 0; channel < to.channels; channel++) {
    sums.fill(layer.biases[channel], channel * area, (channel + 1) * area);
    for (let tap = 0; tap < kernel[0] * kernel[1]; tap++) {
      const top = Math.floor(tap / kernel[1]) * dilation[0] - padBefore[0];
      const left = (tap % kernel[1]) * dilation[1] - padBefore[1];
      const [across, firstX] = [stride[1], Math.max(0, Math.ceil(-left / stride[1]))];
      const endX = Math.min(to.width, Math.ceil((from.width - left) / across));
      for (let source = 0; source < from.channels; source++) {
        const weight = layer.weights[i++];
        for (let y = 0, row = top; y < to.height && row < from.height; y++, row += stride[0]) {
          if (row < 0) continue;
          const out = channel * area + y * to.width;
          const at = (source * from.height + row) * from.width + left;
          for (let x = firstX; x < endX; x++) sums[out + x] += weight * values[at + x * across];
        }
      }
    }
  }
  return sums;
}

/** A layer's sums before any rounding, given all earlier tensors. With real weights, this is the float layer. */
export function sumLayer(layer: Weighted, tensors: readonly Float64Array[], shapes: readonly Shape[]): Float64Array {
  const { weights, biases, from } = layer;
  const [values, shape] = [tensors[from[0]], shapes[tensors.length]];
  if (layer.op === 'convolution') return convolve(layer, values, shapes[from[0]], shape);
  if (layer.op === 'add')
    return values.map((value, i) => weights[0] * value + weights[1] * tensors[from[1]][i] + biases[0]);
  if (layer.op === 'scale') {
    return values.map((value, i) => {
      const channel = Math.floor(i / (shape.height * shape.width));
      return weights[2 * channel + (value < 0 ? 1 : 0)] * value + biases[channel];
    });
  }
  const joined = new Float64Array(sizeOf(shape));
  let at = 0;
  for (const tensor of from) {
    joined.set(tensors[tensor], at);
    at += tensors[tensor].length;
  }
  return joined;
}

/** Inputs and output are integers, with as many bits after the point as the model says. */
export function runPlain(
  model: IntegerModel,
  inputs: readonly ArrayLike<number>[],
  inputShapes: readonly Shape[],
): Float64Array {
  const shapes = shapesOf(model.layers, inputShapes);
  const tensors: Float64Array[] = inputs.map((values) => Float64Array.from(values));
  for (const layer of model.layers) {
    const sums = sumLayer(layer, tensors, shapes);
    if ('shift' in layer) {
      const { low, high } = layer;
      const unit = 2 ** layer.shift;
      for (let i = 0; i < sums.length; i++) sums[i] = Math.min(Math.max(Math.floor(sums[i] / unit + 0.5), low), high);
    }
    tensors.push(sums);
  }
  return tensors[tensors.length - 1];
}

// ONNX's dense layers and convolutions.
import { InputError } from '../errors.js';
import { describeShape, MAX_WEIGHTS, type Shape, WINDOW, type Window } from '../network/layers.js';
import type { Operands } from './operands.js';
import { apply, BARE, type Value } from './values.js';

const POINT: Window = { kernel: [1, 1], stride: [1, 1], dilation: [1, 1], padBefore: [0, 0], padAfter: [0, 0] };

/** Gemm, and MatMul, which is one without attributes or biases. */
export function dense(operands: Operands): Value {
  const input = operands.value(0);
  if (input.rank > 2 || operands.whole('transA', 0) !== 0)
    throw new InputError('a dense layer takes a vector: flatten its input');
  const { dims, values } = operands.constant(1);
  const isByOutput = operands.whole('transB', 0) !== 0;
  const [terms, channels] = isByOutput ? [dims[1], dims[0]] : dims;
  if (dims.length !== 2 || terms !== input.shape.channels || channels < 1) {
    throw new InputError(`its weights are ${dims.join('×')}, and its input has ${input.shape.channels} values`);
  }
  const [alpha, beta] = [operands.real('alpha', 1), operands.real('beta', 1)];
  const weights = values.map((_, i) => alpha * values[isByOutput ? i : (i % terms) * channels + Math.floor(i / terms)]);
  const output = { ...input, shape: { ...input.shape, channels } };
  const biases = operands.has(2)
    ? operands.perChannel(2, output).map((bias) => beta * bias)
    : new Float64Array(channels);
  return apply({ ...BARE, op: 'convolution', channels, window: POINT, weights, biases }, [input]);
}

function windowOf(operands: Operands, kernel: readonly number[], { height, width }: Shape): Window {
  const [stride, dilation] = ['strides', 'dilations'].map((name) => operands.attribute(name)?.wholes ?? [1, 1]);
  let pads = operands.attribute('pads')?.wholes ?? [0, 0, 0, 0];
  const rule = operands.attribute('auto_pad')?.text || 'NOTSET';
  if (!['NOTSET', 'VALID', 'SAME_UPPER', 'SAME_LOWER'].includes(rule)) throw new InputError('its auto_pad is unknown');
  if (rule !== 'NOTSET' && pads.some((pad) => pad !== 0)) throw new InputError('it has both auto_pad and pads');
  if (String(operands.attribute('kernel_shape')?.wholes ?? kernel) !== String(kernel)) {
    throw new InputError('its kernel_shape is not that of its weights');
  }
  if (rule.startsWith('SAME')) {
    const totals = [height, width].map((side, axis) =>
      Math.max(0, (Math.ceil(side / stride[axis]) - 1) * stride[axis] + (kernel[axis] - 1) * dilation[axis] + 1 - side),
    );
    const before = totals.map((total) => (rule === 'SAME_LOWER' ? total + 1 : total) >> 1);
    pads = [...before, ...totals.map((total, axis) => total - before[axis])];
  }
  const { data, error } = WINDOW.safeParse({
    kernel,
    stride,
    dilation,
    padBefore: pads.slice(0, 2),
    padAfter: pads.slice(2),
  });
  if (data) return data;
  throw new InputError(`${String(error.issues[0].path[0])}: ${error.issues[0].message}`);
}

/** A grouped convolution becomes a full one, with zeros between the groups. */
export function convolution(operands: Operands): Value {
  const input = operands.value(0);
  const { dims, values } = operands.constant(1);
  if (input.rank !== 4 || dims.length !== 4) throw new InputError('only convolutions in two dimensions are supported');
  const [channels, perGroup, ...kernel] = dims;
  const [groups, sources] = [operands.whole('group', 1), input.shape.channels];
  if (perGroup * groups !== sources || channels % groups !== 0 || channels < 1) {
    throw new InputError(`its weights are ${dims.join('×')}, and its input is ${describeShape(input.shape)}`);
  }
  const window = windowOf(operands, kernel, input.shape);
  if (values.length * groups > MAX_WEIGHTS)
    throw new InputError(`without its groups, it has over ${MAX_WEIGHTS} weights`);
  const taps = kernel[0] * kernel[1];
  const weights = new Float64Array(values.length * groups);
  for (let out = 0, i = 0; out < channels; out++) {
    const first = Math.floor(out / (channels / groups)) * perGroup;
    for (let source = first; source < first + perGroup; source++) {
      for (let tap = 0; tap < taps; tap++) weights[(out * taps + tap) * sources + source] = values[i++];
    }
  }
  const biases = operands.has(2) ? operands.constant(2).values : new Float64Array(channels);
  if (biases.length !== channels) throw new InputError(`it has ${biases.length} biases for ${channels} channels`);
  return apply({ ...BARE, op: 'convolution', channels, window, weights, biases }, [input]);
}

// The ONNX operators that a model may use.
import { InputError } from '../errors.js';
import { sizeOf } from '../network/layers.js';
import { type Constant, constantOf } from './onnx.js';
import type { Operands } from './operands.js';
import { apply, BARE, identityFor, type Value } from './values.js';
import { convolution, dense } from './weighted.js';

function clip(input: Value, low: number, high: number): Value {
  if (!(low <= high && low < Infinity && high > -Infinity))
    throw new InputError(`it cannot clip from ${low} to ${high}`);
  return apply({ ...identityFor(input.shape), low, high }, [input]);
}

function leak(input: Value, slopeOf: (channel: number) => number): Value {
  const step = identityFor(input.shape);
  return apply({ ...step, weights: step.weights.map((_, i) => (i & 1 ? slopeOf(i >> 1) : 1)) }, [input]);
}

function add(operands: Operands): Value {
  const place = [0, 1].find((index) => operands.isConstant(index));
  if (place === undefined) {
    const step = { ...BARE, op: 'add', weights: Float64Array.of(1, 1), biases: Float64Array.of(0) } as const;
    return apply(step, [operands.value(0), operands.value(1)]);
  }
  const input = operands.value(1 - place);
  return apply({ ...identityFor(input.shape), biases: operands.perChannel(place, input) }, [input]);
}

function concatenate(operands: Operands): Value {
  const { rank } = operands.value(0);
  if (rank === 3 || (operands.whole('axis', 1) + rank) % rank !== Math.min(rank - 1, 1)) {
    throw new InputError('only channels and vectors can be joined, along axis 1');
  }
  return apply(
    { ...BARE, op: 'concatenate' },
    Array.from({ length: operands.count }, (_, i) => operands.value(i)),
  );
}

function flatten(input: Value, keepsBatch: boolean): Value {
  if (!keepsBatch)
    throw new InputError('a tensor can only be flattened, into one vector for each example, as by nn.Flatten');
  return input.rank === 2 ? input : apply({ ...BARE, op: 'flatten' }, [input], 2);
}

export const OPERATORS = new Map<string, (operands: Operands) => Value | Constant>(
  Object.entries({
    Gemm: dense,
    MatMul: dense,
    Conv: convolution,
    Relu: (operands) => clip(operands.value(0), 0, Infinity),
    LeakyRelu: (operands) => leak(operands.value(0), () => operands.real('alpha', 0.01)),
    PRelu(operands) {
      const slopes = operands.perChannel(1, operands.value(0));
      return leak(operands.value(0), (channel) => slopes[channel]);
    },
    Clip(operands) {
      // Before version 11 of the operators, the bounds were attributes.
      const bound = (index: number, name: string, otherwise: number) =>
        operands.has(index) ? operands.constant(index).values[0] : operands.real(name, otherwise);
      return clip(operands.value(0), bound(1, 'min', -Infinity), bound(2, 'max', Infinity));
    },
    Add: add,
    Concat: concatenate,
    Flatten(operands) {
      const input = operands.value(0);
      return flatten(input, input.rank > 1 && [1, 1 - input.rank].includes(operands.whole('axis', 1)));
    },
    Reshape(operands) {
      const [input, { values }] = [operands.value(0), operands.constant(1)];
      // Before −1, a 0 keeps the batch and a 1 is a batch of one. Another number may be cutting an example up.
      const isWhole = values[1] === -1 ? values[0] === 0 || values[0] === 1 : values[1] === sizeOf(input.shape);
      return flatten(input, values.length === 2 && isWhole);
    },
    Identity: (operands) => operands.any(0),
    Constant(operands) {
      const tensor = operands.attribute('value')?.tensor;
      if (!tensor) throw new InputError('its value must be a tensor');
      return constantOf(tensor, 'value');
    },
  } satisfies Record<string, (operands: Operands) => Value | Constant>),
);

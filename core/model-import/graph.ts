// From an ONNX graph to a list of float layers.
import { InputError } from '../errors.js';
import { MAX_CHANNELS, MAX_INPUTS, MAX_LAYERS, MAX_SIDE, MAX_WEIGHTS } from '../network/layers.js';
import { type Constant, constantOf, type OnnxGraph, type OnnxNode, type OnnxValue } from './onnx.js';
import { Operands } from './operands.js';
import { OPERATORS } from './operators.js';
import { type FloatModel, listLayers, type Value } from './values.js';

/** For a height or a width that the file leaves open. */
const OPEN_SIDE = 64;
const MAX_NODES = 4 * MAX_LAYERS;

const quoted = (name = ''): string => JSON.stringify(name.slice(0, 100));

function operatorOf({ operator = '', domain }: OnnxNode): string {
  return domain && domain !== 'ai.onnx' ? `${domain}.${operator}` : operator;
}

function checkOperators(nodes: readonly OnnxNode[]): void {
  const unknown = [...new Set(nodes.map(operatorOf))].filter((name) => !OPERATORS.has(name));
  if (unknown.length > 0) {
    const known = [...OPERATORS.keys()].join(', ');
    const hint = unknown.includes('Shape') ? ' In place of x.view(x.size(0), -1), write x.flatten(1).' : '';
    throw new InputError(
      `it uses ${unknown.slice(0, 20).map(quoted).join(', ')}, which intralab lacks. The operators are ${known}.${hint}`,
    );
  }
  if (nodes.length > MAX_NODES) throw new InputError(`it has ${nodes.length} nodes, and the limit is ${MAX_NODES}`);
}

function inputOf({ name, type }: OnnxValue): Value {
  const dims = type?.tensor?.shape?.dims.map(({ size }) => size) ?? [];
  const rank = dims.length;
  const [height = OPEN_SIDE, width = OPEN_SIDE] = rank > 2 ? dims.slice(-2) : [1, 1];
  const channels = (rank === 3 ? 1 : dims[Math.min(rank - 1, 1)]) ?? 0;
  if (rank > 4 || Math.min(channels, height, width) < 1) {
    throw new InputError(
      `input ${quoted(name)} must be batch × values or batch × channels × height × width, with a fixed number of values or channels`,
    );
  }
  if (channels > MAX_CHANNELS || Math.max(height, width) > MAX_SIDE) {
    throw new InputError(
      `input ${quoted(name)} is ${dims.join('×')}, and the limits are ${MAX_CHANNELS} channels and ${MAX_SIDE} a side`,
    );
  }
  return { shape: { channels, height, width }, rank, sources: [] };
}

export function floatModelOf({ nodes, initializers, inputs: declared, outputs }: OnnxGraph): FloatModel {
  checkOperators(nodes);
  const stored = new Map(initializers.map((tensor) => [tensor.name, tensor]));
  const inputs = declared
    .filter(({ name }) => !stored.has(name))
    .map((input) => [input.name ?? '', inputOf(input)] as const);
  if (inputs.length < 1 || inputs.length > MAX_INPUTS || outputs.length !== 1) {
    throw new InputError(
      `it has ${inputs.length} inputs and ${outputs.length} outputs, and must have 1 to ${MAX_INPUTS} and 1`,
    );
  }

  const known = new Map<string, Value | Constant>(inputs);
  const lookUp = (name: string): Value | Constant => {
    const tensor = stored.get(name);
    const found = known.get(name) ?? (tensor && constantOf(tensor, name));
    if (!found) throw new InputError(`nothing before it gives ${quoted(name)}`);
    known.set(name, found);
    return found;
  };
  let weightCount = 0;
  for (const node of nodes) {
    try {
      const result = OPERATORS.get(operatorOf(node))?.(new Operands(node, lookUp)) as Value | Constant;
      known.set(node.outputs[0], result);
      if ('step' in result && result.step?.op === 'convolution') weightCount += result.step.weights.length;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`${node.operator} ${quoted(node.name || node.outputs[0])}: ${error.message}`);
    }
    if (weightCount > MAX_WEIGHTS)
      throw new InputError(`it has more than the ${MAX_WEIGHTS} weights that a model may have`);
  }

  const output = known.get(outputs[0].name ?? '');
  if (!output || !('step' in output)) throw new InputError(`no layer gives its output, ${quoted(outputs[0].name)}`);
  const layers = listLayers(
    inputs.map(([, value]) => value),
    output,
  );
  if (layers.length > MAX_LAYERS)
    throw new InputError(`it has ${layers.length} layers, and the limit is ${MAX_LAYERS}`);
  return { inputs: inputs.map(([name, { shape }]) => ({ name, ...shape })), layers };
}

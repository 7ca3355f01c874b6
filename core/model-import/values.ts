// A float network while it is built: each value knows the layer that made it, and the values that went in.
import { InputError } from '../errors.js';
import { type Shape, shapeAfter, type Window } from '../network/layers.js';

/** As a layer of a model file, but with real numbers. */
export type FloatStep = {
  readonly weights: Float64Array;
  readonly biases: Float64Array;
  readonly low: number;
  readonly high: number;
} & (
  | { readonly op: 'convolution'; readonly channels: number; readonly window: Window }
  | { readonly op: 'scale' | 'add' | 'concatenate' | 'flatten' }
);

export type FloatLayer = FloatStep & { readonly from: readonly number[] };

export interface FloatModel {
  readonly inputs: readonly (Shape & { readonly name: string })[];
  readonly layers: readonly FloatLayer[];
}

export interface Value {
  readonly shape: Shape;
  /** The number of its dimensions in ONNX, with the batch. */
  readonly rank: number;
  readonly sources: readonly Value[];
  /** An input has none. */
  readonly step?: FloatStep;
}

/** What a step has unless it says otherwise. */
export const BARE = { weights: new Float64Array(), biases: new Float64Array(), low: -Infinity, high: Infinity };

export function apply(step: FloatStep, sources: readonly Value[], rank = sources[0].rank): Value {
  if (sources.some((source) => source.rank !== sources[0].rank))
    throw new InputError('its inputs differ in their dimensions');
  const shapes = sources.map(({ shape }) => shape);
  return { step, sources, rank, shape: shapeAfter({ ...step, from: sources.map((_, i) => i) }, shapes) };
}

/** A `scale` that changes nothing. */
export function identityFor({ channels }: Shape): FloatStep {
  return { ...BARE, op: 'scale', weights: new Float64Array(2 * channels).fill(1), biases: new Float64Array(channels) };
}

/** The one step that does both, if the second only adds biases or clips. */
function fuse(first: FloatStep, second: FloatStep): FloatStep | undefined {
  if (second.op !== 'scale' || second.weights.some((weight) => weight !== 1)) return undefined;
  if (first.biases.length === 0 || first.low > -Infinity || first.high < Infinity) return undefined;
  if (first.op === 'add' && second.biases.some((bias) => bias !== 0)) return undefined;
  return {
    ...first,
    biases: first.biases.map((bias, i) => bias + second.biases[i]),
    low: second.low,
    high: second.high,
  };
}

/** The layers that the output needs, each after its sources. */
export function listLayers(inputs: readonly Value[], output: Value): FloatLayer[] {
  const readers = new Map<Value, number>();
  const count = (value: Value): void => {
    readers.set(value, (readers.get(value) ?? 0) + 1);
    if (readers.get(value) === 1) value.sources.forEach(count);
  };
  count(output);

  const layers: FloatLayer[] = [];
  const tensors = new Map(inputs.map((input, index) => [input, index]));
  const place = (value: Value): number => {
    const { step, sources } = value;
    if (step && !tensors.has(value)) {
      const from = sources.map(place);
      const index = from[0] - inputs.length;
      const fused = index >= 0 && readers.get(sources[0]) === 1 && fuse(layers[index], step);
      if (fused) layers[index] = { ...fused, from: layers[index].from };
      tensors.set(value, fused ? from[0] : inputs.length + layers.push({ ...step, from }) - 1);
    }
    return tensors.get(value) as number;
  };
  place(output);
  return layers;
}

// A network in integers. Every value has 16 bits and every sum 32. A layer's result is its sum, shifted right with
// rounding, and then held between `low` and `high`; so a ReLU is a `low` of 0.
import { z } from 'zod';
import { InputError } from '../errors.js';
import type { Shape } from './contract.js';

export const MAX_INPUTS = 16;
export const MAX_LAYERS = 256;
export const MAX_WEIGHTS = 4_000_000;
export const MAX_CHANNELS = 16_384;
export const MAX_SIDE = 4096;
export const MAX_SHIFT = 30;
/** The most bits after the point that an input or the output may have. */
export const MAX_FRACTION_BITS = 14;
export const LOWEST = -32_768;
export const HIGHEST = 32_767;

export type { Shape };

const whole = (least: number, most: number) => z.int().min(least).max(most);
const pair = (least: number, most: number) => z.tuple([whole(least, most), whole(least, most)]);
/** Tensors are numbered: first the inputs, then each layer's result. */
const TENSOR = whole(0, 2 * MAX_LAYERS);
const ROUNDING = { shift: whole(0, MAX_SHIFT), low: whole(LOWEST, HIGHEST), high: whole(LOWEST, HIGHEST) };

/** Each pair is down, then across. */
export const WINDOW = z.strictObject({
  kernel: pair(1, 128),
  stride: pair(1, 128),
  dilation: pair(1, 128),
  padBefore: pair(0, 128),
  padAfter: pair(0, 128),
});

const LAYER = z.discriminatedUnion('op', [
  z.strictObject({
    op: z.literal('convolution'),
    from: z.tuple([TENSOR]),
    channels: whole(1, MAX_CHANNELS),
    window: WINDOW,
    ...ROUNDING,
  }),
  z.strictObject({ op: z.literal('scale'), from: z.tuple([TENSOR]), ...ROUNDING }),
  z.strictObject({ op: z.literal('add'), from: z.tuple([TENSOR, TENSOR]), ...ROUNDING }),
  z.strictObject({ op: z.literal('concatenate'), from: z.array(TENSOR).min(1).max(64) }),
  z.strictObject({ op: z.literal('flatten'), from: z.tuple([TENSOR]) }),
]);

const INPUT = z.strictObject({
  name: z.string().max(200),
  channels: whole(1, MAX_CHANNELS),
  height: whole(1, MAX_SIDE),
  width: whole(1, MAX_SIDE),
  fractionBits: whole(0, MAX_FRACTION_BITS),
});

/** All of a model but its weights. The last layer gives the output. */
export const OUTLINE = z.strictObject({
  /** The plugin that it was calibrated for. */
  plugin: z.string().max(200).optional(),
  inputs: z.array(INPUT).min(1).max(MAX_INPUTS),
  layers: z.array(LAYER).min(1).max(MAX_LAYERS),
  outputBits: whole(0, MAX_FRACTION_BITS),
});

export type Outline = z.output<typeof OUTLINE>;
export type Window = z.output<typeof WINDOW>;
export type LayerOutline = z.output<typeof LAYER>;

/** What is needed of a layer to tell the shape of its result. */
export type Wiring = { readonly from: readonly number[] } & (
  | { readonly op: 'convolution'; readonly channels: number; readonly window: Window }
  | { readonly op: 'scale' | 'add' | 'concatenate' | 'flatten' }
);

/**
 * A convolution's weights go by output channel, row, column and input channel; a dense layer is one of 1×1. `scale` has
 * two for each channel, for values from 0 up and for those below. `add` has one for each term, and a single bias.
 */
export type Layer = LayerOutline & { readonly weights: Int16Array; readonly biases: Int32Array };

export interface IntegerModel extends Omit<Outline, 'layers'> {
  readonly layers: readonly Layer[];
}

export const sizeOf = ({ channels, height, width }: Shape): number => channels * height * width;
export const describeShape = ({ channels, height, width }: Shape): string => `${channels}×${height}×${width}`;

/** How many positions a window spans along an axis. */
export const spanOf = ({ kernel, dilation }: Window, axis: number): number => (kernel[axis] - 1) * dilation[axis] + 1;

/** The shape of a layer's result, given those of all earlier tensors. */
export function shapeAfter(layer: Wiring, earlier: readonly Shape[]): Shape {
  if (layer.from.some((tensor) => tensor >= earlier.length)) throw new InputError('it reads a later layer');
  const sources = layer.from.map((tensor) => earlier[tensor]);
  const { channels, height, width } = sources[0];
  const unlike = sources.find(
    (other) => other.height !== height || other.width !== width || (layer.op === 'add' && other.channels !== channels),
  );
  if (unlike) throw new InputError(`it joins ${describeShape(sources[0])} values with ${describeShape(unlike)}`);
  const shape = { channels, height, width };
  if (layer.op === 'flatten') Object.assign(shape, { channels: sizeOf(shape), height: 1, width: 1 });
  if (layer.op === 'concatenate') shape.channels = sources.reduce((sum, source) => sum + source.channels, 0);
  if (layer.op === 'convolution') {
    const { stride, padBefore, padAfter } = layer.window;
    [shape.height, shape.width] = [height, width].map(
      (side, axis) =>
        Math.floor((side + padBefore[axis] + padAfter[axis] - spanOf(layer.window, axis)) / stride[axis]) + 1,
    );
    shape.channels = layer.channels;
    if (Math.min(shape.height, shape.width) < 1)
      throw new InputError(`its kernel is larger than its ${height}×${width} input`);
  }
  if (shape.channels > MAX_CHANNELS) throw new InputError(`it has over ${MAX_CHANNELS} channels`);
  return shape;
}

/** The shapes of all tensors. */
export function shapesOf(layers: readonly Wiring[], inputs: readonly Shape[]): Shape[] {
  const shapes = inputs.map(({ channels, height, width }) => ({ channels, height, width }));
  for (const [index, layer] of layers.entries()) {
    try {
      shapes.push(shapeAfter(layer, shapes));
    } catch (error) {
      throw error instanceof InputError ? new InputError(`layer ${index + 1}: ${error.message}`) : error;
    }
  }
  return shapes;
}

/** How many sums a layer has, each with a bias, and how many weights go into each. */
export function sumsOf(layer: Wiring, shapes: readonly Shape[]): { count: number; terms: number } {
  const { channels } = shapes[layer.from[0]];
  if (layer.op === 'convolution') {
    return { count: layer.channels, terms: layer.window.kernel[0] * layer.window.kernel[1] * channels };
  }
  return { count: layer.op === 'scale' ? channels : layer.op === 'add' ? 1 : 0, terms: 2 };
}

/** The multiplications of one run. Those by which an addition lines up its terms are shifts, and do not count. */
export function multiplicationsOf(layers: readonly Wiring[], shapes: readonly Shape[]): number {
  const first = shapes.length - layers.length;
  return layers.reduce((sum, layer, index) => {
    const each = layer.op === 'convolution' ? sumsOf(layer, shapes).terms : layer.op === 'scale' ? 1 : 0;
    return sum + each * sizeOf(shapes[first + index]);
  }, 0);
}

/** Whether no input at all can take one of these sums, with its rounding, past 32 bits. */
export function sumsFit(weights: ArrayLike<number>, biases: ArrayLike<number>, shift: number): boolean {
  const terms = weights.length / biases.length;
  for (let sum = 0; sum < biases.length; sum++) {
    let most = Math.abs(biases[sum]) + 2 ** (shift - 1);
    for (let i = sum * terms; i < (sum + 1) * terms; i++) most -= LOWEST * Math.abs(weights[i]);
    if (!(most < 2 ** 31)) return false;
  }
  return true;
}

// How many examples calibrate a model. The float model is slow, so a large network of convolutions gets parts of them.
import { InputError } from '../errors.js';
import type { Example } from '../network/contract.js';
import { multiplicationsOf, type Shape, shapesOf, sizeOf } from '../network/layers.js';
import { reachOf } from '../network/model.js';
import type { FloatModel } from './values.js';

/** Calibration takes as many examples as this many multiplications allow: some seconds' worth. */
const CALIBRATION_WORK = 1e9;
/** Four times that is spent, if need be, to get this many. */
export const FEWEST_EXAMPLES = 8;
const MOST_EXAMPLES = 2000;
const WANTED_PARTS = 32;
/** To make or keep a value costs about as much as this many multiplications. */
const WORK_OF_A_VALUE = 30;

export interface Sampling {
  readonly count: number;
  /** The model, with inputs of the size that `cut` gives. */
  readonly model: FloatModel;
  cut(example: Example, index: number): Example;
}

/** What one run of the float model costs. */
export function workOf({ inputs, layers }: FloatModel): number {
  const shapes = shapesOf(layers, inputs);
  return shapes.reduce((sum, shape) => sum + WORK_OF_A_VALUE * sizeOf(shape), multiplicationsOf(layers, shapes));
}

/** Undefined if the layers do not fit together at that size. */
function withSide(model: FloatModel, side: number): FloatModel | undefined {
  const smaller = { ...model, inputs: model.inputs.map((input) => ({ ...input, width: side, height: side })) };
  try {
    shapesOf(smaller.layers, smaller.inputs);
    return smaller;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The model at a size that allows enough examples, or else at the least where some output sees no edge. */
function shrunk(model: FloatModel): FloatModel {
  const [{ width, height }] = model.inputs;
  const areAlike = model.inputs.every((input) => input.width === width && input.height === height);
  if (!areAlike || model.layers.some(({ op }) => op === 'flatten')) return model;
  const [least, most] = [2 * reachOf(model) + 2, Math.min(width, height)];
  let best = model;
  for (let side = most; side >= least && WANTED_PARTS * workOf(best) > CALIBRATION_WORK; side--) {
    best = withSide(model, side) ?? best;
  }
  return best;
}

/** Two unrelated steps spread the parts' places evenly. */
function partOf(values: ArrayLike<number>, whole: Shape, part: Shape, index: number): Float64Array {
  const left = Math.floor(((0.755 * index) % 1) * (whole.width - part.width + 1));
  const top = Math.floor(((0.57 * index) % 1) * (whole.height - part.height + 1));
  return new Float64Array(sizeOf(part)).map((_, at) => {
    const line = Math.floor(at / part.width);
    const row = Math.floor(line / part.height) * whole.height + top + (line % part.height);
    return values[row * whole.width + left + (at % part.width)];
  });
}

export function samplingFor(whole: FloatModel): Sampling {
  const model = FEWEST_EXAMPLES * workOf(whole) > CALIBRATION_WORK ? shrunk(whole) : whole;
  const affordable = CALIBRATION_WORK / workOf(model);
  return {
    count: Math.ceil(Math.min(Math.max(affordable, Math.min(4 * affordable, FEWEST_EXAMPLES)), MOST_EXAMPLES)),
    model,
    cut: (example, index) => whole.inputs.map((input, i) => partOf(example[i], input, model.inputs[i], index)),
  };
}

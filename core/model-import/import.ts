// From an ONNX file and a dump to a model file.
import { InputError } from '../errors.js';
import { Heap } from '../kernels/heap.js';
import type { Example, Tensor } from '../network/contract.js';
import { packModel, unpackModel } from '../network/file.js';
import {
  HIGHEST,
  type IntegerModel,
  LOWEST,
  multiplicationsOf,
  type Shape,
  shapesOf,
  sizeOf,
} from '../network/layers.js';
import { LoadedModel } from '../network/model.js';
import { MAX_NETWORK_BYTES, planFor } from '../network/plan.js';
import { fileError } from '../picture/file-error.js';
import type { PluginDefinition } from '../plugin/definition.js';
import { calibrate } from './calibrate.js';
import { readExamples } from './examples.js';
import { floatModelOf } from './graph.js';
import { readOnnx } from './onnx.js';
import { quantise } from './quantise.js';
import type { FloatModel } from './values.js';

/** Calibration takes as many examples as this many multiplications allow: some seconds' worth. */
const CALIBRATION_WORK = 1e9;
const MAX_WORK_OF_A_RUN = 4e9;
/** To make or keep a value costs about as much as this many multiplications. */
const WORK_OF_A_VALUE = 30;
const MAX_EXAMPLES = 2000;

export interface ImportReport {
  readonly digest: string;
  readonly inputs: FloatModel['inputs'];
  readonly output: Shape;
  readonly layers: number;
  readonly weights: number;
  /** Of one run, and that divided by the number of its output values. */
  readonly multiplications: number;
  readonly multiplicationsPerSample: number;
  readonly examples: number;
  /** The integer model's output against the float one's, on the examples. */
  readonly rmsError: number;
  readonly largestError: number;
  /** Of the float model's output. */
  readonly rmsOutput: number;
}

/** Where a tensor keeps the value that ONNX would have at `index`. */
export function placeIn({ height, width, step }: Tensor, index: number): number {
  return (index % (height * width)) * step + Math.floor(index / (height * width));
}

/** Runs the model as a codec would. */
function errorsOf(model: IntegerModel, examples: readonly Example[], expected: readonly Float64Array[]) {
  const inputBits = Math.min(...model.inputs.map(({ fractionBits }) => fractionBits));
  const { outputBits } = model;
  const network = new LoadedModel('', model, new Heap()).createNetwork({ inputBits, outputBits });
  let [squaredError, largestError, squaredOutput] = [0, 0, 0];
  for (const [index, example] of examples.entries()) {
    for (const [which, input] of network.inputs.entries()) {
      for (let i = 0; i < sizeOf(input); i++) {
        input.values[placeIn(input, i)] = Math.min(
          Math.max(Math.round(example[which][i] * 2 ** inputBits), LOWEST),
          HIGHEST,
        );
      }
    }
    network.run();
    for (const [i, value] of expected[index].entries()) {
      const error = Math.abs(network.output.values[placeIn(network.output, i)] / 2 ** outputBits - value);
      squaredError += error ** 2;
      squaredOutput += value ** 2;
      largestError = Math.max(largestError, error);
    }
  }
  const count = examples.length * sizeOf(network.output);
  return { rmsError: Math.sqrt(squaredError / count), largestError, rmsOutput: Math.sqrt(squaredOutput / count) };
}

/** What one run of the float model costs. Refuses a model that a codec could not run. */
function workOf({ inputs, layers }: FloatModel): number {
  const { shapes, bytes } = planFor(layers, inputs);
  const work = shapes.reduce((sum, shape) => sum + WORK_OF_A_VALUE * sizeOf(shape), multiplicationsOf(layers, shapes));
  if (bytes <= MAX_NETWORK_BYTES && work <= MAX_WORK_OF_A_RUN) return work;
  const need =
    bytes > MAX_NETWORK_BYTES
      ? `${Math.ceil(bytes / 2 ** 20)} MiB, and the limit is ${MAX_NETWORK_BYTES >> 20}`
      : `${Math.ceil(work / 1e9)} billion operations, and the limit is ${MAX_WORK_OF_A_RUN / 1e9}`;
  throw new InputError(`one run needs ${need}. Export it with a smaller input, or make it smaller.`);
}

function naming<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : fileError(path, error);
  }
}

export async function importModel(
  path: string,
  dump: string,
  plugin?: PluginDefinition,
): Promise<{ bytes: Buffer; report: ImportReport }> {
  const float = naming(path, () => floatModelOf(readOnnx(path)));
  const count = Math.min(Math.ceil(CALIBRATION_WORK / naming(path, () => workOf(float))), MAX_EXAMPLES);
  const examples = await readExamples(dump, float.inputs, count, plugin);
  return naming(path, () => {
    const { peaks, outputs } = calibrate(float, examples);
    const bytes = packModel({ plugin: plugin?.name, ...quantise(float, peaks) });
    const model = unpackModel(bytes);
    const shapes = shapesOf(model.layers, model.inputs);
    const output = shapes[shapes.length - 1];
    const multiplications = multiplicationsOf(model.layers, shapes);
    const report = {
      digest: model.digest,
      inputs: float.inputs,
      output,
      layers: model.layers.length,
      weights: model.layers.reduce((sum, { weights, biases }) => sum + weights.length + biases.length, 0),
      multiplications,
      multiplicationsPerSample: multiplications / sizeOf(output),
      examples: examples.length,
      ...errorsOf(model, examples, outputs),
    };
    return { bytes, report };
  });
}

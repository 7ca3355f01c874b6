// From an ONNX file and a dump to a model file.
import { InputError } from '../errors.js';
import { Heap } from '../kernels/heap.js';
import type { Example, InputSize, Tensor } from '../network/contract.js';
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
import { samplingFor, workOf } from './sampling.js';
import type { FloatModel } from './values.js';

const MAX_WORK_OF_A_RUN = 4e9;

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
  /** The names of the inputs that are 0 in every example. */
  readonly idleInputs: readonly string[];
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
function errorsOf(
  model: IntegerModel,
  size: InputSize | undefined,
  examples: readonly Example[],
  expected: readonly Float64Array[],
) {
  const inputBits = Math.min(...model.inputs.map(({ fractionBits }) => fractionBits));
  const { outputBits } = model;
  const network = new LoadedModel('', model, new Heap()).createNetwork({ inputBits, outputBits, size });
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

/** Refuses a model that a codec could not run. */
function checkSize(float: FloatModel): void {
  const [{ bytes }, work] = [planFor(float.layers, float.inputs), workOf(float)];
  if (bytes <= MAX_NETWORK_BYTES && work <= MAX_WORK_OF_A_RUN) return;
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
  naming(path, () => checkSize(float));
  const sampling = samplingFor(float);
  const examples = await readExamples(dump, float, sampling, plugin);
  return naming(path, () => {
    const { peaks, outputs } = calibrate(sampling.model, examples);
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
      idleInputs: float.inputs.flatMap(({ name }, i) => (peaks[i] === 0 ? [name] : [])),
      ...errorsOf(model, sampling.model === float ? undefined : sampling.model.inputs[0], examples, outputs),
    };
    return { bytes, report };
  });
}

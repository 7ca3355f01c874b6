// Gets a network's inputs from a dump.
import { isCrash } from '../codec/tools.js';
import { InputError } from '../errors.js';
import type { Dump, Example } from '../network/contract.js';
import { describeShape, type Shape, shapesOf, sizeOf } from '../network/layers.js';
import type { PluginDefinition } from '../plugin/definition.js';
import { NpzReader } from './npz.js';
import type { Sampling } from './sampling.js';
import type { FloatModel } from './values.js';

type Inputs = FloatModel['inputs'];

/** Rows with the right number of values may still have their channels last. Flat rows are taken on trust. */
function checkOrder(row: readonly number[], input: Inputs[number]): void {
  const [given, wanted] = [row, [input.channels, input.height, input.width]].map((sides) =>
    sides.filter((side) => side > 1),
  );
  if (given.length < 2 || wanted.length < 2 || String(given) === String(wanted)) return;
  throw new InputError(`its rows are ${row.join('×')}, and input "${input.name}" is ${describeShape(input)}`);
}

/** Evenly spaced rows of the arrays that have the inputs' names. */
async function* rowsByName(dump: Dump, inputs: Inputs, count: number): AsyncIterable<Example> {
  const missing = inputs.find(({ name }) => !dump.names.includes(name));
  if (missing) {
    throw new InputError(
      `it has no array called "${missing.name}", as the model's input is. Name the plugin that makes the inputs with --for.`,
    );
  }
  for (const input of inputs) checkOrder((await dump.shapeOf(input.name)).slice(1), input);
  const [total = 0] = await dump.shapeOf(inputs[0].name);
  const length = Math.min(count, total);
  const rows = Array.from({ length }, (_, i) => Math.floor((i * total) / length));
  const arrays = await Promise.all(inputs.map(({ name }) => dump.read(name, rows)));
  for (let row = 0; row < length; row++) {
    yield arrays.map(({ values }) => {
      const size = values.length / length;
      return new Float64Array(size).map((_, i) => values[row * size + i]);
    });
  }
}

/** The examples, as a plugin makes them, or else as they stand in the file. */
export async function readExamples(
  path: string,
  { inputs, layers }: FloatModel,
  { count, cut }: Sampling,
  plugin?: PluginDefinition,
): Promise<Example[]> {
  const output = shapesOf(layers, inputs).at(-1) as Shape;
  const dump = await NpzReader.open(path);
  const examples: Example[] = [];
  try {
    for await (const example of plugin?.examples?.(dump, inputs, count, output) ?? rowsByName(dump, inputs, count)) {
      for (const [i, input] of inputs.entries()) {
        if (example[i]?.length === sizeOf(input)) continue;
        throw new InputError(
          `it gives ${example[i]?.length ?? 'no'} values for input "${input.name}", which is ${describeShape(input)}`,
        );
      }
      if (examples.push(cut(example, examples.length)) === count) break;
    }
    if (examples.length === 0) throw new InputError('it holds no example');
    return examples;
  } catch (error) {
    if (isCrash(error) || !(error instanceof Error)) throw error;
    throw new InputError(`${path}${plugin ? `, for plugin "${plugin.name}"` : ''}: ${error.message}`);
  } finally {
    dump.close();
  }
}

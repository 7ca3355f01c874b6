// Gets a network's inputs from a dump.
import { isCrash } from '../codec/tools.js';
import { InputError } from '../errors.js';
import type { Dump, Example } from '../network/contract.js';
import { describeShape, sizeOf } from '../network/layers.js';
import type { PluginDefinition } from '../plugin/definition.js';
import { NpzReader } from './npz.js';
import type { FloatModel } from './values.js';

type Inputs = FloatModel['inputs'];

/** Evenly spaced rows of the arrays that have the inputs' names. */
async function* rowsByName(dump: Dump, inputs: Inputs, count: number): AsyncIterable<Example> {
  const missing = inputs.find(({ name }) => !dump.names.includes(name));
  if (missing) {
    throw new InputError(
      `it has no array called "${missing.name}", as the model's input is. Name the plugin that makes the inputs with --for.`,
    );
  }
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

/** Up to `count` examples, as a plugin makes them, or else as they stand in the file. */
export async function readExamples(
  path: string,
  inputs: Inputs,
  count: number,
  plugin?: PluginDefinition,
): Promise<Example[]> {
  const dump = await NpzReader.open(path);
  const examples: Example[] = [];
  try {
    for await (const example of plugin?.examples?.(dump, inputs, count) ?? rowsByName(dump, inputs, count)) {
      for (const [i, input] of inputs.entries()) {
        if (example[i]?.length === sizeOf(input)) continue;
        throw new InputError(
          `it gives ${example[i]?.length ?? 'no'} values for input "${input.name}", which is ${describeShape(input)}`,
        );
      }
      if (examples.push(inputs.map((_, i) => Float64Array.from(example[i]))) === count) break;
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

import { InputError, suggest } from '../errors.js';
import { type ImportReport, importModel } from '../model-import/import.js';
import { FEWEST_EXAMPLES } from '../model-import/sampling.js';
import { MODEL_EXTENSION } from '../network/file.js';
import { describeShape } from '../network/layers.js';
import type { PluginDefinition } from '../plugin/definition.js';
import { loadPlugins } from '../plugin/load.js';
import { checkOutputs, openOutput } from './coding/output-file.js';
import { printable, printNotices } from './coding/terminal.js';

export interface ImportFlags {
  readonly calibration: string;
  readonly for?: string;
  readonly plugin?: string[];
  readonly output?: string;
  readonly json?: boolean;
}

/** An error above this share of the output gets a warning. */
const LARGE_ERROR = 0.05;

async function findPlugin(name: string, files: string[] | undefined): Promise<PluginDefinition> {
  const able = (await loadPlugins(files)).all().flatMap(({ definition }) => (definition.examples ? [definition] : []));
  const plugin = able.findLast((definition) => definition.name === name);
  if (plugin) return plugin;
  const names = able.map((definition) => definition.name);
  throw new InputError(`--for: there is no plugin "${name}" with examples(). ${suggest(name, names)}`);
}

function describe(path: string, byteCount: number, report: ImportReport): string {
  const whole = (value: number) => Math.round(value).toLocaleString('en');
  const inputs = report.inputs.map((input) => `${printable(input.name)} ${describeShape(input)}`).join(', ');
  const [rms, largest, output] = [report.rmsError, report.largestError, report.rmsOutput].map((x) => x.toPrecision(2));
  return [
    `${path}: ${whole(byteCount)} bytes, digest ${report.digest}`,
    `${inputs} → ${describeShape(report.output)}, by ${report.layers} layers with ${whole(report.weights)} weights`,
    `multiplications: ${whole(report.multiplicationsPerSample)} a sample of the output, ${whole(report.multiplications)} a run`,
    `error against the float model, on ${report.examples} examples: ${rms} RMS, ${largest} at most; the output is ${output} RMS`,
  ].join('\n');
}

function noticesOn({ rmsError, rmsOutput, examples, idleInputs }: ImportReport): string[] {
  const notices = idleInputs.map((name) => `Input "${name}" is 0 in every example, so the model will clip it at ±2.`);
  if (examples < FEWEST_EXAMPLES) {
    notices.push(
      'There were few examples. On other data the model may clip its values, and err far more than it says here.',
    );
  }
  if (rmsError > LARGE_ERROR * rmsOutput) {
    notices.push(
      'The error is large. Inputs and weights of like sizes, and fewer terms in a sum, lose less in 16 bits.',
    );
  }
  return notices;
}

export async function importAction(network: string, flags: ImportFlags): Promise<void> {
  const path = flags.output ?? network.replace(/\.onnx$/i, '') + MODEL_EXTENSION;
  if (!path.endsWith(MODEL_EXTENSION)) throw new InputError(`${path}: -o takes a name that ends in ${MODEL_EXTENSION}`);
  checkOutputs([path], [network, flags.calibration, ...(flags.plugin ?? [])]);
  const plugin = flags.for === undefined ? undefined : await findPlugin(flags.for, flags.plugin);
  const { bytes, report } = await importModel(network, flags.calibration, plugin);
  const output = await openOutput(path);
  try {
    await output.write(bytes);
    await output.commit();
  } finally {
    await output.close();
  }
  printNotices(noticesOn(report));
  console.log(flags.json ? JSON.stringify(report, null, 2) : describe(path, bytes.length, report));
}

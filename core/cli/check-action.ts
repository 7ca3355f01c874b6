import { type CheckResult, checkPlugin } from '../check/check.js';
import { Watchdog } from '../check/watchdog.js';
import { InputError, suggest } from '../errors.js';
import { readCodecFile } from '../experiment/file/codec-file.js';
import { parseJson5 } from '../experiment/json5.js';
import { isObject } from '../is-object.js';
import type { PluginDefinition } from '../plugin/definition.js';
import type { PluginKind } from '../plugin/kinds.js';
import { loadPlugins, PLUGIN_NAME } from '../plugin/load.js';
import { NoSuchModule } from '../plugin/outside.js';
import type { PluginRegistry } from '../plugin/registry.js';
import { printable, showProgress } from './coding/terminal.js';

interface CheckFlags {
  readonly options?: string;
  readonly codec?: string;
  readonly inputs?: string[];
}

const OPTION_WORDS: Partial<Record<PluginKind, string>> = {
  predictor: 'mode',
  'reference-lines': 'choice',
  partitioner: 'offer',
  transform: 'transform',
};

/** Each call loads an outside plugin afresh. */
async function load(target: string): Promise<PluginRegistry> {
  const builtIns = await loadPlugins();
  if (builtIns.find(target)) return builtIns;
  return loadPlugins([target]).catch((error: unknown) => {
    if (!((error as Error).cause instanceof NoSuchModule) || !PLUGIN_NAME.test(target)) throw error;
    const known = builtIns.all().map(({ definition }) => definition.name);
    throw new InputError(`"${target}" is no file, installed package or built-in plugin. ${suggest(target, known)}`);
  });
}

function describeResult({ name, kind }: PluginDefinition, result: CheckResult): string[] {
  const { fault, trialCount, optionCount, unchosenCount, bases, refusals, time } = result;
  const notes = result.notes.map((note) => `  note: ${note}`);
  if (fault) {
    const trial = fault.trial ? [`  found on ${fault.trial}`] : [];
    return [`${kind} "${name}" fails: ${fault.mistake}`, `  ${fault.message}`, ...trial, ...notes];
  }
  const lines = [`${kind} "${name}" passes ${trialCount} trials`, `  tried on ${bases.join(' and ')}`];
  lines.push(...refusals.map((refusal) => `  not on ${refusal}`));
  if (optionCount > 0) {
    const which = unchosenCount === 0 ? 'every' : 'not every';
    lines.push(`  ${which} ${OPTION_WORDS[kind]} was chosen (${optionCount - unchosenCount} of ${optionCount})`);
  }
  if (time) {
    const { perPictureSample, perPredictedSample } = time;
    const predicted =
      perPredictedSample === undefined ? '' : `, ${perPredictedSample.toFixed(1)} ns per sample predicted`;
    lines.push(`  time when encoding: ${perPictureSample.toFixed(1)} ns per sample of the picture${predicted}`);
  }
  return [...lines, ...notes];
}

export async function checkAction(target: string, flags: CheckFlags): Promise<void> {
  const options = flags.options === undefined ? {} : parseJson5(flags.options, '--options');
  if (!isObject(options)) throw new InputError('--options: expected an object, as in "{ strength: 4 }"');
  const subjects = (await load(target))
    .all()
    .filter(({ builtIn, definition }) => !builtIn || definition.name === target);
  for (const { definition: subject } of subjects) {
    const [registry, decoderRegistry] = [await load(target), await load(target)];
    showProgress(`checking ${subject.name}`);
    const codec = flags.codec === undefined ? undefined : readCodecFile(flags.codec, await load(target));
    const settings = { options, codec, inputs: flags.inputs, decoderRegistry, watchdog: new Watchdog() };
    const result = await checkPlugin(registry, subject, settings).finally(() => showProgress(''));
    for (const line of describeResult(subject, result)) console.log(printable(line));
    if (result.fault) process.exitCode = 1;
  }
}

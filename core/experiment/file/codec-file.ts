// One codec on its own, written as under `anchor` in an experiment.
import { type CodecConfig, parseCodec, resolveCodec } from '../../codec/config.js';
import { allChoices } from '../../codec/setup.js';
import { InputError } from '../../errors.js';
import { isObject } from '../../is-object.js';
import type { PluginRegistry } from '../../plugin/registry.js';
import { SETTINGS } from '../../plugin/settings.js';
import { readJson5File } from '../json5.js';
import { applyPatch, merge, type Patch } from './patch.js';

/** The keys on which a base's defaults depend. */
const LEADING_KEYS = ['base', ...Object.keys(SETTINGS.shape)];

const defaultsByRegistry = new WeakMap<PluginRegistry, Map<string, CodecConfig>>();

/** A mistake in those keys is left for the whole codec's check, which knows where it was made. */
function defaultsFor(leading: Patch, registry: PluginRegistry): CodecConfig {
  const known = defaultsByRegistry.get(registry) ?? new Map<string, CodecConfig>();
  const key = JSON.stringify(leading);
  if (!known.has(key)) {
    try {
      known.set(key, parseCodec(leading, registry));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      known.set(key, parseCodec({}, registry));
    }
  }
  defaultsByRegistry.set(registry, known);
  return known.get(key) as CodecConfig;
}

/** A codec as if its patches had been written in one place. They all change the defaults of the last base that is named. */
export function composeCodec(patches: readonly { patch: Patch; where: string }[], registry: PluginRegistry): Patch {
  const leading: Patch = {};
  for (const { patch } of patches) {
    for (const key of LEADING_KEYS) if (patch[key] !== undefined) leading[key] = merge(leading[key], patch[key]);
  }
  const defaults = { ...defaultsFor(leading, registry), base: registry.defaultBase };
  return patches.reduce((codec, { patch, where }) => applyPatch(codec, patch, defaults, where), {});
}

/** The plugins that a codec adds to its base's, takes from them, or gives other options. */
export function departuresOf(codec: CodecConfig, registry: PluginRegistry): string[] {
  const inEffect = (config: CodecConfig) =>
    allChoices(config).flatMap(({ kind, choice }) => {
      const { switchedBy } = registry.get(kind, choice.use).definition;
      return switchedBy && !config[switchedBy] ? [] : { name: choice.use, text: JSON.stringify(choice) };
    });
  const both = [codec, defaultsFor({ base: codec.base, effort: codec.effort }, registry)].flatMap(inEffect);
  const unpaired = both.filter((one) => !both.some((other) => other !== one && other.text === one.text));
  return [...new Set(unpaired.map(({ name }) => name))];
}

/** As `resolveCodec`, with `addPredictors` and the other ways to change the default codec. */
export function resolveWritten(written: unknown, registry: PluginRegistry, where: string): CodecConfig {
  const raw = isObject(written) ? composeCodec([{ patch: written, where }], registry) : written;
  return resolveCodec(raw, registry, where);
}

export function readCodecFile(path: string, registry: PluginRegistry): CodecConfig {
  const written = readJson5File(path);
  if (isObject(written) && ('variants' in written || 'anchor' in written)) {
    throw new InputError(`${path}: this is an experiment. --codec takes one codec object, as written under "anchor".`);
  }
  return resolveWritten(written, registry, path);
}

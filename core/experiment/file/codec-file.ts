// One codec on its own, written as under `anchor` in an experiment.
import { type CodecConfig, parseCodec, resolveCodec } from '../../codec/config.js';
import { InputError } from '../../errors.js';
import { isObject } from '../../is-object.js';
import type { PluginRegistry } from '../../plugin/registry.js';
import { readJson5File } from '../json5.js';
import { applyPatch } from './patch.js';

/** As `resolveCodec`, with `addPredictors` and the other ways to change the default codec. */
export function resolveWritten(written: unknown, registry: PluginRegistry, where: string): CodecConfig {
  const raw = isObject(written) ? applyPatch({}, written, { ...parseCodec({}, registry) }, where) : written;
  return resolveCodec(raw, registry, where);
}

export function readCodecFile(path: string, registry: PluginRegistry): CodecConfig {
  const written = readJson5File(path);
  if (isObject(written) && ('variants' in written || 'anchor' in written)) {
    throw new InputError(`${path}: this is an experiment. --codec takes one codec object, as written under "anchor".`);
  }
  return resolveWritten(written, registry, path);
}

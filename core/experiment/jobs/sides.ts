import type { EncoderOptions } from '../../encoder/encoder.js';
import { loadPlugins } from '../../plugin/load.js';
import type { PluginRegistry } from '../../plugin/registry.js';
import type { Assignment, OwnCoder } from './job.js';

/**
 * What a job encodes and decodes with. Each side has its own load of the outside plugins: with one, a module's
 * variable could tell the decoder what the stream does not, and show a gain that no real decoder has.
 */
export interface Sides {
  readonly encoder: EncoderOptions;
  readonly decoder: PluginRegistry;
}

let registries: [PluginRegistry, PluginRegistry] | undefined;
/** By file. One that loaded for the plan may still throw here, on another machine say. */
const loadFailures = new Map<string, Error>();

/** A worker serves one run, so its plugins are loaded for its first job only. */
export async function sidesOf({ plugins, coder, source, job }: Assignment<OwnCoder>): Promise<Sides> {
  const load = () => loadPlugins(plugins.specifiers, plugins.folder, (file, error) => loadFailures.set(file, error));
  registries ??= [await load(), await load()];
  for (const { file } of coder.plugins) if (loadFailures.has(file)) throw loadFailures.get(file);
  const [registry, decoder] = registries;
  return { encoder: { codec: coder.codec, registry, format: source.format, qp: job.qp }, decoder };
}

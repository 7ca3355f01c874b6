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

/** A worker serves one run, so its plugins are loaded for its first job only. */
export async function sidesOf({ plugins, coder, source, job }: Assignment<OwnCoder>): Promise<Sides> {
  const load = () => loadPlugins(plugins.specifiers, plugins.folder);
  registries ??= [await load(), await load()];
  const [registry, decoder] = registries;
  return { encoder: { codec: coder.codec, registry, format: source.format, qp: job.qp }, decoder };
}

import { kindInfo, type PluginKind } from '../plugin/kinds.js';
import type { PluginRegistry } from '../plugin/registry.js';
import type { CodecConfig, PluginChoice } from './setup.js';

/** What a codec would have for a kind that is not a list, had it left that key out. */
export function defaultChoice(codec: CodecConfig, kind: PluginKind, registry: PluginRegistry): PluginChoice {
  const written = registry.base(codec.base.use).defaults(codec)[kindInfo(kind).key];
  const { use, ...options } = typeof written === 'string' ? { use: written } : (written as PluginChoice);
  return { use, ...registry.get(kind, use).definition.options.parse(options) };
}

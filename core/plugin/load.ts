import { z } from 'zod';
import { InputError } from '../errors.js';
import { importBuiltIns } from './built-in.js';
import type { BaseDefinition, PluginDefinition } from './definition.js';
import { KINDS, PLUGIN_KINDS } from './kinds.js';
import type { LoadFailureHandler } from './outside.js';
import { PluginRegistry } from './registry.js';

export const PLUGIN_NAME = /^[a-z0-9]+(-[a-z0-9]+)*$/;

function problemWith(value: unknown): string | undefined {
  const plugin = value as Partial<PluginDefinition> | undefined;
  if (!plugin?.kind || !PLUGIN_KINDS.includes(plugin.kind) || typeof plugin.create !== 'function') {
    const definers = Object.values(KINDS).map(({ definer }) => definer);
    return `the default export is not a plugin: use one of ${definers.join(', ')}`;
  }
  if (typeof plugin.name !== 'string' || !PLUGIN_NAME.test(plugin.name)) {
    return `the plugin name ${JSON.stringify(plugin.name)} must be lower-case words joined by hyphens`;
  }
  if (typeof plugin.version !== 'string' || typeof plugin.description !== 'string') {
    return `plugin "${plugin.name}" needs a version and a description, both strings`;
  }
  if (!(plugin.options instanceof z.ZodObject)) return `the options of "${plugin.name}" must be a z.object()`;
  if ('use' in plugin.options.shape) return `"${plugin.name}" cannot have an option called "use"`;
  const isSide = (side: number): boolean => [1, 2, 4, 8, 16, 32, 64].includes(side);
  if (
    plugin.sides &&
    !(plugin.sides.length === 2 && plugin.sides.every(isSide) && plugin.sides[0] <= plugin.sides[1])
  ) {
    return `the sides of "${plugin.name}" must be the shortest and the longest, each a power of two from 1 to 64`;
  }
  const { defaults, stream, maxQp } = plugin as Partial<BaseDefinition>;
  if (plugin.kind === 'base' && !(defaults && stream && maxQp))
    return `base "${plugin.name}" needs defaults, stream and maxQp`;
  return undefined;
}

function register(registry: PluginRegistry, exported: unknown, file: string, builtIn: boolean): void {
  const definitions = [exported].flat();
  if (definitions.length === 0) throw new InputError(`${file}: the default export is an empty list`);
  for (const definition of definitions) {
    const problem = problemWith(definition);
    if (problem) throw new InputError(`${file}: ${problem}`);
    registry.add({ definition: definition as PluginDefinition, file, builtIn });
  }
}

/**
 * The built-in plugins, plus those that the given files or npm packages export by default. With `onFailure`, a
 * file that throws while it is loaded is left out.
 */
export async function loadPlugins(
  specifiers: readonly string[] = [],
  baseDir: string = process.cwd(),
  onFailure?: LoadFailureHandler,
): Promise<PluginRegistry> {
  const [[, defaultBase], ...builtIns] = await importBuiltIns();
  const registry = new PluginRegistry(defaultBase as string, { folder: baseDir, files: [] });
  for (const [file, exported] of builtIns) register(registry, exported, file, true);
  if (specifiers.length === 0) return registry;
  const { importOutside } = await import('./outside.js');
  for (const [file, exported] of await importOutside(specifiers, baseDir, onFailure))
    register(registry, exported, file, false);
  return registry;
}

import { existsSync, readdirSync } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { InputError } from '../errors.js';
import { PLUGIN_KINDS, type PluginDefinition } from './definition.js';
import * as api from './index.js';
import { type AnchorPlugins, PluginRegistry } from './registry.js';

const BUILT_IN_FOLDER = fileURLToPath(new URL('../../plugins', import.meta.url));
const EXTENSION = extname(fileURLToPath(import.meta.url));

interface PluginModule {
  default?: unknown;
}

/** Each kind's folder holds one file a plugin, or one folder with an index. */
function builtInFiles(): string[] {
  const kinds = readdirSync(BUILT_IN_FOLDER, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return kinds
    .flatMap((kind) =>
      readdirSync(join(BUILT_IN_FOLDER, kind.name), { withFileTypes: true }).map((entry) =>
        join(BUILT_IN_FOLDER, kind.name, entry.name, entry.isDirectory() ? `index${EXTENSION}` : ''),
      ),
    )
    .filter((file) => file.endsWith(EXTENSION))
    .sort();
}

function problemWith(value: unknown): string | undefined {
  const plugin = value as Partial<PluginDefinition> | undefined;
  if (!plugin?.kind || !PLUGIN_KINDS.includes(plugin.kind) || typeof plugin.create !== 'function') {
    return 'the default export is not a plugin: use definePredictor, definePadder, definePartitioner or defineReferenceLines';
  }
  if (typeof plugin.name !== 'string' || !/^[a-z0-9]+(-[a-z0-9]+)*$/.test(plugin.name)) {
    return `the plugin name ${JSON.stringify(plugin.name)} must be lower-case words joined by hyphens`;
  }
  if (typeof plugin.version !== 'string' || typeof plugin.description !== 'string') {
    return `plugin "${plugin.name}" needs a version and a description, both strings`;
  }
  if (!(plugin.options instanceof api.z.ZodObject)) return `the options of "${plugin.name}" must be a z.object()`;
  if ('use' in plugin.options.shape) return `"${plugin.name}" cannot have an option called "use"`;
  return undefined;
}

function register(registry: PluginRegistry, module: PluginModule, file: string, builtIn: boolean): void {
  for (const definition of [module.default].flat()) {
    const problem = problemWith(definition);
    if (problem) throw new InputError(`${file}: ${problem}`);
    registry.add({ definition: definition as PluginDefinition, file, builtIn });
  }
}

async function loadOutside(registry: PluginRegistry, specifiers: readonly string[], baseDir: string): Promise<void> {
  const [{ createJiti }, tsyringe] = await Promise.all([import('jiti'), import('tsyringe')]);
  const jiti = createJiti(join(resolve(baseDir), 'plugins.js'), {
    // The interop proxy would slow every call into an imported module.
    interopDefault: false,
    moduleCache: false,
    virtualModules: { 'intralab/plugin': api, tsyringe },
  });
  const loaded = new Set<string>();
  for (const specifier of specifiers) {
    const path = resolve(baseDir, specifier.replaceAll('\\', '/'));
    const url = jiti.esmResolve(existsSync(path) ? path : specifier, { try: true });
    if (!url?.startsWith('file:')) throw new InputError(`plugin "${specifier}": no such file or installed package`);
    const file = fileURLToPath(url);
    if (loaded.has(file)) continue;
    loaded.add(file);
    const module = await jiti.import<PluginModule>(file).catch((cause: unknown) => {
      throw new InputError(`${file}: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
    });
    register(registry, module, file, false);
  }
}

/** The built-in plugins, plus those that the given files or npm packages export by default. */
export async function loadPlugins(
  specifiers: readonly string[] = [],
  baseDir: string = process.cwd(),
): Promise<PluginRegistry> {
  const files = builtInFiles();
  const [anchor, ...modules] = await Promise.all(
    [join(BUILT_IN_FOLDER, `anchor${EXTENSION}`), ...files].map(
      (file): Promise<PluginModule> => import(pathToFileURL(file).href),
    ),
  );
  const registry = new PluginRegistry(anchor.default as AnchorPlugins);
  for (const [index, module] of modules.entries()) register(registry, module, files[index], true);
  if (specifiers.length > 0) await loadOutside(registry, specifiers, baseDir);
  return registry;
}

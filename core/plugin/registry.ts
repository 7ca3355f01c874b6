import { InputError, suggest } from '../errors.js';
import { FIRST_BUILT_IN_NAMES } from '../legacy/plugin-names.js';
import type { ModelPlaces } from '../network/library.js';
import type { BaseDefinition, PluginDefinition } from './definition.js';
import type { PluginKind } from './kinds.js';

export interface RegisteredPlugin {
  readonly definition: PluginDefinition;
  /** Absolute path of the module that exports the plugin. */
  readonly file: string;
  readonly builtIn: boolean;
}

/** The plugins that a config may name. Names are unique, except that an outside plugin may hide a built-in one. */
export class PluginRegistry {
  private plugins: RegisteredPlugin[] = [];

  constructor(
    readonly defaultBase: string,
    /** Where the plugins' models are looked for. */
    readonly modelPlaces: ModelPlaces = { folder: '.', files: [] },
  ) {}

  add(plugin: RegisteredPlugin): void {
    const { name, kind } = plugin.definition;
    const earlier = this.find(name);
    if (earlier && (earlier.builtIn === plugin.builtIn || FIRST_BUILT_IN_NAMES.has(name))) {
      const owner = earlier.builtIn ? 'a built-in plugin' : earlier.file;
      throw new InputError(`${plugin.file}: the plugin name "${name}" is already taken by ${owner}`);
    }
    if (earlier?.definition.kind === kind) this.plugins = this.plugins.filter((other) => other !== earlier);
    this.plugins.push(plugin);
  }

  all(): RegisteredPlugin[] {
    return [...this.plugins];
  }

  find(name: string, kind?: PluginKind): RegisteredPlugin | undefined {
    return this.plugins.findLast(
      ({ definition }) => definition.name === name && definition.kind === (kind ?? definition.kind),
    );
  }

  /** The plugin of that kind and name, or an error that says what is wrong with the name. */
  get(kind: PluginKind, name: string): RegisteredPlugin {
    const plugin = this.find(name, kind) ?? this.find(name);
    if (plugin?.definition.kind === kind) return plugin;
    if (plugin) throw new InputError(`"${name}" is a ${plugin.definition.kind} plugin, not a ${kind} plugin`);
    const known = this.all().flatMap(({ definition }) => (definition.kind === kind ? [definition.name] : []));
    throw new InputError(`unknown ${kind} plugin "${name}". ${suggest(name, known)}`);
  }

  base(name = this.defaultBase): BaseDefinition {
    return this.get('base', name).definition as BaseDefinition;
  }

  bases(): BaseDefinition[] {
    return this.plugins.flatMap(({ definition }) => (definition.kind === 'base' ? [definition as BaseDefinition] : []));
  }
}

import { InputError, suggest } from '../errors.js';
import type { PluginDefinition, PluginKind } from './definition.js';

export interface RegisteredPlugin {
  readonly definition: PluginDefinition;
  /** Absolute path of the module that exports the plugin. */
  readonly file: string;
  readonly builtIn: boolean;
}

/** The sizes that an HEVC sequence header gives for its trees. */
export interface HevcTrees {
  readonly ctuSize: number;
  readonly minSize: number;
  readonly maxTransformSize: number;
  readonly transformDepth: number;
}

/** The plugin keys of a codec that behaves as HEVC, with the given trees or the default ones. */
export type AnchorPlugins = (trees?: HevcTrees) => Record<string, unknown>;

/** The plugins that a config may name. Names are unique across kinds. */
export class PluginRegistry {
  private readonly plugins = new Map<string, RegisteredPlugin>();

  constructor(readonly anchor: AnchorPlugins) {}

  add(plugin: RegisteredPlugin): void {
    const { name } = plugin.definition;
    const earlier = this.plugins.get(name);
    if (earlier) {
      const owner = earlier.builtIn ? 'a built-in plugin' : earlier.file;
      throw new InputError(`${plugin.file}: the plugin name "${name}" is already taken by ${owner}`);
    }
    this.plugins.set(name, plugin);
  }

  all(): RegisteredPlugin[] {
    return [...this.plugins.values()];
  }

  find(name: string): RegisteredPlugin | undefined {
    return this.plugins.get(name);
  }

  /** The plugin of that kind and name, or an error that says what is wrong with the name. */
  get(kind: PluginKind, name: string): RegisteredPlugin {
    const plugin = this.find(name);
    if (plugin?.definition.kind === kind) return plugin;
    if (plugin) throw new InputError(`"${name}" is a ${plugin.definition.kind} plugin, not a ${kind} plugin`);
    const known = this.all().flatMap(({ definition }) => (definition.kind === kind ? [definition.name] : []));
    throw new InputError(`unknown ${kind} plugin "${name}". ${suggest(name, known)}`);
  }
}

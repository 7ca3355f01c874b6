// Puts the checker between a codec and one of its plugins, with neither knowing.
import type { PluginContext, PluginDefinition } from '../plugin/definition.js';
import { PLUGIN_KINDS, type PluginKind } from '../plugin/kinds.js';
import { PluginRegistry } from '../plugin/registry.js';
import type { ResidualMap, Transform, TransformChoice } from '../plugin/transform.js';
import { membersOf, type Product, RULE_MEMBERS, RULES } from './members.js';

/** For each kind, what stands in for a plugin's product. */
export type Wrappers = {
  readonly [Kind in PluginKind]?: (product: Product<Kind>, context: PluginContext<unknown>) => Product<Kind>;
};

export type Method = (a?: unknown, b?: unknown, c?: unknown, d?: unknown, e?: unknown) => unknown;

/** `product` with some members changed. The others keep their `this`, which private fields need. */
export function override<T extends object>(product: T, changes: Partial<T>): T {
  const unchanged = new Proxy({} as T, {
    get(_, key) {
      const member = product[key as keyof T];
      return typeof member === 'function' ? member.bind(product) : member;
    },
  });
  const changed = Object.entries(changes).filter(([, member]) => member !== undefined);
  return Object.assign(Object.create(unchanged), Object.fromEntries(changed));
}

/** Wrappers that replace every method of every kind. A tree rule's methods are named as in `units.offers`. */
export function everyMethod(replace: (name: string, method: Method, owner: object) => Method): Wrappers {
  function replaced(owner: object, keys: readonly string[], prefix = ''): Record<string, Method> {
    const methods = owner as Record<string, Method | undefined>;
    return Object.fromEntries(
      keys.flatMap((key) =>
        typeof methods[key] === 'function' ? [[key, replace(prefix + key, methods[key].bind(owner), owner)]] : [],
      ),
    );
  }
  const wrap = <T extends object>(owner: T, keys: readonly string[], prefix = ''): T =>
    override(owner, replaced(owner, keys, prefix) as Partial<T>);

  // Choices and maps are known by identity, so their methods are replaced in place.
  const met = new WeakSet<object>();
  function meet(choice: object): void {
    if (typeof choice !== 'object' || met.has(choice)) return;
    met.add(choice);
    for (const entry of Object.entries(replaced(choice, ['forward', 'inverse']))) Reflect.set(choice, ...entry);
    const { residual } = choice as Partial<TransformChoice>;
    if (residual) Reflect.set(choice, 'residual', wrap(residual, membersOf('residual'), 'residual.'));
  }

  return {
    ...Object.fromEntries(PLUGIN_KINDS.map((kind) => [kind, (product: object) => wrap(product, membersOf(kind))])),
    partitioner(partitioner) {
      const rules = RULES.map((key) => [key, partitioner[key] && wrap(partitioner[key], RULE_MEMBERS, `${key}.`)]);
      return override(wrap(partitioner, membersOf('partitioner')), Object.fromEntries(rules));
    },
    transform: (transform) => seeChoices(wrap(transform, membersOf('transform')), meet),
  };
}

/** A transform that shows `see` each choice and map that it hands out. */
export function seeChoices(transform: Transform, see: (choice: TransformChoice | ResidualMap) => void): Transform {
  const { implies, offers, impliesMap, jointMaps } = override(transform, {});
  const seen = <T extends TransformChoice | ResidualMap | undefined>(choice: T): T => {
    if (choice) see(choice);
    return choice;
  };
  jointMaps?.forEach(seen);
  return override(transform, {
    implies: implies && ((block) => seen(implies(block))),
    impliesMap: impliesMap && ((block) => seen(impliesMap(block))),
    offers:
      offers &&
      ((block) => {
        const offered = offers(block);
        if (Array.isArray(offered)) offered.forEach(seen);
        return offered;
      }),
  });
}

type Create = PluginDefinition['create'];

/** A copy of the registry in which the plugin of that name is created in another way. */
export function wrapCreate(
  registry: PluginRegistry,
  name: string,
  replace: (definition: PluginDefinition) => Create,
): PluginRegistry {
  return registryOf(
    registry,
    registry.all().map((plugin) => {
      const { definition } = plugin;
      return plugin === registry.find(name)
        ? { ...plugin, definition: { ...definition, create: replace(definition) } }
        : plugin;
    }),
  );
}

/** A copy of the registry with further plugins of our own. */
export function withAdded(registry: PluginRegistry, definitions: readonly PluginDefinition[]): PluginRegistry {
  return registryOf(registry, [
    ...registry.all(),
    ...definitions.map((definition) => ({ definition, file: '', builtIn: true })),
  ]);
}

function registryOf(
  { defaultBase, modelPlaces }: PluginRegistry,
  plugins: ReturnType<PluginRegistry['all']>,
): PluginRegistry {
  const copy = new PluginRegistry(defaultBase, modelPlaces);
  for (const plugin of plugins) copy.add(plugin);
  return copy;
}

/** A copy of the registry in which whatever the plugin of that name creates is wrapped. */
export function wrapPlugin(registry: PluginRegistry, name: string, wrappers: Wrappers): PluginRegistry {
  return wrapCreate(registry, name, (definition) => (context) => {
    const wrap = (wrappers[definition.kind] ?? ((product: unknown) => product)) as (
      product: unknown,
      context: PluginContext<unknown>,
    ) => never;
    const product = definition.create(context);
    return Array.isArray(product) ? product.map((each) => wrap(each, context)) : wrap(product, context);
  });
}

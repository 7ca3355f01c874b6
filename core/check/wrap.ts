// Puts the checker between a codec and one of its plugins, with neither knowing.
import type { PluginContext, PluginDefinition } from '../plugin/definition.js';
import type { PluginKind, PluginProducts } from '../plugin/kinds.js';
import type { Partitioner } from '../plugin/partitioner.js';
import type { Predictor } from '../plugin/predictor.js';
import { PluginRegistry } from '../plugin/registry.js';

type Product<Kind extends PluginKind> = Kind extends 'predictor' ? Predictor : PluginProducts[Kind];

/** For each kind, what stands in for a plugin's product. */
export type Wrappers = {
  readonly [Kind in PluginKind]?: (product: Product<Kind>, context: PluginContext<unknown>) => Product<Kind>;
};

export type Method = (a?: unknown, b?: unknown, c?: unknown, d?: unknown) => unknown;

const METHODS = 'predict score applies direction offers code prune pad usesDirection extend'.split(' ');

/** `product` with some members changed. The others keep their `this`, which private fields need. */
export function override<T extends object>(product: T, changes: Partial<T>): T {
  return new Proxy({} as T, {
    get(_, key) {
      const member = changes[key as keyof T] ?? product[key as keyof T];
      return typeof member === 'function' ? member.bind(product) : member;
    },
  });
}

/** Wrappers that replace every method of every kind. A tree rule's methods are named as in `units.offers`. */
export function everyMethod(replace: (name: string, method: Method, owner: object) => Method): Wrappers {
  function wrap<T extends object>(owner: T, prefix = ''): T {
    const methods = owner as Record<string, Method | undefined>;
    const replaced = METHODS.flatMap((key) =>
      typeof methods[key] === 'function' ? [[key, replace(prefix + key, methods[key].bind(owner), owner)]] : [],
    );
    return override(owner, Object.fromEntries(replaced));
  }
  return {
    predictor: (predictor) => wrap(predictor),
    padder: (padder) => wrap(padder),
    'reference-lines': (lines) => wrap(lines),
    partitioner: (partitioner) => {
      const { units, transforms, inheritance } = partitioner;
      return override<Partitioner>(partitioner, {
        units: wrap(units, 'units.'),
        transforms: transforms && wrap(transforms, 'transforms.'),
        inheritance: inheritance && wrap(inheritance, 'inheritance.'),
      });
    },
  };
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
      return definition.name === name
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

function registryOf({ defaultBase }: PluginRegistry, plugins: ReturnType<PluginRegistry['all']>): PluginRegistry {
  const copy = new PluginRegistry(defaultBase);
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

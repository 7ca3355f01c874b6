// Puts the checker between a codec and one of its plugins, with neither knowing.
import type { PluginContext, PluginDefinition, PluginKind, PluginProducts } from '../plugin/definition.js';
import type { Predictor } from '../plugin/predictor.js';
import { PluginRegistry } from '../plugin/registry.js';

type Product<Kind extends PluginKind> = Kind extends 'predictor' ? Predictor : PluginProducts[Kind];

/** For each kind, what stands in for a plugin's product. */
export type Wrappers = {
  readonly [Kind in PluginKind]: (product: Product<Kind>, context: PluginContext<unknown>) => Product<Kind>;
};

/** `product` with some members changed. The others keep their `this`, which private fields need. */
export function override<T extends object>(product: T, changes: Partial<T>): T {
  return new Proxy({} as T, {
    get(_, key) {
      const member = changes[key as keyof T] ?? product[key as keyof T];
      return typeof member === 'function' ? member.bind(product) : member;
    },
  });
}

/** A copy of the registry in which whatever `subject` creates is wrapped. */
export function wrapPlugin(registry: PluginRegistry, subject: PluginDefinition, wrappers: Wrappers): PluginRegistry {
  const wrap = wrappers[subject.kind] as (product: unknown, context: PluginContext<unknown>) => never;
  const create: PluginDefinition['create'] = (context) => {
    const product = subject.create(context);
    return Array.isArray(product) ? product.map((each) => wrap(each, context)) : wrap(product, context);
  };
  const copy = new PluginRegistry(registry.anchor);
  for (const plugin of registry.all()) {
    copy.add(plugin.definition === subject ? { ...plugin, definition: { ...subject, create } } : plugin);
  }
  return copy;
}

// Random codecs, drawn from the registry and from each plugin's own schema: a new plugin joins with no edit here.
import fc from 'fast-check';
import { z } from 'zod';
import { KINDS } from '../../core/plugin/kinds.js';
import { SETTINGS } from '../../core/plugin/settings.js';

function anyValue(schema) {
  if ('const' in schema) return fc.constant(schema.const);
  if (schema.enum) return fc.constantFrom(...schema.enum);
  if (schema.anyOf) return fc.oneof(...schema.anyOf.map(anyValue));
  if (schema.type === 'boolean') return fc.boolean();
  if (schema.type === 'integer' || schema.type === 'number') {
    const min = Math.ceil(Math.max(schema.minimum ?? 0, -9999));
    const max = Math.floor(Math.min(schema.maximum ?? 9999, 9999));
    return fc.oneof(fc.integer({ min, max }), fc.integer({ min, max: Math.min(max, min + 8) }));
  }
  if (schema.type === 'array')
    return fc.array(anyValue(schema.items), { minLength: schema.minItems, maxLength: schema.maxItems ?? 4 });
  if (schema.propertyNames)
    return fc.dictionary(anyValue(schema.propertyNames), anyValue(schema.additionalProperties), {
      noNullPrototype: true,
    });
  if (schema.type !== 'object') throw new Error(`no generator for the option schema ${JSON.stringify(schema)}`);
  const entries = Object.entries(schema.properties ?? {}).map(([key, value]) => [key, anyValue(value)]);
  return fc.record(Object.fromEntries(entries), { requiredKeys: schema.required ?? [], noNullPrototype: true });
}

function anyOptions(schema) {
  return anyValue(z.toJSONSchema(schema, { io: 'input' }));
}

export function anyCodec(registry) {
  const choices = (kind) =>
    registry
      .all()
      .filter(({ definition }) => definition.kind === kind)
      .map(({ definition }) => anyOptions(definition.options).map((options) => ({ use: definition.name, ...options })));
  // The anchor's predictors go first, since others build on those before them.
  const { predictors: basic } = registry.base().defaults({});
  const predictors = fc
    .tuple(...choices('predictor').map((choice) => fc.option(choice, { freq: 3, nil: undefined })))
    .chain((drawn) => {
      const present = drawn.filter(Boolean);
      return fc.shuffledSubarray(present, { minLength: present.length });
    })
    .map((list) => list.toSorted((a, b) => basic.includes(b.use) - basic.includes(a.use)));
  const singles = ['padder', 'partitioner', 'reference-lines'].map((kind) => [
    KINDS[kind].key,
    fc.oneof(...choices(kind)),
  ]);
  return fc
    .tuple(fc.record({ predictors, ...Object.fromEntries(singles) }), anyOptions(SETTINGS))
    .map(([plugins, settings]) => ({ ...plugins, ...settings }));
}

// Random codecs, drawn from the registry and from each plugin's own schema: a new plugin joins with no edit here.
import fc from 'fast-check';
import { z } from 'zod';
import { kindInfo, PLUGIN_KINDS } from '../../core/plugin/kinds.js';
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
  if (schema.prefixItems) return fc.tuple(...schema.prefixItems.map(anyValue));
  if (schema.type === 'array')
    return fc.array(anyValue(schema.items), { minLength: schema.minItems, maxLength: schema.maxItems ?? 4 });
  if (schema.propertyNames)
    return fc.dictionary(anyValue(schema.propertyNames), anyValue(schema.additionalProperties), {
      noNullPrototype: true,
    });
  if (schema.type !== 'object') throw new Error(`no generator for the option schema ${JSON.stringify(schema)}`);
  // Free text names a file, which a random draw would not find.
  const drawn = Object.entries(schema.properties ?? {}).filter(([, value]) => value.type !== 'string' || value.enum);
  const entries = drawn.map(([key, value]) => [key, anyValue(value)]);
  return fc.record(Object.fromEntries(entries), { requiredKeys: schema.required ?? [], noNullPrototype: true });
}

function anyOptions(schema) {
  // A rule that JSON Schema cannot state, such as a rising table, costs only that option and not the whole codec.
  const isValid = ([key, value]) => schema.shape[key].safeParse(value).success;
  return anyValue(z.toJSONSchema(schema, { io: 'input' })).map((options) =>
    Object.fromEntries(Object.entries(options).filter(isValid)),
  );
}

const oneIn = (count) => fc.integer({ min: 1, max: count }).map((value) => value === 1);

/** Options that are all drawn at once often contradict each other, so half the time they stay as they are. */
function anyChoice({ name, options }) {
  return fc.oneof(fc.constant({}), anyOptions(options)).map((drawn) => ({ use: name, ...drawn }));
}

/** Most of the base's own plugins and a few others. The base's mostly go first, since others build on them. */
function anyList(definitions, own) {
  const entries = definitions.map((definition) =>
    fc
      .tuple(anyChoice(definition), oneIn(own.includes(definition.name) ? 8 : 4))
      .map(([choice, isChanged]) => (own.includes(choice.use) === isChanged ? [] : [choice])),
  );
  const place = ({ use }) => (own.includes(use) ? own.indexOf(use) : own.length);
  return fc
    .tuple(...entries)
    .chain((drawn) => fc.tuple(fc.shuffledSubarray(drawn.flat(), { minLength: drawn.flat().length }), oneIn(5)))
    .map(([list, isShuffled]) => (isShuffled ? list : list.toSorted((a, b) => place(a) - place(b))));
}

function anyCodecOn(base, registry) {
  const defaults = base.defaults(SETTINGS.parse({}));
  const keys = PLUGIN_KINDS.filter((kind) => kind !== 'base').map((kind) => {
    const { key, list } = kindInfo(kind);
    const definitions = registry.all().flatMap(({ definition }) => (definition.kind === kind ? definition : []));
    const own = [defaults[key]].flat().map((choice) => choice.use ?? choice);
    return [key, list ? anyList(definitions, own) : fc.oneof(...definitions.map(anyChoice))];
  });
  const plugins = fc.record({ base: anyChoice(base), ...Object.fromEntries(keys) }, { requiredKeys: ['base'] });
  return fc.tuple(plugins, anyOptions(SETTINGS)).map(([chosen, settings]) => ({ ...chosen, ...settings }));
}

/** Some of these are refused, as their plugins or options do not go together. */
export const anyCodec = (registry) => fc.oneof(...registry.bases().map((base) => anyCodecOn(base, registry)));

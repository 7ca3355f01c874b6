import { z } from 'zod';
import { codecSchema } from '../codec/config.js';
import { experimentSchema, patchKeys } from '../experiment/file/schema.js';
import { kindInfo, PLUGIN_KINDS } from '../plugin/kinds.js';
import type { PluginRegistry } from '../plugin/registry.js';

/** The JSON Schema of an experiment file, with the options of the registry's plugins. */
export function editorSchema(registry: PluginRegistry): object {
  const { shape } = codecSchema(registry);
  const known = registry.all().map(({ definition }) => definition.name);
  // A file may bring plugins of its own, and a variant may change options without naming their plugin again.
  const otherName = z.string().regex(new RegExp(`^(?!(${known.join('|')})$)`));
  const orOther = (choice: z.ZodType) => z.union([choice, otherName, z.looseObject({ use: otherName.optional() })]);
  const pluginKeys = PLUGIN_KINDS.map(kindInfo).flatMap(({ key, list }): [string, z.ZodType][] => {
    const given = shape[key].unwrap();
    if (!list) return [[key, orOther(given).optional()]];
    const entries = z.array(orOther(given.element));
    const added = entries.optional().describe(patchKeys[list.add as keyof typeof patchKeys].description ?? '');
    return [
      [key, entries.min(list.least).optional()],
      [list.add, added],
    ];
  });
  const codecKeys = { ...shape, ...Object.fromEntries(pluginKeys) };
  const options = { io: 'input', target: 'draft-7', reused: 'ref', unrepresentable: 'any' } as const;
  return { title: 'intralab experiment', ...z.toJSONSchema(experimentSchema(codecKeys), options) };
}

import { z } from 'zod';
import { codecSchema } from '../codec/config.js';
import { SINGLE_PLUGIN_KEYS } from '../codec/setup.js';
import { experimentSchema } from '../experiment/file/schema.js';
import type { PluginRegistry } from '../plugin/registry.js';

/** The JSON Schema of an experiment file, with the options of the registry's plugins. */
export function editorSchema(registry: PluginRegistry): object {
  const { shape } = codecSchema(registry);
  const known = registry.all().map(({ definition }) => definition.name);
  // A file may bring plugins of its own, and a variant may change options without naming their plugin again.
  const otherName = z.string().regex(new RegExp(`^(?!(${known.join('|')})$)`));
  const orOther = (choice: z.ZodType) => z.union([choice, otherName, z.looseObject({ use: otherName.optional() })]);
  const predictor = (shape.predictors as z.ZodOptional<z.ZodArray<z.ZodType>>).unwrap().element;
  const codecKeys = {
    ...shape,
    predictors: z.array(orOther(predictor)).min(1).optional(),
    ...Object.fromEntries(Object.keys(SINGLE_PLUGIN_KEYS).map((key) => [key, orOther(shape[key].unwrap()).optional()])),
  };
  const options = { io: 'input', target: 'draft-7', reused: 'ref', unrepresentable: 'any' } as const;
  return { title: 'intralab experiment', ...z.toJSONSchema(experimentSchema(codecKeys), options) };
}

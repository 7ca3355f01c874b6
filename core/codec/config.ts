import { z } from 'zod';
import { InputError, suggest } from '../errors.js';
import { isObject } from '../is-object.js';
import type { PluginKind } from '../plugin/definition.js';
import type { PluginRegistry } from '../plugin/registry.js';
import { checkCodec } from './container.js';
import { type CodecConfig, type PluginChoice, SETTINGS, SINGLE_PLUGIN_KEYS } from './setup.js';

export type { CodecConfig, PluginChoice };

const MAX_PREDICTORS = 16;

/** Validates an object; `otherKeys` are known but not this schema's business. */
function parse<Schema extends z.ZodObject>(
  schema: Schema,
  value: Record<string, unknown>,
  path: string,
  otherKeys: readonly string[] = [],
): z.output<Schema> {
  const known = [...Object.keys(schema.shape), ...otherKeys];
  const unknown = Object.keys(value).find((key) => !known.includes(key));
  if (unknown !== undefined) throw new InputError(`${path}${unknown}: unknown key. ${suggest(unknown, known)}`);
  const result = schema.safeParse(Object.fromEntries(Object.entries(value).filter(([key]) => key in schema.shape)));
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const given = issue.path.length === 1 ? value[String(issue.path[0])] : undefined;
  const found = given === undefined ? '' : ` (found ${JSON.stringify(given)})`;
  throw new InputError(`${path}${issue.path.join('.')}: ${issue.message}${found}`);
}

function resolvePlugin(raw: unknown, kind: PluginKind, registry: PluginRegistry, path: string): PluginChoice {
  const choice = typeof raw === 'string' ? { use: raw } : raw;
  if (!isObject(choice) || typeof choice.use !== 'string') {
    throw new InputError(`${path}: expected a plugin's name, or an object with its name under "use"`);
  }
  const { use, ...options } = choice;
  let schema: z.ZodObject;
  try {
    schema = registry.get(kind, use).definition.options;
  } catch (error) {
    throw new InputError(`${path}: ${(error as Error).message}`);
  }
  const parsed = parse(schema, options, `${path}.`);
  // Streams and results record the parsed options, and they are parsed again from there.
  const recorded = JSON.stringify(parsed);
  const again = schema.safeParse(JSON.parse(recorded)).data;
  if (JSON.stringify(again) !== recorded) {
    throw new InputError(`${path}: the options of "${use}" must be plain JSON that its schema leaves unchanged`);
  }
  return { use, ...parsed };
}

function resolvePredictors(raw: unknown, registry: PluginRegistry): PluginChoice[] {
  if (!Array.isArray(raw) || raw.length === 0 || raw.length > MAX_PREDICTORS) {
    throw new InputError(`predictors: expected a list of 1 to ${MAX_PREDICTORS} plugins`);
  }
  const predictors = raw.map((entry, index) => resolvePlugin(entry, 'predictor', registry, `predictors[${index}]`));
  const repeated = predictors.find(({ use }, index) => predictors.findIndex((other) => other.use === use) < index);
  if (repeated) throw new InputError(`predictors: "${repeated.use}" is listed twice`);
  return predictors;
}

/** Fills in a codec object's defaults and checks its keys, without creating its plugins. */
export function parseCodec(raw: unknown, registry: PluginRegistry): CodecConfig {
  if (!isObject(raw)) throw new InputError('expected an object of codec keys');
  const given = { ...registry.anchor(), ...raw };
  const settings = parse(SETTINGS, given, '', ['predictors', ...Object.keys(SINGLE_PLUGIN_KEYS)]);
  const single = (key: keyof typeof SINGLE_PLUGIN_KEYS): PluginChoice =>
    resolvePlugin(given[key], SINGLE_PLUGIN_KEYS[key], registry, key);
  return {
    predictors: resolvePredictors(given.predictors, registry),
    padder: single('padder'),
    partitioner: single('partitioner'),
    referenceLines: single('referenceLines'),
    ...settings,
  };
}

const SAMPLE_FORMATS = (['420', '444', '400'] as const).flatMap((chroma) =>
  ([8, 10] as const).map((bitDepth) => ({ chroma, bitDepth })),
);

/**
 * As `parseCodec`, and the plugins must also accept their options and each other for some format of samples: the
 * pictures are not known yet. Errors start with `where`.
 */
export function resolveCodec(raw: unknown, registry: PluginRegistry, where: string): CodecConfig {
  try {
    const config = parseCodec(raw, registry);
    const refusals: InputError[] = [];
    for (const samples of SAMPLE_FORMATS) {
      try {
        checkCodec(config, registry, samples);
        return config;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        refusals.push(error);
      }
    }
    throw refusals[0];
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${where}: ${error.message}`, { cause: error.cause }) : error;
  }
}

/** The names of the plugins that a codec uses. */
export function codecPlugins(config: CodecConfig): string[] {
  return [...config.predictors, config.padder, config.partitioner, config.referenceLines].map(({ use }) => use);
}

/** What a codec object may hold, for editors. `resolveCodec` gives the better messages. */
export function codecSchema(registry: PluginRegistry): z.ZodObject {
  const choice = (kind: PluginKind): z.ZodType =>
    z.union(
      registry
        .all()
        .filter(({ definition }) => definition.kind === kind)
        .flatMap(({ definition: { name, description, options } }) => [
          z.literal(name).describe(description),
          z.strictObject({ use: z.literal(name), ...options.shape }).describe(description),
        ]),
    );
  return z.strictObject({
    predictors: z.array(choice('predictor')).min(1).max(MAX_PREDICTORS).optional(),
    ...Object.fromEntries(Object.entries(SINGLE_PLUGIN_KEYS).map(([key, kind]) => [key, choice(kind).optional()])),
    ...SETTINGS.shape,
  });
}

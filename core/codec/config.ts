import { z } from 'zod';
import { InputError, suggest } from '../errors.js';
import { isObject } from '../is-object.js';
import { asMeant } from '../lenient.js';
import { kindInfo, PLUGIN_KINDS, type PluginKind } from '../plugin/kinds.js';
import type { PluginRegistry } from '../plugin/registry.js';
import { SETTINGS } from '../plugin/settings.js';
import { checkCodec } from './container.js';
import { allChoices, type CodecConfig, type PluginChoice } from './setup.js';

export type { CodecConfig, PluginChoice };

const MAX_LISTED = 16;
const PLUGIN_KEYS = PLUGIN_KINDS.map((kind) => kindInfo(kind).key);

/** Validates an object; `otherKeys` are known but not this schema's business. */
function parse<Schema extends z.ZodObject>(
  schema: Schema,
  value: Record<string, unknown>,
  path: string,
  otherKeys: readonly string[] = [],
): z.output<Schema> {
  const known = [...Object.keys(schema.shape), ...otherKeys];
  const unknown = Object.keys(value).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    // A schema may say why it lacks an option that a like plugin has.
    const reasons = new Map(Object.entries(schema.meta()?.refuses ?? {}));
    throw new InputError(`${path}${unknown}: unknown key. ${reasons.get(unknown) ?? suggest(unknown, known)}`);
  }
  const own = Object.fromEntries(Object.entries(value).filter(([key]) => key in schema.shape));
  const result = schema.safeParse(asMeant(schema, own));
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

function resolveKey(raw: unknown, kind: PluginKind, registry: PluginRegistry): PluginChoice | PluginChoice[] {
  const { key, list } = kindInfo(kind);
  if (!list) return resolvePlugin(raw, kind, registry, key);
  if (!Array.isArray(raw) || raw.length < list.least || raw.length > MAX_LISTED) {
    throw new InputError(`${key}: expected a list of ${list.least} to ${MAX_LISTED} plugins`);
  }
  const choices = raw.map((entry, index) => resolvePlugin(entry, kind, registry, `${key}[${index}]`));
  const repeated = choices.find(({ use }, index) => choices.findIndex((other) => other.use === use) < index);
  if (repeated) throw new InputError(`${key}: "${repeated.use}" is listed twice`);
  return choices;
}

/** Fills in a codec object's defaults and checks its keys, without creating its plugins. */
export function parseCodec(raw: unknown, registry: PluginRegistry): CodecConfig {
  if (!isObject(raw)) throw new InputError('expected an object of codec keys');
  const settings = parse(SETTINGS, raw, '', PLUGIN_KEYS);
  const base = resolvePlugin('base' in raw ? raw.base : registry.defaultBase, 'base', registry, 'base');
  const given: Record<string, unknown> = { ...registry.base(base.use).defaults(settings), ...raw, base };
  const plugins = PLUGIN_KINDS.map((kind, i) => [PLUGIN_KEYS[i], resolveKey(given[PLUGIN_KEYS[i]], kind, registry)]);
  return { ...Object.fromEntries(plugins), ...settings };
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
  return allChoices(config).map(({ choice }) => choice.use);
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
  const keys = PLUGIN_KINDS.map((kind) => {
    const { key, list } = kindInfo(kind);
    return [key, (list ? z.array(choice(kind)).min(list.least).max(MAX_LISTED) : choice(kind)).optional()];
  });
  return z.strictObject({ ...Object.fromEntries(keys), ...SETTINGS.shape });
}

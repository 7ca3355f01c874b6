// The codecs that a plugin is put into: one for each base that accepts it, and the other plugins that it meets there.
import { type CodecConfig, codecPlugins, parseCodec, resolveCodec } from '../codec/config.js';
import { choicesOf, type PluginChoice } from '../codec/setup.js';
import { InputError } from '../errors.js';
import type { PluginDefinition } from '../plugin/definition.js';
import { kindInfo, PLUGIN_KINDS, type PluginKind } from '../plugin/kinds.js';
import type { PluginRegistry } from '../plugin/registry.js';
import { FORCING_PLUGINS } from './forcing.js';

export interface Member {
  readonly kind: PluginKind;
  readonly choice: PluginChoice;
}

export const memberOf = ({ kind, name }: PluginDefinition): Member => ({ kind, choice: { use: name } });

/** The plugins of a list share this many companies, so that the check does not grow slower with each new one. */
const MOST_ROUNDS = 4;

/**
 * `codec` with these plugins. One that it has keeps its place and its other options. Any other is added to its list,
 * or replaces that of its kind.
 */
export function codecWith(codec: CodecConfig, members: readonly Member[]): CodecConfig {
  const sum = { ...codec };
  for (const { kind, choice } of members) {
    const { key, list } = kindInfo(kind);
    const listed = choicesOf(sum, kind);
    const place = listed.findIndex(({ use }) => use === choice.use);
    const merged = { ...listed[place], ...choice };
    Reflect.set(sum, key, list ? listed.toSpliced(place < 0 ? listed.length : place, 1, merged) : merged);
  }
  return sum;
}

function refusalOf(codec: CodecConfig, registry: PluginRegistry, where: string): InputError | undefined {
  try {
    resolveCodec(codec, registry, where);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

export interface Hosts {
  /** The codec for most trials. */
  readonly home: CodecConfig;
  /** The defaults of the other bases that accept the plugin. */
  readonly others: readonly CodecConfig[];
  /** Why each of the rest does not. */
  readonly refusals: readonly string[];
}

/** With `given`, that codec alone. Throws the first refusal if none accepts the plugin. */
export function findHosts(registry: PluginRegistry, subject: Member, given: CodecConfig | undefined): Hosts {
  const { use } = subject.choice;
  const names = new Set(
    subject.kind === 'base' ? [use] : [registry.defaultBase, ...registry.bases().map(({ name }) => name)],
  );
  const codecs = given ? [given] : [...names].map((base) => parseCodec({ base }, registry));
  const refusalBy = (codec: CodecConfig, where: string) => refusalOf(codecWith(codec, [subject]), registry, where);
  const refusals = codecs.map((codec) => refusalBy(codec, `base "${codec.base.use}"`));
  const [home, ...others] = codecs.filter((_, index) => !refusals[index]);
  if (!home) throw refusalBy(codecs[0], `the anchor with "${use}"`);
  return { home, others, refusals: refusals.flatMap((refusal) => refusal?.message ?? []) };
}

/**
 * Sets of built-in plugins of the other kinds, which between them hold all that are no base's defaults. A plugin that
 * refuses the subject or its fellows is left out. Loop filters come after all else, and so are no company.
 */
export function findCompanies(registry: PluginRegistry, subject: Member, home: CodecConfig): PluginDefinition[][] {
  const defaults = registry.bases().flatMap(({ name }) => codecPlugins(parseCodec({ base: name }, registry)));
  const metAnyway = [...defaults, ...Object.values(FORCING_PLUGINS).map(({ name }) => name)];
  const spare = registry
    .all()
    .flatMap(({ builtIn, definition }) => (builtIn && !metAnyway.includes(definition.name) ? definition : []));
  const byKind = PLUGIN_KINDS.filter((kind) => ![subject.kind, 'base', 'loop-filter'].includes(kind))
    .map((kind) => ({
      isList: kindInfo(kind).list !== undefined,
      plugins: spare.filter((plugin) => plugin.kind === kind),
    }))
    .filter(({ plugins }) => plugins.length > 0);
  const rounds = Math.max(
    1,
    ...byKind.map(({ isList, plugins }) => Math.min(plugins.length, isList ? MOST_ROUNDS : Infinity)),
  );
  const isAccepted = (company: readonly PluginDefinition[]): boolean =>
    !refusalOf(codecWith(home, [...company.map(memberOf), subject]), registry, '');
  return Array.from({ length: rounds }, (_, round) => {
    const wanted = byKind.flatMap(({ plugins }) => plugins.filter((_, i) => i % rounds === round % plugins.length));
    if (isAccepted(wanted)) return wanted;
    const kept: PluginDefinition[] = [];
    for (const plugin of wanted) if (isAccepted([...kept, plugin])) kept.push(plugin);
    return kept;
  });
}

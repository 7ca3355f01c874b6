// Expands the anchor, the variants, the sweeps and the ablation into one flat list.
import { InputError, suggest } from '../../errors.js';
import { isObject } from '../../is-object.js';
import { type Ablation, ANCHOR } from '../summary.js';
import type { ExperimentDocument } from './document.js';
import { formatKey, type KeyPath } from './issues.js';
import { checkAdditions } from './misspelling.js';
import { nest, type Patch, withoutRemoved } from './patch.js';
import { type ImportSpec, type OutsideSpec, variantKeys } from './schema.js';

export const MAX_VARIANTS = 10_000;
export const DEFAULT_QPS = [22, 27, 32, 37];

export interface VariantSpec {
  readonly name: string;
  /** The key that defines the variant, and `file: key` to begin a message with. */
  readonly path: KeyPath;
  readonly where: string;
  /** The variant whose codec the patches change; the anchor has none. */
  readonly from?: string;
  readonly patches: readonly { readonly patch: Patch; readonly where: string }[];
  readonly against: readonly string[];
  readonly qps?: readonly number[];
  readonly outside?: OutsideSpec;
  readonly import?: ImportSpec;
}

export interface VariantList {
  /** By name, the anchor first. */
  readonly variants: ReadonlyMap<string, VariantSpec>;
  readonly ablation?: Omit<Ablation, 'totals'>;
  /** Of the variants and tools that overrides have added. */
  readonly notices: readonly string[];
}

const toList = <T>(value: T | T[] | undefined): T[] => (value === undefined ? [] : ([value].flat() as T[]));

export function expandVariants(document: ExperimentDocument): VariantList {
  const { settings } = document;
  const variants = new Map<string, VariantSpec>();
  const add = (spec: VariantSpec) => {
    const earlier = variants.get(spec.name);
    if (earlier) throw new InputError(`${spec.where}: the name "${spec.name}" is taken by ${formatKey(earlier.path)}`);
    if (variants.size > MAX_VARIANTS) throw new InputError(`${spec.where}: past the limit of ${MAX_VARIANTS} variants`);
    variants.set(spec.name, spec);
  };
  add(written(document, ANCHOR, ['anchor']));
  for (const name of Object.keys(settings.variants ?? {})) add(written(document, name, ['variants', name]));
  for (const [index, sweep] of toList(settings.sweep).entries()) {
    swept(document, sweep, Array.isArray(settings.sweep) ? ['sweep', index] : ['sweep']).forEach(add);
  }
  const ablation = ablated(document, add);
  const references = toList(settings.references);
  for (const spec of [...variants.values()].filter((one) => !one.import)) {
    const added = references.filter((name) => !spec.against.includes(name));
    variants.set(spec.name, { ...spec, against: [...spec.against, ...added] });
  }
  for (const name of references) {
    const path = ['references'];
    add({ name, path, where: document.where(path), patches: [], against: [], import: { reference: name } });
  }
  const notices = [
    ...checkAdditions(document, ['variants'], [...variants.keys()]),
    ...checkAdditions(document, ['ablation', 'tools'], Object.keys(settings.ablation?.tools ?? {})),
  ];
  for (const spec of variants.values()) checkReferences(spec, variants);
  return { variants, ablation, notices };
}

/** What each layer gives for a key, to be applied in turn. */
function patchesAt(document: ExperimentDocument, path: KeyPath): VariantSpec['patches'] {
  const history = document.history(path);
  const patches = withoutRemoved(history.map(({ value }) => (isObject(value) ? value : {})));
  return patches.map((patch, i) => ({ patch, where: `${history[i].layer.label}: ${formatKey(path)}` }));
}

function written(document: ExperimentDocument, name: string, path: KeyPath): VariantSpec {
  const isAnchor = path.length === 1;
  const spec = (isAnchor ? document.settings.anchor : document.settings.variants?.[name]) ?? {};
  const patches = patchesAt(document, path).map(({ patch, where }) => ({
    patch: Object.fromEntries(Object.entries(patch).filter(([key]) => !Object.hasOwn(variantKeys, key))),
    where,
  }));
  if (isAnchor && spec.from) throw document.error([...path, 'from'], 'the anchor starts from the defaults');
  const kind = spec.outside ? 'outside' : spec.import && 'import';
  if (kind) {
    const [stray] = Object.keys(spec).filter((key) => ![kind, 'against', 'qps'].includes(key));
    if (stray) throw document.error([...path, stray], `this key cannot be combined with "${kind}"`);
  }
  return {
    name,
    path,
    where: document.where(path),
    from: isAnchor || kind ? undefined : (spec.from ?? ANCHOR),
    patches,
    against: toList(spec.against ?? (isAnchor ? undefined : ANCHOR)),
    qps: spec.qps,
    outside: spec.outside,
    import: spec.import,
  };
}

/** A swept value within a variant's name. */
function describe(value: unknown): string {
  if (Array.isArray(value)) return value.map(describe).join('+') || 'none';
  if (!isObject(value)) return String(value).replace(/\p{Cc}/gu, ' ');
  const { use, ...options } = value;
  const listed = Object.entries(options).map(([key, option]) => `${key}=${describe(option)}`);
  return use !== undefined && listed.length === 0 ? describe(use) : `${describe(use ?? '')}(${listed.join(',')})`;
}

function swept(document: ExperimentDocument, sweep: Record<string, unknown>, path: KeyPath): VariantSpec[] {
  const { from = ANCHOR, against = ANCHOR, ...lists } = sweep as { from?: string; against?: string | string[] };
  // A plugin is chosen before its options are set, in whatever order the keys were written.
  const axes = Object.entries(lists as Record<string, unknown[]>).sort(
    ([a], [b]) => a.split('.').length - b.split('.').length,
  );
  if (axes.length === 0) throw document.error(path, "expected keys with lists, such as padder: ['fixed', 'neighbour']");
  const size = axes.reduce((product, [, values]) => product * values.length, 1);
  if (size > MAX_VARIANTS) throw document.error(path, `${size} combinations are past the limit of ${MAX_VARIANTS}`);

  let combinations: { key: string; value: unknown; varies: boolean }[][] = [[]];
  for (const [key, values] of axes) {
    const varies = values.length > 1 || size === 1;
    combinations = combinations.flatMap((chosen) => values.map((value) => [...chosen, { key, value, varies }]));
  }
  const start = document.where(path);
  return combinations.map((chosen) => {
    const parts = chosen.filter(({ varies }) => varies).map(({ key, value }) => `${key}=${describe(value)}`);
    const name = (from === ANCHOR ? parts : [from, ...parts]).join(',');
    const where = `${start}[${name}]`;
    const patches = chosen.map(({ key, value }) => ({ patch: nest(key, value, start), where }));
    return { name, path, where, from, patches, against: toList(against) };
  });
}

function ablated(document: ExperimentDocument, add: (spec: VariantSpec) => void): VariantList['ablation'] {
  const { ablation } = document.settings;
  if (!ablation) return undefined;
  const { from: base = ANCHOR, name: joint = 'all' } = ablation;
  const tools = Object.keys(ablation.tools).map((tool) => ({
    names: { tool, alone: `only-${tool}`, without: `without-${tool}` },
    patches: patchesAt(document, ['ablation', 'tools', tool]),
  }));
  if (tools.length < 2) throw document.error(['ablation', 'tools'], 'an ablation needs at least two tools');
  if (tools.length > 100) throw document.error(['ablation', 'tools'], 'past the limit of 100 tools');
  const path = ['ablation'];
  const variant = (name: string, used: typeof tools, against: string[]) => {
    const patches = used.flatMap((tool) => tool.patches);
    add({ name, path, where: `${document.where(path)}[${name}]`, from: base, patches, against });
  };

  variant(joint, tools, [...new Set([base, ...toList(ablation.against)])]);
  for (const tool of tools) variant(tool.names.alone, [tool], [base]);
  for (const [index, { names }] of tools.entries()) variant(names.without, tools.toSpliced(index, 1), [joint]);
  return { base, joint, tools: tools.map(({ names }) => names) };
}

function checkReferences(spec: VariantSpec, variants: ReadonlyMap<string, VariantSpec>): void {
  const fail = (key: string, cause: string) => new InputError(`${spec.where}.${key}: ${cause}`);
  const find = (key: string, name: string): VariantSpec => {
    const found = variants.get(name);
    if (found) return found;
    throw fail(key, `there is no variant "${name}". ${suggest(name, [...variants.keys()].slice(0, 50))}`);
  };
  for (const name of spec.against) {
    if (find('against', name) === spec) throw fail('against', 'a variant cannot be measured against itself');
  }
  if (new Set(spec.against).size < spec.against.length) throw fail('against', 'a variant is listed twice');
  const chain = [spec.name];
  for (let from = spec.from; from !== undefined; from = find('from', from).from) {
    if (chain.includes(from)) throw fail('from', `the variants form a cycle: ${[...chain, from].join(' -> ')}`);
    if (chain.push(from) > 100) throw fail('from', 'past the limit of 100 variants in a chain');
    const parent = find('from', from);
    if (from !== ANCHOR && (parent.outside || parent.import)) throw fail('from', `"${from}" has no codec to change`);
  }
}

/** The names that `--only` leaves: those asked for, what they are measured against, and the anchor. */
export function selectVariants({ variants }: VariantList, only: readonly string[] = []): VariantSpec[] {
  if (only.length === 0) return [...variants.values()];
  const kept = new Set([ANCHOR, ...(variants.get(ANCHOR)?.against ?? [])]);
  for (const name of only) {
    const spec = variants.get(name);
    if (!spec) throw new InputError(`--only: there is no variant "${name}". ${suggest(name, [...variants.keys()])}`);
    for (const needed of [name, ...spec.against]) kept.add(needed);
  }
  return [...variants.values()]
    .filter(({ name }) => kept.has(name))
    .map((spec) => ({ ...spec, against: spec.against.filter((name) => kept.has(name)) }));
}

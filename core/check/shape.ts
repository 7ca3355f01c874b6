// A plugin's types are stripped, not checked, so what it creates may lack what its contract requires.
import { types } from 'node:util';
import { distance } from 'fastest-levenshtein';
import { isCrash } from '../codec/tools.js';
import type { PluginDefinition } from '../plugin/definition.js';
import type { PluginKind } from '../plugin/kinds.js';
import type { Remarks } from './auditor.js';
import { describeError } from './fault.js';
import { membersOf, RULES } from './members.js';

type Members = Readonly<Record<string, unknown>>;

const member = (value: unknown, key: string): unknown => (value as Members | null | undefined)?.[key];

/** A member that nothing reads, named much like one that is absent. An instance of a class may have its own uses. */
function misspelling(kind: PluginKind, product: object): string | undefined {
  if (Object.getPrototypeOf(product) !== Object.prototype) return undefined;
  for (const key of Object.keys(product).filter((own) => !membersOf(kind).includes(own))) {
    const meant = membersOf(kind).find((known) => !(known in product) && distance(key, known) <= 2);
    if (meant) return `the codec does not read "${key}". Did you mean "${meant}"?`;
  }
  return undefined;
}

function areNames(names: unknown): boolean {
  return (
    Array.isArray(names) && names.every((name) => typeof name === 'string') && new Set(names).size === names.length
  );
}

const PROBLEMS: Partial<Record<PluginKind, (product: Members) => string | false>> = {
  predictor: ({ modes }) =>
    !areNames(Array.isArray(modes) && modes.length > 0 && modes.map((mode) => member(mode, 'name'))) &&
    "modes must list one or more modes with different names, as in [{ name: 'flat' }]",
  padder: ({ pad }) => typeof pad !== 'function' && 'a padder needs a pad()',
  'reference-lines': ({ choices }) =>
    choices !== undefined && !areNames(choices) && "choices must list different names, as in ['near', 'far']",
  partitioner: (product) => {
    const rules = RULES.filter((key) => key === 'units' || product[key]);
    const broken = rules.find((key) => typeof member(product[key], 'offers') !== 'function');
    return broken !== undefined && `${broken} must be a rule, as in ${broken}: { offers(node) { … } }`;
  },
  transform: (product) =>
    !['implies', 'offers', 'impliesMap', 'jointMaps'].some((key) => product[key]) &&
    'a transform needs offers(), implies(), impliesMap() or jointMaps',
};

function problemWith(kind: PluginKind, product: unknown): string | false {
  if (product instanceof Promise) return false; // Every codec refuses it.
  if (typeof product !== 'object' || product === null) return 'create() must return an object';
  const waiting = membersOf(kind).find((key) => types.isAsyncFunction(member(product, key)));
  return waiting ? `${waiting}() must not be async` : (PROBLEMS[kind]?.(product as Members) ?? false);
}

/** The plugin's `create`, but one that refuses a malformed product, and gives the line of an error that is no refusal. */
export function strictCreate(definition: PluginDefinition, remarks: Remarks): PluginDefinition['create'] {
  return (context) => {
    try {
      const created = definition.create(context);
      for (const product of [created].flat()) {
        const problem = problemWith(definition.kind, product);
        if (problem) throw new Error(problem);
        const slip = misspelling(definition.kind, product);
        if (slip) remarks.misspelling = slip;
      }
      return created;
    } catch (error) {
      throw isCrash(error) ? new Error(describeError(error)) : error;
    }
  };
}

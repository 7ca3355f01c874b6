// A plugin's types are stripped, not checked, so what it creates may lack what its contract requires.
import type { PluginDefinition, PluginKind } from '../plugin/definition.js';
import { describeError } from './fault.js';

type Members = Readonly<Record<string, unknown>>;

const member = (value: unknown, key: string): unknown => (value as Members | null | undefined)?.[key];

function areNames(names: unknown): boolean {
  return (
    Array.isArray(names) && names.every((name) => typeof name === 'string') && new Set(names).size === names.length
  );
}

const PROBLEMS: Readonly<Record<PluginKind, (product: Members) => string | false>> = {
  predictor: ({ modes }) =>
    !areNames(Array.isArray(modes) && modes.length > 0 && modes.map((mode) => member(mode, 'name'))) &&
    "modes must list one or more modes with different names, as in [{ name: 'flat' }]",
  padder: ({ pad }) => typeof pad !== 'function' && 'a padder needs a pad()',
  'reference-lines': ({ choices }) =>
    choices !== undefined && !areNames(choices) && "choices must list different names, as in ['near', 'far']",
  partitioner: (product) => {
    const rules = ['units', ...['transforms', 'inheritance'].filter((key) => product[key])];
    const broken = rules.find((key) => typeof member(product[key], 'offers') !== 'function');
    return broken !== undefined && `${broken} must be a rule, as in ${broken}: { offers(node) { … } }`;
  },
};

function problemWith(kind: PluginKind, product: unknown): string | false {
  if (product instanceof Promise) return false; // Every codec refuses it.
  if (typeof product !== 'object' || product === null) return 'create() must return an object';
  return PROBLEMS[kind](product as Members);
}

/** The plugin's `create`, but one that refuses a malformed product, and gives the line of an error that is no refusal. */
export function strictCreate(definition: PluginDefinition): PluginDefinition['create'] {
  return (context) => {
    try {
      const created = definition.create(context);
      const problem = [created]
        .flat()
        .map((product) => problemWith(definition.kind, product))
        .find(Boolean);
      if (problem) throw new Error(problem);
      return created;
    } catch (error) {
      throw error instanceof TypeError || error instanceof ReferenceError ? new Error(describeError(error)) : error;
    }
  };
}

// The list of plugins and their options, derived from their schemas: for the terminal, as JSON and for the docs.
import { z } from 'zod';
import type { PluginDefinition } from '../plugin/definition.js';
import { kindInfo, PLUGIN_KINDS, type PluginKind } from '../plugin/kinds.js';
import { oneLine } from '../report/table.js';

type Schema = z.core.JSONSchema.JSONSchema;

interface OptionEntry {
  readonly name: string;
  readonly values: string;
  /** As it is written in an experiment file; "required", or "unset" for an option that may be left out. */
  readonly default: string;
  readonly description: string;
}

const literal = (value: unknown): string => JSON.stringify(value).replaceAll('"', "'");

function describeRange({ minimum, maximum, exclusiveMinimum, exclusiveMaximum }: Schema): string {
  // zod gives every whole number the safe range.
  const [least, most] = [minimum, maximum].map((end) =>
    Math.abs(end ?? 0) < Number.MAX_SAFE_INTEGER ? end : undefined,
  );
  if (least !== undefined && most !== undefined) return ` ${least} to ${most}`;
  const bounds = { from: least, above: exclusiveMinimum, 'up to': most, below: exclusiveMaximum };
  return Object.entries(bounds)
    .map(([word, bound]) => (bound === undefined ? '' : ` ${word} ${bound}`))
    .join('');
}

function describeValues(schema: unknown): string {
  if (typeof schema !== 'object' || schema === null) return 'anything';
  const { type, anyOf, oneOf, items, minItems, maxItems, properties, propertyNames, ...rest } = schema as Schema;
  if (rest.const !== undefined) return literal(rest.const);
  if (rest.enum) return rest.enum.map(literal).join(', ');
  const branches = anyOf ?? oneOf;
  if (branches) return branches.map(describeValues).join(' or ');
  if (type === 'boolean') return 'true, false';
  if (type === 'integer' || type === 'number') return `${type}${describeRange(rest)}`;
  if (type === 'array') {
    if (rest.prefixItems) return `[${rest.prefixItems.map(describeValues).join('; ')}]`;
    const length = describeRange({ minimum: minItems, maximum: maxItems });
    return `list of${length ? `${length}, each` : ''} ${describeValues(items)}`;
  }
  if (propertyNames) return `for keys ${describeValues(propertyNames)}: ${describeValues(rest.additionalProperties)}`;
  if (properties) {
    const members = Object.entries(properties).map(([key, value]) => `${key}: ${describeValues(value)}`);
    return `{ ${members.join('; ')} }`;
  }
  return String(type ?? 'anything');
}

export function optionsSchema({ options }: PluginDefinition): Schema {
  return z.toJSONSchema(options, { io: 'input', unrepresentable: 'any' });
}

function optionsOf(plugin: PluginDefinition): OptionEntry[] {
  const { properties = {}, required = [] } = optionsSchema(plugin);
  return Object.entries(properties as Record<string, Schema>).map(([name, schema]) => ({
    name,
    values: describeValues(schema),
    default: schema.default !== undefined ? literal(schema.default) : required.includes(name) ? 'required' : 'unset',
    description: schema.description ?? '',
  }));
}

function byKind(plugins: readonly PluginDefinition[]): [PluginKind, PluginDefinition[]][] {
  const groups = PLUGIN_KINDS.map((kind) => plugins.filter((plugin) => plugin.kind === kind));
  return groups.filter((group) => group.length > 0).map((group) => [group[0].kind, group]);
}

/** What a kind decides, and how a codec names its plugins. */
function describeKind(kind: PluginKind, quote = (key: string) => key): string {
  const { decides, key, list } = kindInfo(kind);
  const keys = list
    ? `a list, under ${quote(key)}, ${quote(list.add)} and ${quote(list.remove)}`
    : `under ${quote(key)}`;
  return `Decides ${decides}. In a codec: ${keys}.`;
}

export function terminalCatalogue(plugins: readonly PluginDefinition[]): string {
  const describe = (plugin: PluginDefinition): string => {
    const options = optionsOf(plugin);
    const width = Math.max(0, ...options.map(({ name }) => name.length));
    const lines = options.flatMap((option) => {
      const fallback = ['required', 'unset'].includes(option.default) ? option.default : `default ${option.default}`;
      const head = `    ${option.name.padEnd(width)}  ${option.values} (${fallback})`;
      return option.description ? [head, `    ${' '.repeat(width)}  ${option.description}`] : [head];
    });
    return [`  ${plugin.name} (version ${plugin.version}): ${plugin.description}`, ...lines].map(oneLine).join('\n');
  };
  return byKind(plugins)
    .map(([kind, group]) => `${kind}\n${describeKind(kind)}\n\n${group.map(describe).join('\n\n')}\n`)
    .join('\n');
}

export function markdownCatalogue(plugins: readonly PluginDefinition[]): string {
  const row = (cells: string[]) => `| ${cells.map((cell) => oneLine(cell).replaceAll('|', '\\|')).join(' | ')} |`;
  const describe = (plugin: PluginDefinition): string => {
    const rows = optionsOf(plugin).map((option) => [
      `\`${option.name}\``,
      option.values,
      option.default,
      option.description,
    ]);
    const table = [['option', 'values', 'default', 'meaning'], ['---', '---', '---', '---'], ...rows]
      .map(row)
      .join('\n');
    return `### \`${plugin.name}\`\n\n${plugin.description}.${rows.length > 0 ? `\n\n${table}` : ' No options.'}`;
  };
  return byKind(plugins)
    .map(
      ([kind, group]) =>
        `## Kind \`${kind}\`\n\n${describeKind(kind, (key) => `\`${key}\``)}\n\n${group.map(describe).join('\n\n')}\n`,
    )
    .join('\n');
}

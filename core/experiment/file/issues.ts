// Turns the schema's complaints into one sentence about one key.
import { z } from 'zod';
import { isObject } from '../../is-object.js';
import { suggestKey } from './synonyms.js';

export type KeyPath = readonly PropertyKey[];

/** As the key would be written in code: `variants.fixed.qps[2]`. */
export function formatKey(path: KeyPath): string {
  return path.map((key, i) => (typeof key === 'number' ? `[${key}]` : `${i ? '.' : ''}${String(key)}`)).join('');
}

export function valueAt(data: unknown, path: KeyPath): unknown {
  const step = (value: unknown, key: PropertyKey) =>
    typeof value === 'object' && value !== null && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined;
  return path.reduce(step, data);
}

export function explainIssues(
  issues: readonly z.core.$ZodIssue[],
  schema: z.ZodType,
  data: unknown,
  prefix: KeyPath = [],
): { path: KeyPath; cause: string } {
  // A misspelt key also makes the right one missing, and the misspelling is the better clue.
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const path = [...prefix, ...issue.path];
  if (issue.code === 'unrecognized_keys') {
    const [key] = issue.keys;
    return { path: [...path, key], cause: `unknown key. ${suggestKey(key, knownKeys(schema, path))}` };
  }
  if (issue.code === 'invalid_key') return { path, cause: `not a usable name: ${issue.issues[0].message}` };
  const value = valueAt(data, path);
  if (value === undefined) return { path, cause: 'this key is required' };
  let expected = issue.message.replace(/^(Invalid \w+|Too \w+): |, received .*/g, '');
  if (issue.code === 'invalid_union' && issue.errors.length > 0) {
    const wrongTypes = issue.errors.flatMap(([first]) =>
      first.code === 'invalid_type' && first.path.length === 0 ? [first.expected] : [undefined],
    );
    const meant = wrongTypes.indexOf(undefined);
    if (meant >= 0) return explainIssues(issue.errors[meant], schema, data, path);
    expected = `expected ${wrongTypes.join(' or ')}`;
  }
  const found = Array.isArray(value) ? 'a list' : isObject(value) ? 'an object' : show(value);
  return { path, cause: `${expected}; found ${found}` };
}

const show = (value: unknown) => (typeof value === 'string' ? JSON.stringify(value.slice(0, 80)) : String(value));

function knownKeys(schema: z.core.$ZodType, path: KeyPath): string[] {
  const [key, ...rest] = path;
  if (schema instanceof z.ZodOptional) return knownKeys(schema.unwrap(), path);
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((option) => knownKeys(option, path));
  if (schema instanceof z.ZodArray) return typeof key === 'number' ? knownKeys(schema.element, rest) : [];
  if (schema instanceof z.ZodRecord) return knownKeys(schema.valueType, rest);
  if (!(schema instanceof z.ZodObject)) return [];
  return key === undefined ? Object.keys(schema.shape) : knownKeys(schema.shape[String(key)], rest);
}

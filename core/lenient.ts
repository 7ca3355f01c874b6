// Values as people and generators write them, where the schema leaves only one thing that they can mean.
import type { z } from 'zod';

type Issue = z.core.$ZodIssue;

/** Without case, outer spaces, a closing full stop and full-width forms. */
const plain = (text: string) => text.normalize('NFKC').trim().replace(/\.$/, '').toLowerCase();

function meaningOf(text: string, issue: Issue): unknown {
  const word = plain(text);
  if (issue.code === 'invalid_value') {
    const matches = issue.values.filter((value) => plain(String(value)) === word);
    return matches.length === 1 ? matches[0] : undefined;
  }
  if (issue.code !== 'invalid_type') return undefined;
  if (issue.expected === 'boolean') return word === 'true' ? true : word === 'false' ? false : undefined;
  return /^(number|int)$/.test(issue.expected) && /^[-+]?\d+(\.\d+)?(e[-+]?\d+)?$/.test(word)
    ? Number(word)
    : undefined;
}

const expectsScalar = (issue: Issue) =>
  issue.code === 'invalid_value' ||
  (issue.code === 'invalid_type' && /^(string|number|int|boolean)$/.test(issue.expected));

/** Mends `holder.value` in place wherever one of the issues has a single remedy. */
function mend(holder: object, issues: readonly Issue[], prefix: readonly PropertyKey[]): void {
  for (const issue of issues) {
    const path = [...prefix, ...issue.path];
    if (issue.code === 'invalid_union') for (const branch of issue.errors) mend(holder, branch, path);
    const parent = path.slice(0, -1).reduce<object>((outer, key) => Object(Reflect.get(outer, key)), holder);
    const key = path[path.length - 1];
    const value: unknown = Reflect.get(parent, key);
    if (value === null && !Array.isArray(parent) && expectsScalar(issue)) Reflect.deleteProperty(parent, key);
    const meaning = typeof value === 'string' ? meaningOf(value, issue) : undefined;
    if (meaning !== undefined) Reflect.set(parent, key, meaning);
  }
}

/**
 * `data`, or a copy that is mended where the schema needs it: `"22"` becomes 22, `"false"` false and `"Fast"` `"fast"`,
 * and a key whose value is null is left out.
 */
export function asMeant<Data>(schema: z.ZodType, data: Data): Data {
  const { error } = schema.safeParse(data);
  if (!error) return data;
  const holder = { value: structuredClone(data) };
  mend(holder, error.issues, ['value']);
  return holder.value;
}

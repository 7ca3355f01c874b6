// `--set variants.NAME.KEY=VALUE` may add a variant, so a slip in NAME would quietly measure something else.
import { distance } from 'fastest-levenshtein';
import { InputError } from '../../errors.js';
import { isObject } from '../../is-object.js';
import type { ExperimentDocument, Layer } from './document.js';
import { valueAt } from './issues.js';

const letters = (name: string) => [...name].sort().join('');
const withoutNumbers = (name: string) => name.replace(/\d/g, '');

/** Names that differ only in a number, as `x264` and `x265` do, are both meant. So are `a` and `b`. */
function looksLike(written: string, known: string): boolean {
  if (withoutNumbers(written) === withoutNumbers(known)) return false;
  const [a, b] = [written.toLowerCase(), known.toLowerCase()];
  const length = Math.max(a.length, b.length);
  const slips = length >= 5 || letters(a) === letters(b) ? Math.max(2, length >> 2) : 1;
  return distance(a, b) <= Math.min(slips, length - 1);
}

/**
 * Refuses an override that makes a new entry under `path` whose name is nearly one of `names`, and gives a notice
 * for any other that it makes. An entry that is written as a whole object is always meant.
 */
export function checkAdditions(document: ExperimentDocument, path: string[], names: readonly string[]): string[] {
  const prefix = `${path.join('.')}.`;
  const reachedBy = ({ key }: Layer) =>
    key?.startsWith(prefix) ? /^([^.]+)\./.exec(key.slice(prefix.length))?.[1] : undefined;
  const isDefined = (name: string) =>
    document.layers.some((layer) => reachedBy(layer) !== name && isObject(valueAt(layer.data, [...path, name])));
  const notices: string[] = [];
  const added = document.layers.flatMap((layer) => {
    const name = reachedBy(layer);
    return name === undefined || isDefined(name) ? [] : { name, label: layer.label };
  });
  const known = names.filter((name) => !added.some((one) => one.name === name));
  for (const { name, label } of added) {
    if (known.includes(name)) continue;
    const [meant] = known
      .filter((other) => looksLike(name, other))
      .sort((a, b) => distance(name, a) - distance(name, b));
    if (meant !== undefined) {
      const remedy = `To add it, also give --set "${prefix}${name}={}".`;
      throw new InputError(`${label}: there is no ${prefix}${name}. Did you mean "${meant}"? ${remedy}`);
    }
    notices.push(`${label}: this adds ${prefix}${name}, which the file does not have`);
    known.push(name);
  }
  return notices;
}

import { closest, distance } from 'fastest-levenshtein';

/** Something the user gave us is wrong: a file, a config or an argument. The message alone is shown; exit code 2. */
export class InputError extends Error {
  override name = 'InputError';
}

/** A stream is truncated, altered, or uses something this decoder lacks. */
export class StreamError extends InputError {
  override name = 'StreamError';
}

/** A sentence to append to an "unknown name" message: the near miss if there is one, else every known name. */
export function suggest(name: string, known: readonly string[]): string {
  if (known.length === 0) return 'None is expected here.';
  const nearest = closest(name, known);
  const isNear = distance(name.toLowerCase(), nearest.toLowerCase()) <= Math.max(2, name.length / 3);
  return isNear ? `Did you mean "${nearest}"?` : `Known: ${known.join(', ')}.`;
}

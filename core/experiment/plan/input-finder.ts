// Which of an experiment's inputs a row of other people's numbers is of.
import { basename, extname } from 'node:path';
import { inputStem, loosePath, sequenceName, sizeInName } from '../../metrics/csv-columns.js';
import type { InputSummary } from '../summary.js';
import type { InputFile } from './input-files.js';

export type KnownInput = InputSummary & Pick<InputFile, 'path' | 'options'>;

export type InputFinder = (name: string) => KnownInput[];

export const sizeOf = ({ format }: InputSummary) => `${format.width}x${format.height}`;

/** The inputs that a name may stand for: the one of that name, else by file name, path's end or sequence name. */
export function inputFinder(inputs: readonly KnownInput[]): InputFinder {
  const index = (keysOf: (input: KnownInput) => string[]) => {
    const found = new Map<string, KnownInput[]>();
    for (const input of inputs) {
      for (const key of new Set(keysOf(input).map((text) => text.normalize()))) {
        found.set(key, [...(found.get(key) ?? []), input]);
      }
    }
    return found;
  };
  const byName = index(({ name }) => [name]);
  const byFile = index(({ path }) => [basename(path), basename(path, extname(path))]);
  const byStem = index(({ path }) => [inputStem(path)]);
  const bySequence = index(({ name, path, class: group = '' }) =>
    [name, sequenceName(path), sequenceName(path) + group].map((key) => key.toLowerCase()),
  );
  // A row of `kodak/01.png` is not one of `tecnick/01.png`.
  const loosely = (name: string) =>
    byStem.get(inputStem(name))?.filter(({ path }) => loosePath(path.normalize()).endsWith(`/${loosePath(name)}`));
  return (name) => byName.get(name) ?? byFile.get(name) ?? loosely(name) ?? bySequence.get(loosePath(name)) ?? [];
}

/** A log's name holds other words too, so the longest run of its words that names an input counts. */
export function finderInLogNames(find: InputFinder): InputFinder {
  return (name) => {
    const parts = name.split(/([-_./ ]+)/);
    const size = sizeInName(name);
    for (let length = parts.length; length > 0; length -= 2) {
      const starts = Array.from({ length: (parts.length - length) / 2 + 1 }, (_, i) => 2 * i);
      const found = starts.flatMap((start) => find(parts.slice(start, start + length).join('')));
      const fitting = found.filter((input) => length === parts.length || size === undefined || size === sizeOf(input));
      if (fitting.length > 0) return [...new Set(fitting)];
    }
    return [];
  };
}

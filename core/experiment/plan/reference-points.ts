// The points of other encoders that ship with the package. They meet inputs by their samples, never by name.
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { InputError, suggest } from '../../errors.js';
import { packageFile } from '../../package-files.js';
import { type InputFinder, type KnownInput, sizeOf } from './input-finder.js';

/** The times in one file are from one run, so they compare with each other. */
const POINT_FILES = ['hevc.csv', 'vvc.csv'];

const pathOf = (name: string) => packageFile(`experiments/reference/${name}`);
const rowsOf = (name: string) => parse<Record<string, string>>(readFileSync(pathOf(name)), { columns: true });

/** The file that has an encoder's points, and the inputs that each of its pictures is. */
export function referencePoints(codec: string, inputs: readonly KnownInput[], where: string) {
  const files = POINT_FILES.map((name) => ({ name, rows: rowsOf(name) }));
  const file = files.find(({ rows }) => rows.some((row) => row.codec === codec));
  if (!file) {
    const known = [...new Set(files.flatMap(({ rows }) => rows.map((row) => row.codec)))];
    throw new InputError(`${where}: the package has no points of "${codec}". ${suggest(codec, known)}`);
  }
  const pictures = rowsOf('pictures.csv').filter(({ picture }) =>
    file.rows.some((row) => row.codec === codec && row.picture === picture),
  );
  const same = ({ hash, width, height }: Record<string, string>) =>
    inputs.filter(
      (input) => input.hash === hash && sizeOf(input) === `${width}x${height}` && input.format.bitDepth === 8,
    );
  const matches = new Map(pictures.map((row) => [row.picture, same(row)]));
  if ([...matches.values()].every(({ length }) => length === 0)) {
    throw new InputError(
      `${where}: no input has the very samples that ${codec} coded: ${[...matches.keys()].join(', ')}, as 8-bit 4:2:0. ` +
        `${packageFile('docs/reference-points.md')} says how to make them.`,
    );
  }
  const find: InputFinder = (picture) => matches.get(picture) ?? [];
  return { path: pathOf(file.name), find };
}

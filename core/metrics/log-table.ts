/** A set of encoder logs as a table of points. */
import { dirname, relative } from 'node:path';
import { InputError } from '../errors.js';
import { type LabelledTable, withoutQp } from './csv-labels.js';
import { type LogRecord, parseEncoderLog } from './encoder-log.js';

export interface LogFile {
  readonly path: string;
  readonly text: string;
}

export const nameWords = (name: string) => name.split(/[_./\\ ]+/).filter(Boolean);

/** The name without a variant's word, or undefined if it lacks that word. */
function withoutWord(name: string, word: string, separators: string): string | undefined {
  const escaped = word.replace(/[^\w]/g, '\\$&');
  const rest = name.replace(
    new RegExp(`[${separators}]${escaped}(?=[${separators}]|$)|^${escaped}([${separators}]|$)`),
    '',
  );
  return rest === name ? undefined : rest;
}

function commonFolder(paths: readonly string[]): string {
  let folder = dirname(paths[0]);
  while (paths.some((path) => relative(folder, path).startsWith('..')) && dirname(folder) !== folder)
    folder = dirname(folder);
  return folder;
}

/** Inputs go by the file that a log names, or else by the log's own name without the QP and the variant. */
export function logTable(source: string, files: readonly LogFile[], variant?: string): LabelledTable {
  const folder = commonFolder(files.map(({ path }) => path));
  const named = files.map((file) => ({ ...file, name: relative(folder, file.path).replaceAll('\\', '/') }));
  // `vtm` is not a word of `Cup_vtm-screen`, unless hyphens are all that parts the words.
  const chosen = ['_./ ', '_./ -']
    .map((separators) =>
      named.flatMap((file) => {
        const stem = file.name.replace(/\.[a-z]+$/i, '');
        const rest = variant === undefined ? stem : withoutWord(stem, variant, separators);
        return rest === undefined ? [] : { ...file, rest };
      }),
    )
    .find(({ length }) => length > 0);
  if (!chosen) throw new InputError(`${source}: no log has "${variant}" in its name; the first is ${named[0].name}`);

  const runs = chosen.flatMap(({ path, text, name, rest }) =>
    parseEncoderLog(text, path).map(({ input, first_qp, ...record }) => {
      // The QP of a picture may be offset from the run's.
      const qp = record.qp ?? /(?:^|[^a-z])qp?[-_= ]?(\d+)(?![a-z\d])/i.exec(rest)?.[1] ?? first_qp ?? '';
      return { source: name, input: input || withoutQp(rest, qp), record: { ...record, qp } as LogRecord };
    }),
  );
  // A column that some logs lack would be a column with holes, but each condition counts where it is known.
  const columns = Object.keys(runs[0].record).filter((key) =>
    key === 'bits' ? runs.every(({ record }) => record.bits) : runs.some(({ record }) => record[key]),
  );
  const rows = runs.map(({ source: name, input, record }, i) => ({
    line: i + 1,
    source: name,
    cells: columns.map((column) => record[column] ?? ''),
    input,
    variant: variant ?? '',
  }));
  return { path: source, columns, rows, hasPlainNumbers: true };
}

/** CSV as spreadsheets and people save it: any common separator, titles above the header, empty rows, notes. */
import { CsvError, parse } from 'csv-parse/sync';
import { InputError } from '../errors.js';
import { readTextFile } from '../picture/text.js';
import { columnName, isQuality, RATE_COLUMNS } from './csv-columns.js';

export interface CsvRow {
  readonly line: number;
  /** Trimmed, one for each column. */
  readonly cells: readonly string[];
}

export interface CsvTable {
  readonly path: string;
  /** As `columnName` spells them. */
  readonly columns: readonly string[];
  readonly rows: readonly CsvRow[];
}

const WHOLE_COLUMNS = ['qp', 'frames', ...RATE_COLUMNS];
const SEPARATORS = [',', ';', '\t', '|'];

/** The header is the first row that has one column from each list in `required`. */
export function readCsv(path: string, required: readonly (readonly string[])[]): CsvTable {
  return parseCsv(readTextFile(path, { allowLegacy: true }), path, required);
}

export function parseCsv(text: string, path: string, required: readonly (readonly string[])[]): CsvTable {
  // DOS programs end a file with Ctrl-Z.
  const lines = text.replaceAll('\x1a', '').split('\n');
  let nearest = { columns: [] as string[], missing: required };
  for (const [index, line] of lines.slice(0, 100).entries()) {
    for (const separator of SEPARATORS.filter((candidate) => line.includes(candidate))) {
      // A spreadsheet may break a heading over lines, as in "PSNR Y\n(dB)".
      const rest = lines.slice(index, index + 20).join('\n');
      const columns = firstRecord(rest, separator).map(columnName);
      const missing = required.filter((names) => !names.some((name) => columns.includes(name)));
      if (missing.length === 0) return { path, columns, rows: readRows(lines, index, separator, path) };
      if (nearest.columns.length < 2 || missing.length < nearest.missing.length) nearest = { columns, missing };
    }
  }
  if (text.trim() === '') throw new InputError(`${path}: the file is empty`);
  const wanted = nearest.missing.map((names) => `a column ${names.map((name) => `"${name}"`).join(' or ')}`);
  const found = nearest.columns.filter(Boolean).join(', ').slice(0, 200) || 'no commas, semicolons or tabs';
  throw new InputError(`${path}: no header row has ${wanted.join(' and ')}. Found: ${found}.`);
}

const dialect = (delimiter: string) => ({
  delimiter,
  record_delimiter: '\n',
  relax_column_count: true,
  relax_quotes: true,
  ltrim: delimiter !== '\t',
});

function firstRecord(text: string, separator: string): string[] {
  try {
    return parse(text, { ...dialect(separator), to: 1 })[0] ?? [];
  } catch (error) {
    if (error instanceof CsvError) return [];
    throw error;
  }
}

/** Whether a decimal or grouping comma has split a number: digits lie past the last heading, or a quality in two. */
function isShifted(cells: readonly string[], columns: readonly string[], named: number): boolean {
  const isSplit = (column: string, i: number) =>
    isQuality(column) && !WHOLE_COLUMNS.includes(columns[i + 1]) && /^\d+,\d+$/.test(`${cells[i]},${cells[i + 1]}`);
  return (
    cells.slice(named).some((cell) => /^[\d.]+$/.test(cell)) || (cells.length > columns.length && columns.some(isSplit))
  );
}

/** The rows below the header, without empty rows, `#` comments and repeats of the header. */
function readRows(lines: readonly string[], headerIndex: number, separator: string, path: string): CsvRow[] {
  const records: CsvRow[] = [];
  try {
    parse(lines.slice(headerIndex).join('\n'), {
      ...dialect(separator),
      on_record: (cells, context) => {
        records.push({ line: headerIndex + context.lines, cells: cells.map((cell) => cell.trim()) });
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError(`${path}: line ${(records.at(-1)?.line ?? headerIndex) + 1}: a quote is not closed`);
  }

  const [header, ...rows] = records;
  const columns = header.cells.map(columnName);
  const named = header.cells.findLastIndex(Boolean) + 1;
  return rows.flatMap(({ line, cells }) => {
    const isHeader = header.cells.every((cell, i) => cell === (cells[i] ?? ''));
    if (isHeader || !cells.some(Boolean) || cells[0].startsWith('#')) return [];
    if (separator === ',' && isShifted(cells, columns, named)) {
      throw new InputError(
        `${path}: line ${line} has ${cells.length} cells under ${named} headings. ` +
          'Numbers with commas need quotes, or semicolons between the cells.',
      );
    }
    return { line, cells: header.cells.map((_, i) => cells[i] ?? '') };
  });
}

/** The index of a column, or −1. A heading that appears twice is an error, but only for who asks for it. */
export function columnIndex(table: CsvTable, column: string): number {
  const index = table.columns.indexOf(column);
  if (index !== table.columns.lastIndexOf(column)) {
    throw new InputError(`${table.path}: two columns are called "${column}". Rename or remove one.`);
  }
  return index;
}

/** Each row's value in the first of these columns that exists. A spreadsheet's merged cell fills only its top row. */
export function labelColumn(table: CsvTable, columns: readonly string[]): string[] {
  const index = columns.map((column) => columnIndex(table, column)).find((found) => found >= 0) ?? -1;
  let above = '';
  return table.rows.map(({ cells }) => {
    // An apostrophe before a name such as =1+1 only keeps a spreadsheet from running it.
    above = cells[index]?.normalize().replace(/^'(?=\s*[=+\-@#])/, '') || above;
    return above;
  });
}

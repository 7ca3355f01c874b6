/** CSV as spreadsheets and people save it: any common separator, titles above the header, empty rows, notes. */
import { CsvError, parse } from 'csv-parse/sync';
import { InputError } from '../errors.js';
import { columnName, isQuality, RATE_COLUMNS } from './csv-columns.js';
import { sidedHeadings } from './csv-sheet.js';
import { spacedHeadings, spacedRows } from './csv-spaces.js';

export interface CsvRow {
  readonly line: number;
  /** Where the row is from, if that is not a line of the table's own file. */
  readonly source?: string;
  /** Trimmed, one for each column. */
  readonly cells: readonly string[];
}

export interface CsvTable {
  readonly path: string;
  /** As `columnName` spells them. */
  readonly columns: readonly string[];
  readonly rows: readonly CsvRow[];
  /** The row above the header, where a sheet names its groups of columns. */
  readonly titles?: readonly string[];
  /** A program wrote the numbers, so a dot is always a decimal mark. */
  readonly hasPlainNumbers?: boolean;
}

/** A table has one column from each of these lists. */
export type Required = readonly (readonly string[])[];

export const rowName = ({ line, source }: CsvRow) => source ?? `line ${line}`;

const WHOLE_COLUMNS = ['qp', 'frames', ...RATE_COLUMNS];
const SEPARATORS = [',', ';', '\t', '|'];

/** The header is the first row that has the required columns. */
export function parseCsv(text: string, path: string, required: Required): CsvTable {
  // DOS programs end a file with Ctrl-Z.
  const lines = text.replaceAll('\x1a', '').split('\n');
  let nearest = { columns: [] as string[], missing: required };
  for (const { headings, titles, rows } of possibleHeaders(lines, path)) {
    const plain = { columns: headings.map(columnName), titles: titles() };
    for (const { columns, titles } of [plain, sidedHeadings(headings)]) {
      const missing = required.filter((names) => !names.some((name) => columns.includes(name)));
      if (missing.length === 0) return { path, columns, titles, rows: rows() };
      if (nearest.columns.length < 2 || missing.length < nearest.missing.length) nearest = { columns, missing };
    }
  }
  if (text.trim() === '') throw new InputError(`${path}: the file is empty`);
  const wanted = nearest.missing.map((names) => `a column ${names.map((name) => `"${name}"`).join(' or ')}`);
  const found = nearest.columns.filter(Boolean).join(', ').slice(0, 200) || 'no row of headings';
  throw new InputError(`${path}: no header row has ${wanted.join(' and ')}. Found: ${found}.`);
}

/** Each of the first lines, split in each way. Spaces come last, since titles and headings hold them too. */
function* possibleHeaders(lines: readonly string[], path: string) {
  const first = [...lines.slice(0, 100).entries()];
  for (const [index, line] of first) {
    for (const separator of SEPARATORS.filter((candidate) => line.includes(candidate))) {
      // A spreadsheet may break a heading over lines, as in "PSNR Y\n(dB)".
      const headings = firstRecord(lines.slice(index, index + 20).join('\n'), separator);
      const titles = () => firstRecord(lines[index - 1] ?? '', separator);
      yield { headings, titles, rows: () => readRows(lines, index, separator, path) };
    }
  }
  for (const [index] of first.filter(([, text]) => !/[,;|]/.test(text))) {
    for (const headings of spacedHeadings(lines, index)) {
      yield { headings, titles: () => [], rows: () => spacedRows(lines, index, headings.length, path) };
    }
  }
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

/** The rows below the header, without empty rows, rules, `#` comments and repeats of the header. */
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
    const isRule = cells.every((cell) => /^[-:=+]*$/.test(cell));
    if (isHeader || isRule || cells[0].startsWith('#')) return [];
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

/** Each row's cell in a column; empty if the table lacks it. */
export function textColumn(table: CsvTable, column: string): string[] {
  const index = columnIndex(table, column);
  return table.rows.map(({ cells }) => cells[index] ?? '');
}

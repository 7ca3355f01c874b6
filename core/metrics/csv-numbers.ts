/** Numbers in a CSV, in any locale's spelling. `1.234` and `1,234` are read only when the file shows what they mean. */
import { InputError } from '../errors.js';
import { type CsvTable, columnIndex, rowName } from './csv.js';
import { isQuality } from './csv-columns.js';

type Mark = '.' | ',';

const MISSING = /^(|n\/?a|#n\/a|-?nan(\(ind\))?|-?1\.#(ind|qnan)0*|null|none|[-–—])$/i;
const INFINITE = /^\+?(inf|infinity|∞|1\.#inf0*|lossless)$/i;
/** Spaces and apostrophes between groups of three digits are never a decimal mark. */
const PLAIN_GROUPING = /(?<=\d)[\s'’](?=\d{3}(?!\d))/g;
const EITHER_READING = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

/** The unit that may be typed beside a number, by the column's name. */
const UNITS: readonly (readonly [RegExp, RegExp])[] = [
  [/^kbps$/, /(?<=\d)\s*[kK]b(ps|(it)?\/s)$/],
  [/^bits$/, /(?<=\d)\s*bits?$/i],
  [/^bytes$/, /(?<=\d)\s*bytes?$/i],
  [/^bpp$/, /(?<=\d)\s*bpp$/i],
  [/_seconds$/, /(?<=\d)\s*s(ec)?\.?$/i],
  [/ssim/, /(?<=\d)\s*%$/],
  [/^qp$/, /^qp[\s=_]*/i],
];

const SYNTAX: Readonly<Record<Mark, RegExp>> = {
  '.': /^[+-]?(?=\.?\d)(\d*|[1-9]\d{0,2}(,\d{2,3})*,\d{3})(\.\d*)?(e[+-]?\d+)?$/i,
  ',': /^[+-]?(?=,?\d)(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?(e[+-]?\d+)?$/i,
};

/** One number a row; null for an empty or `n/a` cell, and for a column that the table lacks. */
export function numberColumn(table: CsvTable, column: string): (number | null)[] {
  const index = columnIndex(table, column);
  const ownUnit = UNITS.find(([name]) => name.test(column))?.[1] ?? /$^/;
  const texts = table.rows.map(({ cells }) => clean(cells[index] ?? '').replace(ownUnit, ''));
  const fail = (row: number, problem: string) => {
    const cell = JSON.stringify(table.rows[row].cells[index]);
    return new InputError(`${table.path}: ${rowName(table.rows[row])}: ${column} ${cell} ${problem}`);
  };
  const shown = decimalMarks(texts);

  return texts.map((text, row) => {
    if (MISSING.test(text)) return null;
    if (INFINITE.test(text)) return Infinity;
    let decimal = (['.', ','] as const).find((mark) => SYNTAX[mark].test(text));
    if (!decimal) throw fail(row, 'is not a number');
    if (EITHER_READING.test(text)) {
      decimal = settle(text.includes('.') ? '.' : ',', column, shown, table);
      if (!decimal) throw fail(row, 'may hold a decimal mark or a thousands separator. Save it without separators.');
    }
    return Number(text.replaceAll(other(decimal), '').replace(',', '.'));
  });
}

const other = (mark: Mark): Mark => (mark === '.' ? ',' : '.');

/** Without Excel's guards for text (`'12`, `="12"`), plain grouping, and a trailing dB. */
function clean(cell: string): string {
  return cell
    .normalize('NFKC')
    .replace(/^'|^="|"$|(?<=\d)\s*db$/gi, '')
    .replace('−', '-')
    .replace(PLAIN_GROUPING, '');
}

/** The decimal marks that these cells prove: each by a number that only it can spell. */
function decimalMarks(texts: readonly string[]): Mark[] {
  const proves = (mark: Mark, text: string) => SYNTAX[mark].test(text) && !SYNTAX[other(mark)].test(text);
  return (['.', ','] as const).filter((mark) => texts.some((text) => proves(mark, text)));
}

const marksOfTables = new WeakMap<CsvTable, Mark[]>();

function tableMarks(table: CsvTable): Mark[] {
  const marks =
    marksOfTables.get(table) ??
    decimalMarks(
      // A quality is never in the thousands, so an added digit turns its mark into proof.
      table.rows.flatMap(({ cells }) => cells.map((cell, i) => clean(cell) + (isQuality(table.columns[i]) ? '0' : ''))),
    );
  marksOfTables.set(table, marks);
  return marks;
}

/** The decimal mark for a cell such as `1.234`, which holds `mark`; undefined when nothing decides it. */
function settle(mark: Mark, column: string, shownInColumn: readonly Mark[], table: CsvTable): Mark | undefined {
  if (table.hasPlainNumbers || isQuality(column) || column === 'bpp') return mark;
  if (shownInColumn.length > 0) return shownInColumn.length === 1 ? shownInColumn[0] : undefined;
  const [decimal, second] = tableMarks(table);
  if (!decimal || second) return undefined;
  // Elsewhere in the file decides only when its reading suits the column: whole counts, fractional rates.
  const isCount = column === 'bits' || column === 'bytes';
  return isCount === (mark !== decimal) ? decimal : undefined;
}

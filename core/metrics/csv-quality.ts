/** A table's quality columns: their units, and the marks that programs write for a lossless point. */
import { InputError } from '../errors.js';
import { type CsvTable, rowName, textColumn } from './csv.js';
import { numberColumn } from './csv-numbers.js';

type Values = (number | null)[];

/**
 * For infinite PSNR, HM and VTM write 999.99 and others 99.99, 100 or 128. A mean over frames with such a mark among
 * them may lie anywhere between.
 */
const LOSSLESS_DECIBELS = 99;

/** libvmaf caps PSNR at 6 × bit depth + 12. */
const PSNR_CAPS = [60, 72, 84];

export const isPsnr = (column: string) => column.includes('psnr');

/** Not SSIMULACRA or DSSIM, which have scales of their own. */
export const isSsim = (column: string) => /(?<!(^|_)d)ssim(?!ulacra)/.test(column);

/** The columns that may hold a metric. */
export const spellingsOf = (metric: string) => [
  metric,
  `${metric}_db`,
  ...(isSsim(metric) ? [`${metric}_percent`] : []),
];

function withLossless(table: CsvTable, column: string, values: Values, caps: number[], notices: string[]): Values {
  const isMark = (value: number) => value >= LOSSLESS_DECIBELS || caps.includes(value);
  const first = values.findIndex((value) => value !== null && value !== Infinity && isMark(value));
  if (first >= 0) {
    notices.push(`${table.path}: ${rowName(table.rows[first])}: ${column} ${values[first]} is taken to mean lossless`);
  }
  // Zero or less stands for a plane that was not measured.
  return values.map((value) => (value === null || value <= 0 ? null : isMark(value) ? Infinity : value));
}

/** In decibels: infinite for a lossless point, null for none. */
export function psnrColumn(table: CsvTable, column: string, notices: string[]): Values {
  // Among figures with few decimals, a round 60 may well be measured.
  const isPrecise = textColumn(table, column).some((text) => /[.,]\d{3}/.test(text));
  return withLossless(table, column, numberColumn(table, column), isPrecise ? PSNR_CAPS : [], notices);
}

/** SSIM from 0 to 1, if the heading, the cells or the range show its scale; else the bare numbers. */
export function ssimColumn(table: CsvTable, column: string, notices: string[]): { values: Values; isIndex: boolean } {
  const values = numberColumn(table, column);
  const texts = textColumn(table, column);
  const states = (heading: RegExp, cell: RegExp) => heading.test(column) || texts.some((text) => cell.test(text));
  const scaled = (all: Values, scale: (value: number) => number) => ({
    values: all.map((value) => (value === null ? null : scale(value))),
    isIndex: true,
  });
  if (states(/db$/, /db$/i))
    return scaled(withLossless(table, column, values, [], notices), (db) => 1 - 10 ** (-db / 10));
  if (states(/percent$/, /%$/)) return scaled(values, (percent) => percent / 100);
  return { values, isIndex: values.every((value) => value === null || value <= 1) };
}

export function unknownScale(table: CsvTable, column: string, row: number): InputError {
  return new InputError(
    `${table.path}: ${rowName(table.rows[row])}: expected ${column} from 0 to 1. ` +
      `For another scale, head the column "${column} (dB)" or "${column} (%)".`,
  );
}

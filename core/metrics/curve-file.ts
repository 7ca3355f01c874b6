/** Rate–quality curves from CSV files: one curve a file, or one for each input that the file names. */
import { InputError, suggest } from '../errors.js';
import type { RatePoint } from './bd-rate.js';
import { type CsvRow, type CsvTable, labelColumn, readCsv } from './csv.js';
import { columnName, INPUT_COLUMNS, inputStem, RATE_COLUMNS, VARIANT_COLUMNS } from './csv-columns.js';
import { numberColumn } from './csv-numbers.js';
import { yuvPsnr } from './psnr.js';
import { ssimDecibels } from './ssim.js';

export interface CurveFile {
  readonly path: string;
  /** The rows to take, where a `variant` or `codec` column names several. */
  readonly variant?: string;
}

export interface CurveColumns {
  readonly metric: string;
  /** Default: the first of `RATE_COLUMNS` that both files have, or can be converted between. */
  readonly rate?: string;
}

/** One input's two curves. A curve is empty when its file lacks the input. */
export interface CurvePair {
  /** Empty when the files name no inputs. */
  readonly input: string;
  readonly anchor: RatePoint[];
  readonly test: RatePoint[];
}

const PLANE_COLUMNS = ['psnr_y', 'psnr_u', 'psnr_v'];
const SUMMARY_ROW = /^(grand total|totals?|sum|mean|average|avg|overall)( \(.*\))?[:.]?$/i;

const hasNumbers = ({ cells }: CsvRow) => cells.slice(1).some((cell) => /\d/.test(cell));

/** Units that convert into each other, by their size. */
const UNIT_FAMILIES: readonly Readonly<Record<string, number>>[] = [
  { bits: 1, bytes: 8, kbits: 1e3 },
  { bps: 1, kbps: 1e3, mbps: 1e6 },
];

export function readCurvePairs(
  anchor: CurveFile,
  test: CurveFile,
  columns: CurveColumns,
): { pairs: CurvePair[]; notices: string[] } {
  const metric = columnName(columns.metric);
  const rates = columns.rate === undefined ? RATE_COLUMNS : [columnName(columns.rate)];
  const standIn = { psnr_y: 'psnr', psnr_yuv: 'psnr_v' }[metric as 'psnr_y'];
  const notices: string[] = [];
  const tables = [anchor, test].map((file, side) => {
    const table = readCsv(file.path, [rates, standIn ? [metric, standIn] : [metric]]);
    const chosen = selectVariant(withoutSummaries(table, notices), file.variant, side === 0 ? '--anchor' : '--test');
    return withoutStrays(chosen, notices);
  });
  const units = commonUnits(tables[0], tables[1], rates);
  const [first, second] = tables.map((table, side) => readCurves(table, units[side], metric, notices));
  return { pairs: pairUp(first, second, [anchor.path, test.path], notices), notices };
}

function withoutSummaries(table: CsvTable, notices: string[]): CsvTable {
  const rows = table.rows.filter(({ line, cells }) => {
    // A variant may well be called "average", and its rows have a QP.
    const hasQp = /^\d+$/.test(cells[table.columns.indexOf('qp')] ?? '');
    const label = cells.find(
      (cell, i) => SUMMARY_ROW.test(cell) && !(hasQp && VARIANT_COLUMNS.includes(table.columns[i])),
    );
    if (!label) return true;
    notices.push(`${table.path}: line ${line} ("${label}") is not a point and is left out`);
    return false;
  });
  return { ...table, rows };
}

/** Among rows that have a QP, one with figures but no QP or input is a total or a mean, whatever it is called. */
function withoutStrays(table: CsvTable, notices: string[]): CsvTable {
  const hasQp = ({ cells }: CsvRow) => /^\D{0,3}\d/.test(cells[table.columns.indexOf('qp')] ?? '');
  if (2 * table.rows.filter(hasQp).length <= table.rows.length) return table;
  const rows = table.rows.filter((row) => {
    const namesInput = row.cells.some((cell, i) => cell && INPUT_COLUMNS.includes(table.columns[i]));
    if (hasQp(row) || !hasNumbers(row) || namesInput) return true;
    notices.push(`${table.path}: line ${row.line} has no QP, unlike the others, and is left out`);
    return false;
  });
  return { ...table, rows };
}

function selectVariant(table: CsvTable, variant: string | undefined, flag: string): CsvTable {
  const ofRows = labelColumn(table, VARIANT_COLUMNS);
  const names = [...new Set(ofRows.filter((name, row) => name && hasNumbers(table.rows[row])))];
  if (variant === undefined) {
    if (names.length <= 1) return table;
    throw new InputError(`${table.path}: the file holds several variants (${names.join(', ')}). Choose with ${flag}.`);
  }
  if (names.length === 0) throw new InputError(`${table.path}: ${flag} needs a column "variant" or "codec"`);
  if (!names.includes(variant))
    throw new InputError(`${table.path}: no variant "${variant}". ${suggest(variant, names)}`);
  return { ...table, rows: table.rows.filter((_, row) => ofRows[row] === variant) };
}

interface RateUnit {
  readonly column: string;
  readonly scale: number;
}

function commonUnits(anchor: CsvTable, test: CsvTable, rates: readonly string[]): RateUnit[] {
  const [first, second] = [anchor, test].map((table) => rates.filter((rate) => table.columns.includes(rate)));
  const shared = first.find((column) => second.includes(column));
  if (shared) return [shared, shared].map((column) => ({ column, scale: 1 }));
  for (const family of UNIT_FAMILIES) {
    const [a, b] = [first, second].map((columns) => columns.find((column) => column in family));
    if (a && b) return [a, b].map((column) => ({ column, scale: family[column] }));
  }
  throw new InputError(
    `${anchor.path} gives the rate as ${first[0]} and ${test.path} as ${second[0]}. Give both in the same unit.`,
  );
}

function qualities(table: CsvTable, metric: string, notices: string[]): (number | null)[] {
  if (table.columns.includes(metric)) {
    const values = numberColumn(table, metric);
    // Values above 1 are in decibels already.
    const isRatio = /^(ms_)?ssim$/.test(metric) && values.every((value) => value === null || value <= 1);
    return isRatio ? values.map((value) => (value === null ? null : ssimDecibels(value))) : values;
  }
  if (metric === 'psnr_y') {
    notices.push(`${table.path}: there is no column "psnr_y", so "psnr" is used`);
    return numberColumn(table, 'psnr');
  }
  const missing = PLANE_COLUMNS.find((column) => !table.columns.includes(column));
  if (missing) throw new InputError(`${table.path}: there is no column "psnr_yuv", and no "${missing}" to derive it`);
  const [y, u, v] = PLANE_COLUMNS.map((column) => numberColumn(table, column));
  return y.map((luma, i) => (luma === null || u[i] === null || v[i] === null ? null : yuvPsnr(luma, u[i], v[i])));
}

function readCurves(table: CsvTable, unit: RateUnit, metric: string, notices: string[]): Map<string, RatePoint[]> {
  // A note under the table is one cell that starts with a letter.
  const isNote = ({ cells }: CsvRow) => cells.filter(Boolean).length === 1 && /^[\p{L}*(]/u.test(cells[0]);
  const named = labelColumn(table, INPUT_COLUMNS).filter((_, row) => !isNote(table.rows[row]));
  const points = { ...table, rows: table.rows.filter((row) => !isNote(row)) };
  const [rates, values] = [numberColumn(points, unit.column), qualities(points, metric, notices)];
  const curves = new Map<string, RatePoint[]>();
  for (const [row, { line }] of points.rows.entries()) {
    const [rate, quality] = [rates[row], values[row]];
    if (rate === null && quality === null) {
      notices.push(`${table.path}: line ${line} has neither rate nor quality and is left out`);
      continue;
    }
    if (rate === null) throw new InputError(`${table.path}: line ${line} has no ${unit.column}`);
    const curve = curves.get(named[row]) ?? [];
    curve.push({ rate: rate * unit.scale, quality: quality ?? Number.NaN, label: `line ${line}` });
    curves.set(named[row], curve);
  }
  if (curves.size === 0) throw new InputError(`${table.path}: there are no points below the header`);
  return curves;
}

function pairUp(
  anchor: ReadonlyMap<string, RatePoint[]>,
  test: ReadonlyMap<string, RatePoint[]>,
  paths: readonly string[],
  notices: string[],
): CurvePair[] {
  const [anchorNames, testNames] = [[...anchor.keys()], [...test.keys()]];
  const alike = (name: string, names: readonly string[]) =>
    names.filter((other) => inputStem(other) === inputStem(name));
  const partner = (name: string): string | undefined => {
    if (test.has(name)) return name;
    const candidates = alike(name, testNames);
    if (candidates.length === 1 && alike(name, anchorNames).length === 1) return candidates[0];
    if (anchor.size > 1 || test.size > 1) return undefined;
    if (name && testNames[0]) notices.push(`the files name different inputs: "${name}" and "${testNames[0]}"`);
    return testNames[0];
  };
  const partners = anchorNames.map(partner);
  if (partners.every((name) => name === undefined)) {
    const [first, second] = [anchorNames, testNames].map((names) => names.slice(0, 3).join(', ') || 'none named');
    throw new InputError(`${paths[0]} (inputs: ${first}) and ${paths[1]} (inputs: ${second}) have no input in common`);
  }
  const pairs = [...anchor].map(([input, points], i) => {
    const name = partners[i];
    return { input, anchor: points, test: (name !== undefined && test.get(name)) || [] };
  });
  const unmatched = [...test].filter(([input]) => !partners.includes(input));
  return [...pairs, ...unmatched.map(([input, points]) => ({ input, anchor: [], test: points }))];
}

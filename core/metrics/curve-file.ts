/** Rate–quality curves from two sources of points: one curve each, or one for each input that they name. */
import { InputError } from '../errors.js';
import { conditionsOfRows } from './conditions.js';
import { type CsvTable, rowName, textColumn } from './csv.js';
import { columnName, RATE_COLUMNS } from './csv-columns.js';
import type { LabelledTable } from './csv-labels.js';
import { numberColumn } from './csv-numbers.js';
import { type CurvePair, type FilePoint, pairUp } from './curve-pairs.js';
import { columnsFor, type Qualities, qualities } from './curve-quality.js';
import { openLogs, openPoints, readPoints } from './point-source.js';
import { ssimDecibels } from './ssim.js';

export interface CurveFile {
  /** A table, a results file of CompressAI, or logs: one, a folder, a glob or a list. */
  readonly path: string | readonly string[];
  /** The rows or logs to take, where there are those of several variants. */
  readonly variant?: string;
}

export interface CurveColumns {
  /** Default: `psnr_y`, or `psnr_rgb` for CompressAI's files. */
  readonly metric?: string;
  /** Default: the first of `RATE_COLUMNS` that both files have, or can be converted between. */
  readonly rate?: string;
}

export interface CurvePairs {
  readonly pairs: CurvePair[];
  readonly metric: string;
  readonly isInDecibels: boolean;
  /** The one pair is of two sets' mean curves. */
  readonly areMeanCurves: boolean;
  readonly notices: string[];
}

/** Units that convert into each other, by their size. */
const UNIT_FAMILIES: readonly Readonly<Record<string, number>>[] = [
  { bits: 1, bytes: 8, kbits: 1e3 },
  { bps: 1, kbps: 1e3, mbps: 1e6 },
];

const open = ({ path }: CurveFile) => (typeof path === 'string' ? openPoints(path) : openLogs('the logs', path));

export function readCurvePairs(anchor: CurveFile, test: CurveFile, columns: CurveColumns): CurvePairs {
  const isOneSource = anchor.path === test.path;
  const first = open(anchor);
  const sources = [first, isOneSource ? first : open(test)];
  const areMeanCurves = sources.some(({ kind }) => kind === 'mean curve');
  const metric = columnName(columns.metric ?? (areMeanCurves ? 'psnr_rgb' : 'psnr_y'));
  const rates = columns.rate === undefined ? RATE_COLUMNS : [columnName(columns.rate)];
  const notices: string[] = [];
  const tables = [anchor, test].map(({ variant }, side) => {
    const other = [test, anchor][side].variant;
    const otherwise = (names: readonly string[], areSides: boolean) =>
      isOneSource && areSides ? (other === undefined ? names[side] : names.find((name) => name !== other)) : undefined;
    const chooser = side === 0 ? '--anchor' : '--test';
    return readPoints(sources[side], { required: [rates, columnsFor(metric)], variant, otherwise, chooser }, notices);
  });
  const units = commonUnits(tables[0], tables[1], rates);
  const axes = tables.map((table) => qualities(table, metric, notices));
  const [anchors, tests] = tables.map((table, side) => {
    const own = readCurves(table, units[side], axes[side], notices);
    const curves = areMeanCurves ? meanCurve(table.path, own, notices) : own;
    const isIndex = axes[side].scale === 'index';
    const inDecibels = (point: FilePoint) => (isIndex ? { ...point, quality: ssimDecibels(point.quality) } : point);
    return {
      path: table.path,
      curves: new Map([...curves].map(([input, points]) => [input, points.map(inDecibels)])),
      areLogs: sources[side].kind === 'logs',
    };
  });
  const pairs = pairUp(anchors, tests, notices);
  const isInDecibels = axes.every(({ scale }) => scale !== 'unknown');
  return { pairs, metric, isInDecibels, areMeanCurves, notices: [...new Set(notices)] };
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

type Curves = Map<string, FilePoint[]>;

function readCurves(table: LabelledTable, unit: RateUnit, { values }: Qualities, notices: string[]): Curves {
  const [rates, qps, conditions] = [numberColumn(table, unit.column), textColumn(table, 'qp'), conditionsOfRows(table)];
  const curves: Curves = new Map();
  for (const [i, row] of table.rows.entries()) {
    const [rate, quality, label] = [rates[i], values[i], rowName(row)];
    if (rate === null && quality === null) {
      notices.push(`${table.path}: ${label} has neither rate nor quality and is left out`);
      continue;
    }
    if (rate === null) throw new InputError(`${table.path}: ${label} has no ${unit.column}`);
    const point = {
      rate: rate * unit.scale,
      quality: quality ?? Number.NaN,
      label,
      qp: qps[i],
      conditions: conditions[i],
    };
    if (!curves.get(row.input)?.push(point)) curves.set(row.input, [point]);
  }
  if (curves.size === 0) throw new InputError(`${table.path}: there are no points below the header`);
  return curves;
}

/** The mean rate and quality over the inputs at each QP, as CompressAI takes them. */
function meanCurve(path: string, curves: Curves, notices: string[]): Curves {
  const all = [...curves.values()];
  if (all.length === 1) return new Map([['', all[0]]]);
  const qpsOf = (points: readonly FilePoint[]) => String(points.map(({ qp }) => qp).sort());
  const qps = [...new Set(all[0].map(({ qp }) => qp))];
  if (qps.length < all[0].length || all.some((points) => qpsOf(points) !== qpsOf(all[0]))) {
    throw new InputError(`${path}: a mean curve needs a column "qp", and one point of every input at each QP`);
  }
  notices.push(`${path}: its ${all.length} inputs are averaged at each QP, to meet the other file's mean curve`);
  const points = qps.map((qp) => {
    const atQp = all.flat().filter((point) => point.qp === qp);
    const mean = (key: 'rate' | 'quality') => atQp.reduce((sum, point) => sum + point[key], 0) / atQp.length;
    return { rate: mean('rate'), quality: mean('quality'), label: `QP ${qp}` };
  });
  return new Map([['', points]]);
}

/** The quality axis of a table's curves. */
import { InputError } from '../errors.js';
import type { CsvTable } from './csv.js';
import { numberColumn } from './csv-numbers.js';
import { isPsnr, isSsim, psnrColumn, spellingsOf, ssimColumn, unknownScale } from './csv-quality.js';
import { yuvPsnr } from './psnr.js';

export interface Qualities {
  readonly values: (number | null)[];
  /** `index` is SSIM from 0 to 1, which is compared in decibels. */
  readonly scale: 'decibels' | 'index' | 'unknown';
}

const PLANE_COLUMNS = ['psnr_y', 'psnr_u', 'psnr_v'];

/** An SSIM this high may be in percent, and would then give another BD-rate. */
const LEAST_PERCENT = 50;

/** A table needs one of these columns for the metric. */
export function columnsFor(metric: string): string[] {
  const standIn = { psnr_y: ['psnr'], psnr_yuv: ['psnr_v'] }[metric as 'psnr_y'] ?? [];
  return [...(PLANE_COLUMNS.includes(metric) ? [metric] : spellingsOf(metric)), ...standIn];
}

export function qualities(table: CsvTable, metric: string, notices: string[]): Qualities {
  const column = spellingsOf(metric).find((name) => table.columns.includes(name));
  if (metric === 'psnr_yuv') return { values: yuvColumn(table, notices), scale: 'decibels' };
  if (!column) {
    notices.push(`${table.path}: there is no column "psnr_y", so "psnr" is used`);
    return { values: psnrColumn(table, 'psnr', notices), scale: 'decibels' };
  }
  if (isPsnr(column)) return { values: psnrColumn(table, column, notices), scale: 'decibels' };
  if (!isSsim(column))
    return { values: numberColumn(table, column), scale: /_db$/.test(column) ? 'decibels' : 'unknown' };

  const { values, isIndex } = ssimColumn(table, column, notices);
  if (isIndex) return { values, scale: 'index' };
  const isDoubtful = (value: number | null) =>
    value !== null && (value <= 1 || (value >= LEAST_PERCENT && value < Infinity));
  if (values.some(isDoubtful))
    throw unknownScale(
      table,
      column,
      values.findIndex((value) => (value ?? 0) > 1),
    );
  notices.push(
    `${table.path}: ${column} is above 1 and has no unit, so it is used as it stands. For decibels, head it "${column} (dB)".`,
  );
  return { values, scale: 'unknown' };
}

/** The file's own weighting if it has one, else 6:1:1. Either is spoilt by a lossless plane. */
function yuvColumn(table: CsvTable, notices: string[]): (number | null)[] {
  const planes = PLANE_COLUMNS.map((column) => psnrColumn(table, column, notices));
  if (table.columns.includes('psnr_yuv')) {
    const isSpoilt = (row: number) => planes.some((plane) => plane[row] === Infinity);
    return psnrColumn(table, 'psnr_yuv', notices).map((value, row) => (isSpoilt(row) ? Infinity : value));
  }
  const missing = PLANE_COLUMNS.find((column) => !table.columns.includes(column));
  if (missing) throw new InputError(`${table.path}: there is no column "psnr_yuv", and no "${missing}" to derive it`);
  const [y, u, v] = planes;
  return y.map((luma, i) => (luma === null || u[i] === null || v[i] === null ? null : yuvPsnr(luma, u[i], v[i])));
}

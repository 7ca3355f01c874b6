// How figures are written in every table.
import type { Mean, TimeRatio } from '../experiment/summary.js';
import { firstVerdict, isFirstMean } from '../legacy/first-results.js';
import { verdictText } from '../metrics/verdict.js';

/** Stands where a figure does not apply or could not be had; a note says which. */
export const NO_FIGURE = 'n/a';

/** With a sign, except for what rounds to zero. */
export function signed(value: number, digits: number): string {
  const text = Math.abs(value).toFixed(digits);
  return Number(text) === 0 ? text : `${value < 0 ? '-' : '+'}${text}`;
}

export const bdRateText = (value: number | null | undefined) => (value == null ? NO_FIGURE : `${signed(value, 2)}%`);

export const bdQualityText = (value: number | null | undefined) =>
  value == null ? NO_FIGURE : `${signed(value, 3)} dB`;

export function intervalText(interval: Mean['interval'] | undefined): string {
  return interval ? `${signed(interval[0], 2)} to ${signed(interval[1], 2)}` : NO_FIGURE;
}

export const helpsText = (mean: Mean | undefined) =>
  mean?.inputs && !isFirstMean(mean) ? `${mean.helps} of ${mean.inputs}` : NO_FIGURE;

export function meanVerdictText(mean: Mean | undefined): string {
  if (!mean?.inputs) return NO_FIGURE;
  return firstVerdict(mean) ?? verdictText(mean.verdict, mean.inputs);
}

export function timeText(time: TimeRatio | null): string {
  if (!time) return NO_FIGURE;
  const percent = (ratio: number) => (100 * ratio).toFixed(ratio < 0.1 ? 1 : 0);
  return `${percent(time.ratio)}%${time.range ? ` (${time.range.map(percent).join(' to ')})` : ''}`;
}

/** A tool that was used at all never reads as zero. */
export function shareText(share: number): string {
  if (share === 0) return '0%';
  return share < 0.0005 ? `${(100 * share).toPrecision(1)}%` : `${(100 * share).toFixed(1)}%`;
}

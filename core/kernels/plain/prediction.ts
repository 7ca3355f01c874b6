// Plain twins of the prediction kernels: the formulas of H.265 8.4.4.2, a sample at a time.
import type { Ray } from '../kernels.js';

export interface PlainLine {
  readonly width: number;
  readonly height: number;
  readonly distance: number;
  readonly bitDepth: number;
  /** Whether a flat line is smoothed into a ramp. */
  readonly mayRamp: boolean;
  /** Both start at the corner. */
  readonly row: readonly number[];
  readonly column: readonly number[];
}

export interface PlainRay extends Omit<Ray, 'taps'> {
  readonly taps?: readonly (readonly number[])[];
}

function clip(value: number, bitDepth: number): number {
  return Math.min(Math.max(value, 0), (1 << bitDepth) - 1);
}

function smoothed(line: PlainLine): PlainLine {
  const { row, column } = line;
  const isFlat = (arm: readonly number[]): boolean =>
    Math.abs(arm[0] + arm[64] - 2 * arm[32]) < 1 << (line.bitDepth - 5);
  const isRamp = line.mayRamp && isFlat(row) && isFlat(column);
  const filter = (arm: readonly number[], other: readonly number[]): number[] =>
    arm.map((sample, i) => {
      if (isRamp) return ((64 - i) * arm[0] + i * arm[64] + 32) >> 6;
      return i === arm.length - 1 ? sample : ((i > 0 ? arm[i - 1] : other[1]) + 2 * sample + arm[i + 1] + 2) >> 2;
    });
  return { ...line, row: filter(row, column), column: filter(column, row) };
}

export function planar(raw: PlainLine, smooth: boolean, out: Uint16Array): void {
  const { width, height, distance, row, column } = smooth ? smoothed(raw) : raw;
  const first = distance + 1;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const across = (width - 1 - x) * column[first + y] + (x + 1) * row[first + width];
      const down = (height - 1 - y) * row[first + x] + (y + 1) * column[first + height];
      out[y * width + x] = (across * height + down * width + width * height) / (2 * width * height);
    }
  }
}

export function dc({ width, height, distance, row, column }: PlainLine, edgeFilter: boolean, out: Uint16Array): void {
  const above = row.slice(distance + 1, distance + 1 + width);
  const left = column.slice(distance + 1, distance + 1 + height);
  const used = width === height ? [...above, ...left] : width > height ? above : left;
  const mean = Math.round(used.reduce((sum, sample) => sum + sample) / used.length);
  out.fill(mean, 0, width * height);
  if (!edgeFilter) return;
  for (let x = 0; x < width; x++) out[x] = (above[x] + 3 * mean + 2) >> 2;
  for (let y = 0; y < height; y++) out[y * width] = (left[y] + 3 * mean + 2) >> 2;
  out[0] = (above[0] + left[0] + 2 * mean + 2) >> 2;
}

export function angular(
  raw: PlainLine,
  { fromLeft, slope, smooth, edgeFilter, taps }: PlainRay,
  out: Uint16Array,
): void {
  const { width, height, distance, bitDepth, row, column } = smooth ? smoothed(raw) : raw;
  const [main, side] = fromLeft ? [column, row] : [row, column];
  const inverse = Math.round(8192 / Math.abs(slope));
  const reference = (i: number): number =>
    i >= 0 ? main[Math.min(i, main.length - 1)] : side[Math.min((-i * inverse + 128) >> 8, side.length - 1)];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const along = fromLeft ? y : x;
      const away = fromLeft ? x : y;
      const position = 32 * (distance + 1 + along) + (distance + 1 + away) * slope;
      const i = position >> 5;
      const phase = position & 31;
      let value = taps
        ? (taps[phase].reduce((sum, tap, k) => sum + tap * reference(i - 1 + k), 0) + 32) >> 6
        : ((32 - phase) * reference(i) + phase * reference(i + 1) + 16) >> 5;
      if (edgeFilter && distance === 0 && along === 0)
        value = clip(value, bitDepth) + ((side[away + 1] - side[0]) >> 1);
      out[y * width + x] = clip(value, bitDepth);
    }
  }
}

export function blend(out: Uint16Array, other: Uint16Array, weight: number, count: number): void {
  for (let i = 0; i < count; i++) out[i] = (out[i] * (64 - weight) + other[i] * weight + 32) >> 6;
}

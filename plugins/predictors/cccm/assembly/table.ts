// The terms of every sample, a column for each. The rows are the template's samples, then the anchors, then the block's.
import {
  ACROSS,
  BIAS,
  BIAS_VALUE,
  CENTRE,
  COLUMN,
  CURVE_ACROSS,
  CURVE_DOWN,
  DOWN,
  ROW,
  SQUARE,
  TARGET,
} from './records';
import { WINDOW_ROW, windowAt } from './window';

/** Room for a block of 32×32 and its template, in bytes. */
export const STRIDE = 2 * (1024 + 704 + 48);
export const TABLE = memory.data((TARGET + 1) * STRIDE, 16);

export function cell(column: i32, row: i32): usize {
  return TABLE + column * STRIDE + (row << 1);
}

function put(at: usize, column: i32, values: v128): void {
  v128.store64_lane(at + column * STRIDE, values, 0);
}

/** Lists the terms of a rectangle's samples from a row of the table on. `scale` is the step of the two positions. */
export function listTerms(row: i32, x0: i32, y0: i32, x1: i32, y1: i32, meanLuma: i32, scale: i32): void {
  const mean = i16x8.splat(<i16>meanLuma);
  const steps = i16x8.mul(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat(<i16>scale));
  let at = cell(0, row);
  for (let y = y0; y < y1; y++) {
    for (let x = x0; x < x1; x += 4, at += 8) {
      const from = windowAt(x, y);
      const centre = v128.load(from);
      const west = v128.load(from - 2);
      const east = v128.load(from + 2);
      const north = v128.load(from - WINDOW_ROW);
      const south = v128.load(from + WINDOW_ROW);
      const level = i16x8.sub(centre, mean);
      put(at, BIAS, i16x8.splat(<i16>BIAS_VALUE));
      put(at, CENTRE, level);
      put(at, ACROSS, i16x8.shr_s(i16x8.sub(east, west), 1));
      put(at, DOWN, i16x8.shr_s(i16x8.sub(south, north), 1));
      put(at, SQUARE, i16x8.q15mulr_sat_s(i16x8.shl(level, 5), level));
      put(at, CURVE_ACROSS, i16x8.sub(i16x8.avgr_u(east, west), centre));
      put(at, CURVE_DOWN, i16x8.sub(i16x8.avgr_u(south, north), centre));
      put(at, COLUMN, i16x8.add(steps, i16x8.splat(<i16>(x * scale))));
      put(at, ROW, i16x8.splat(<i16>(y * scale)));
    }
  }
}

/** Lists the chroma of a rectangle of the template. */
export function listTargets(
  row: i32,
  x0: i32,
  y0: i32,
  x1: i32,
  y1: i32,
  chroma: usize,
  stride: i32,
  upShift: i32,
  meanChroma: i32,
): void {
  const mean = i16x8.splat(<i16>meanChroma);
  for (let y = y0; y < y1; y++) {
    for (let x = x0; x < x1; x += 4, row += 4)
      put(cell(0, row), TARGET, i16x8.sub(i16x8.shl(v128.load(chroma + ((y * stride + x) << 1)), upShift), mean));
  }
}

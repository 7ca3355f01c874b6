import { clipSamples } from 'intralab/core/kernels/public';
import { COEFFICIENT_BITS, combine, correlate, SUMS_BYTES, solve } from '../../../shared/assembly/least-squares';
import { addErrors, shareOut } from './anchors';
import { ABOVE, ANCHORS_A_SIDE, CENTRE, LEFT, RIDGE, SPLIT, TARGET } from './records';
import { cell, listTargets, listTerms, STRIDE, TABLE } from './table';
import { fillWindow, windowAt } from './window';

export { staticEnd, staticStart } from 'intralab/core/kernels/public';

const COLUMNS = TARGET + 1;
const ANCHOR_ROWS = 2 * ANCHORS_A_SIDE;
const OF_WHOLE = memory.data(SUMS_BYTES, 16);
const OF_ABOVE = memory.data(SUMS_BYTES, 16);
const OF_LEFT = memory.data(SUMS_BYTES, 16);
const OF_DARK = memory.data(SUMS_BYTES, 16);
const OF_BRIGHT = memory.data(SUMS_BYTES, 16);
const DARK_TABLE = memory.data(TARGET * STRIDE, 16);
const COEFFICIENTS = memory.data(32, 16);
const FITTED = memory.data(STRIDE, 16);

// What `prepare` leaves for `predict`. The anchors' rows of the table follow the template's.
let templateRows = 0;
let anchorCount = 0;
let area = 0;
let meanChroma = 0;
let toTenBits = 0;
let isSplit = false;
let isShared = false;

/** Repeats evenly spaced samples of one side of the border as anchors. */
function addAnchors(first: i32, length: i32, rowsApart: i32): void {
  const step = max(length / ANCHORS_A_SIDE, 1);
  for (let i = step >> 1; i < length; i += step, anchorCount++) {
    for (let column = 0; column < COLUMNS; column++)
      store<i16>(cell(column, templateRows + anchorCount), load<i16>(cell(column, first + i * rowsApart)));
  }
}

/** Reads a block's surroundings. The template's measures are those of `fillWindow`. */
export function prepare(
  luma: usize,
  lumaStride: i32,
  chroma: usize,
  stride: i32,
  shift: i32,
  upShift: i32,
  width: i32,
  height: i32,
  above: i32,
  left: i32,
  right: i32,
  below: i32,
): void {
  fillWindow(luma, lumaStride, shift, upShift, width, height, above, left, right, below);
  let lumaSum = 0;
  let chromaSum = 0;
  for (let x = 0; above && x < width; x++) {
    lumaSum += load<u16>(windowAt(x, -1));
    chromaSum += load<u16>(chroma + ((x - stride) << 1));
  }
  for (let y = 0; left && y < height; y++) {
    lumaSum += load<u16>(windowAt(-1, y));
    chromaSum += load<u16>(chroma + ((y * stride - 1) << 1));
  }
  const borderLength = (above ? width : 0) + (left ? height : 0);
  const meanLuma = lumaSum / borderLength;
  const scale = 64 / max(width, height);
  const aboveRows = above * (left + width + right);
  const leftRows = left * (height + below);
  meanChroma = (chromaSum << upShift) / borderLength;
  templateRows = aboveRows + leftRows;
  area = width * height;
  toTenBits = upShift;
  isSplit = isShared = false;

  listTerms(0, -left, -above, width + right, 0, meanLuma, scale);
  listTerms(aboveRows, -left, 0, 0, height + below, meanLuma, scale);
  listTerms(templateRows + ANCHOR_ROWS, 0, 0, width, height, meanLuma, scale);
  listTargets(0, -left, -above, width + right, 0, chroma, stride, upShift, meanChroma);
  listTargets(aboveRows, -left, 0, 0, height + below, chroma, stride, upShift, meanChroma);
  anchorCount = 0;
  if (above) addAnchors(aboveRows - width - right, width, 1);
  if (left) addAnchors(aboveRows + left - 1, height, left);

  correlate(OF_ABOVE, TABLE, TABLE, STRIDE, COLUMNS, aboveRows);
  correlate(OF_LEFT, cell(0, aboveRows), cell(0, aboveRows), STRIDE, COLUMNS, leftRows);
  combine(OF_WHOLE, OF_ABOVE, OF_LEFT, 1, COLUMNS);
}

function isDark(row: i32): v128 {
  return i16x8.shr_s(v128.load(cell(CENTRE, row)), 15);
}

function splitTemplate(): void {
  for (let column = 0; column < TARGET; column++) {
    for (let row = 0; row < templateRows; row += 8)
      v128.store(DARK_TABLE + column * STRIDE + (row << 1), v128.and(v128.load(cell(column, row)), isDark(row)));
  }
  correlate(OF_DARK, DARK_TABLE, TABLE, STRIDE, COLUMNS, templateRows);
  combine(OF_BRIGHT, OF_WHOLE, OF_DARK, -1, COLUMNS);
  isSplit = true;
}

/** Fits a model, and writes its values for the anchors and the block to `FITTED`, in 14 bits. */
function fit(sums: usize, terms: i32, isForDarkOnly: bool): void {
  solve(COEFFICIENTS, sums, terms, TARGET, RIDGE);
  const limit = i16x8.splat(16383);
  for (let i = 0; i < ANCHOR_ROWS + area; i += 8) {
    let low = i32x4.splat(0);
    let high = low;
    for (let term = 0; term < terms; term++) {
      const values = v128.load(cell(term, templateRows + i));
      const coefficient = v128.load16_splat(COEFFICIENTS + (term << 1));
      low = i32x4.add(low, i32x4.extmul_low_i16x8_s(values, coefficient));
      high = i32x4.add(high, i32x4.extmul_high_i16x8_s(values, coefficient));
    }
    let value = i16x8.narrow_i32x4_s(i32x4.shr_s(low, COEFFICIENT_BITS - 4), i32x4.shr_s(high, COEFFICIENT_BITS - 4));
    value = i16x8.max_s(i16x8.min_s(value, limit), i16x8.neg(limit));
    if (isForDarkOnly) value = v128.bitselect(value, v128.load(FITTED + (i << 1)), isDark(templateRows + i));
    v128.store(FITTED + (i << 1), value);
  }
}

/** Predicts the prepared block from the first `terms` terms, fitted to a part of the template. */
export function predict(out: usize, part: i32, terms: i32, corrects: bool): void {
  if (part === SPLIT) {
    if (!isSplit) splitTemplate();
    fit(OF_BRIGHT, terms, false);
    fit(OF_DARK, terms, true);
  } else {
    fit(part === ABOVE ? OF_ABOVE : part === LEFT ? OF_LEFT : OF_WHOLE, terms, false);
  }
  if (corrects) {
    if (!isShared) shareOut(templateRows, anchorCount, templateRows + ANCHOR_ROWS, area);
    isShared = true;
    addErrors(FITTED, templateRows, anchorCount, area);
  }
  const offset = i16x8.splat(<i16>((meanChroma << 4) + ((<i32>8) << toTenBits)));
  const maximum = i16x8.splat(<i16>(<i32>1023 >> toTenBits));
  for (let at = 0; at < area << 1; at += 16) {
    const value = i16x8.add_sat_s(v128.load(FITTED + at, 2 * ANCHOR_ROWS), offset);
    v128.store(out + at, clipSamples(i16x8.shr_s(value, 4 + toTenBits), maximum));
  }
}

// Luma at the places of the block's and the template's chroma samples, in 10 bits, with a margin of one sample.
import { THICKNESS } from './records';

export const WINDOW_ROW = 160;
const WINDOW = memory.data(WINDOW_ROW * 60, 16);

export function windowAt(x: i32, y: i32): usize {
  return WINDOW + (y + THICKNESS + 1) * WINDOW_ROW + ((x + THICKNESS + 8) << 1);
}

function copyRow(to: i32, from: i32, start: i32, end: i32): void {
  for (let x = start; x < end; x += 8) v128.store(windowAt(x, to), v128.load(windowAt(x, from)));
}

/** [1 2 1] across two rows, centred on the even columns. The first sample stands in for the one before it. */
function subsampleRow(out: usize, luma: usize, row: i32, count: i32, upShift: i32): void {
  let before = i32x4.splat(<i32>load<u16>(luma) + <i32>load<u16>(luma + row));
  for (let x = 0; x < count; x += 4) {
    const pairs = i16x8.add(v128.load(luma + (x << 2)), v128.load(luma + row + (x << 2)));
    const sum = i32x4.add(
      i32x4.dot_i16x8_s(pairs, i16x8(2, 1, 2, 1, 2, 1, 2, 1)),
      v128.shuffle<i32>(before, i32x4.shr_u(pairs, 16), 3, 4, 5, 6),
    );
    before = i32x4.shr_u(pairs, 16);
    const value = i32x4.shr_u(i32x4.shl(sum, upShift), 3);
    v128.store64_lane(out + (x << 1), i16x8.narrow_i32x4_u(value, value), 0);
  }
}

/** Reads a row from column `start` up to `end`, and repeats its first sample in the margin. */
function readRow(luma: usize, stride: i32, shift: i32, upShift: i32, y: i32, start: i32, end: i32): void {
  const from = luma + (((y * stride + start) << shift) << 1);
  const out = windowAt(start, y);
  if (shift) subsampleRow(out, from, stride << 1, end - start, upShift);
  else for (let at = 0; at < (end - start) << 1; at += 8) store<u64>(out + at, load<u64>(from + at) << upShift);
  store<u16>(out - 2, load<u16>(out));
}

/**
 * The template has `above` rows that run `right` past the block, and `left` columns that run `below` past it. The margin
 * repeats the sample beside it, or else the one above or below.
 */
export function fillWindow(
  luma: usize,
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
  for (let y = -above; y < height + below; y++) {
    const end = y < 0 ? width + right : y < height ? width : 0;
    if (y >= height) copyRow(y, y - 1, 0, width);
    if (y === 0 && above) copyRow(0, -1, width, width + right);
    readRow(luma, stride, shift, upShift, y, -left, end);
    if (y < height) store<u16>(windowAt(end, y), load<u16>(windowAt(end - 1, y)));
  }
  copyRow(-above - 1, -above, -left, width + right);
  copyRow(height + below, height + below - 1, -left, width);
}

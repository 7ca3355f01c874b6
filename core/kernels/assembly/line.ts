// Reference lines: reading one from the picture, and making the working arms that prediction reads.
// An arm is an array whose element 0 is the corner. It has room before the corner for projected samples,
// and its last sample is repeated far enough for any row of the block to be read from its end.
import {
  LINE_ARM_BYTES,
  LINE_ARMS,
  LINE_COLUMN_LENGTH,
  LINE_CORNER_INDEX,
  LINE_FLAT_THRESHOLD,
  LINE_HEIGHT,
  LINE_PREPARED,
  LINE_ROW_LENGTH,
  LINE_SAMPLES,
  LINE_WIDTH,
} from './records';

const CORNER = LINE_SAMPLES + 2 * LINE_CORNER_INDEX;
const ARM_ORIGIN = LINE_ARMS + 160;

/** Copies the corner at `picture`, `row` samples after it and `column` samples below it; may copy a few more. */
export function gatherLine(line: usize, picture: usize, stride: i32, row: i32, column: i32): void {
  for (let i: usize = 0; i <= <usize>(row << 1); i += 16) v128.store(line + i, v128.load(picture + i), CORNER);
  for (let i = 0; i < column; i++) {
    picture += stride << 1;
    line -= 2;
    store<u16>(line, load<u16>(picture), CORNER);
  }
}

function repeatEnd(arm: usize, length: i32, count: i32): void {
  const end = arm + (length << 1);
  const value = v128.load16_splat(end);
  for (let i = 0; i < count + 8; i += 8) v128.store(end + (i << 1), value, 2);
}

function prepareArms(line: usize): void {
  const rowLength = load<i32>(line, LINE_ROW_LENGTH);
  const columnLength = load<i32>(line, LINE_COLUMN_LENGTH);
  const row = line + ARM_ORIGIN;
  const column = row + LINE_ARM_BYTES;
  for (let i = 0; i <= rowLength; i += 8) v128.store(row + (i << 1), v128.load(line + (i << 1), CORNER));
  for (let i = 0; i <= columnLength; i += 8) {
    const upwards = v128.load(line - (i << 1), CORNER - 14);
    v128.store(column + (i << 1), v128.shuffle<i16>(upwards, upwards, 7, 6, 5, 4, 3, 2, 1, 0));
  }
  repeatEnd(row, rowLength, load<i32>(line, LINE_WIDTH));
  repeatEnd(column, columnLength, load<i32>(line, LINE_HEIGHT));
}

function isFlat(arm: usize, threshold: i32): bool {
  return abs(<i32>load<u16>(arm) + <i32>load<u16>(arm, 128) - 2 * <i32>load<u16>(arm, 64)) < threshold;
}

/** H.265 8.4.4.2.3: the [1 2 1] filter, or a straight ramp over 64 samples. The corner is left to the caller. */
function smoothArm(to: usize, from: usize, length: i32, side: i32, ramp: bool): void {
  const end = load<u16>(from + (length << 1));
  if (ramp) {
    const corner: i32 = load<u16>(from);
    for (let i = 0; i < 64; i++) store<u16>(to + (i << 1), ((64 - i) * corner + i * <i32>end + 32) >> 6);
  } else {
    const two = i16x8.splat(2);
    for (let i: usize = 0; i < <usize>(length << 1); i += 16) {
      const outer = i16x8.add(v128.load(from + i), v128.load(from + i, 4));
      const sum = i16x8.add(i16x8.add(outer, two), i16x8.shl(v128.load(from + i, 2), 1));
      v128.store(to + i, i16x8.shr_u(sum, 2), 2);
    }
  }
  store<u16>(to + (length << 1), end);
  repeatEnd(to, length, side);
}

function prepareSmoothedArms(line: usize): void {
  const row = line + ARM_ORIGIN;
  const column = row + LINE_ARM_BYTES;
  const smoothRow = column + LINE_ARM_BYTES;
  const smoothColumn = smoothRow + LINE_ARM_BYTES;
  const threshold = load<i32>(line, LINE_FLAT_THRESHOLD);
  const ramp = threshold > 0 && isFlat(row, threshold) && isFlat(column, threshold);
  smoothArm(smoothRow, row, load<i32>(line, LINE_ROW_LENGTH), load<i32>(line, LINE_WIDTH), ramp);
  smoothArm(smoothColumn, column, load<i32>(line, LINE_COLUMN_LENGTH), load<i32>(line, LINE_HEIGHT), ramp);
  if (ramp) return;
  const corner = (<i32>load<u16>(row, 2) + 2 * <i32>load<u16>(row) + <i32>load<u16>(column, 2) + 2) >> 2;
  store<u16>(smoothRow, corner);
  store<u16>(smoothColumn, corner);
}

function prepare(line: usize, smooth: i32): void {
  if (load<i32>(line, LINE_PREPARED) === 0) prepareArms(line);
  if (smooth) prepareSmoothedArms(line);
  store<i32>(line, smooth ? 3 : 1, LINE_PREPARED);
}

/** The row's arm, made on first use; the column's follows LINE_ARM_BYTES later. `smooth` is 0 or 1. */
export function rowArm(line: usize, smooth: i32): usize {
  if (load<i32>(line, LINE_PREPARED) <= smooth) prepare(line, smooth);
  return line + ARM_ORIGIN + smooth * 2 * LINE_ARM_BYTES;
}

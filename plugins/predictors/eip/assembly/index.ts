import { sumLanes } from 'intralab/core/kernels/public';
import { COEFFICIENT_BITS, combine, correlate, SUMS_BYTES, solve } from '../../../shared/assembly/least-squares';
import { ABOVE, LEFT, REACH, RIDGE, TAP_COUNT, THICKNESS } from './records';

export { staticEnd, staticStart } from 'intralab/core/kernels/public';

/** Each tap's x and y, and then the target's. */
// biome-ignore format: a table
const TAPS = memory.data<i8>([-1, 0, 0, -1, -1, -1, -2, 0, 0, -2, -2, -1, -1, -2, -2, -2, 1, -1, 2, -1, 1, -2, 0, 0]);
const COLUMNS = TAP_COUNT + 1;
const STRIDE = 2 * THICKNESS * (32 + THICKNESS);
const TABLE = memory.data(COLUMNS * STRIDE, 16);
const OF_WHOLE = memory.data(SUMS_BYTES, 16);
const OF_ABOVE = memory.data(SUMS_BYTES, 16);
const OF_LEFT = memory.data(SUMS_BYTES, 16);
const COEFFICIENTS = memory.data(32, 16);
/** The filter as three rows of eight, with the sample itself third in the last. */
const FILTER = memory.data(48, 16);
/** The block and the two lines around it, in 10 bits less the mean. */
const CANVAS_ROW = 96;
const CANVAS = memory.data(CANVAS_ROW * (32 + REACH), 16);

// What `prepare` leaves for `predict`.
let mean = 0;
let toTenBits = 0;

function canvasAt(x: i32, y: i32): usize {
  return CANVAS + (y + REACH) * CANVAS_ROW + ((x + REACH) << 1);
}

function centred(at: usize): v128 {
  return i16x8.sub(i16x8.shl(v128.load(at), toTenBits), i16x8.splat(<i16>mean));
}

function fitRectangle(sums: usize, first: usize, stride: i32, width: i32, height: i32): void {
  for (let column = 0; column < COLUMNS; column++) {
    const tap = first + ((<i32>load<i8>(TAPS + 2 * column, 1) * stride + <i32>load<i8>(TAPS + 2 * column)) << 1);
    let to = TABLE + column * STRIDE;
    for (let y = 0; y < height; y++, to += width << 1) {
      for (let x = 0; x < width; x += 8) v128.store(to + (x << 1), centred(tap + ((y * stride + x) << 1)));
    }
  }
  correlate(sums, TABLE, TABLE, STRIDE, COLUMNS, width * height);
}

/** Reads the surroundings of the block at this address. */
export function prepare(block: usize, stride: i32, upShift: i32, width: i32, height: i32): void {
  let sum = 0;
  for (let x = 0; x < width; x++) sum += load<u16>(block + ((x - stride) << 1));
  for (let y = 0; y < height; y++) sum += load<u16>(block + ((y * stride - 1) << 1));
  mean = (sum << upShift) / (width + height);
  toTenBits = upShift;
  const left = block - ((THICKNESS + REACH) << 1);
  fitRectangle(OF_ABOVE, left - ((THICKNESS * stride) << 1), stride, width + THICKNESS, THICKNESS);
  fitRectangle(OF_LEFT, left, stride, THICKNESS, height);
  combine(OF_WHOLE, OF_ABOVE, OF_LEFT, 1, COLUMNS);
  for (let y = -REACH; y < height; y++) {
    for (let x = -REACH; x < (y < 0 ? width : 0); x += 8)
      v128.store(canvasAt(x, y), centred(block + ((y * stride + x) << 1)));
    if (y < 0) repeatEnd(width, y);
  }
}

function repeatEnd(width: i32, y: i32): void {
  v128.store32_lane(canvasAt(width, y), v128.load16_splat(canvasAt(width - 1, y)), 0);
}

/** Fits the first `taps` taps to a part of the template, and runs the filter through the prepared block. */
export function predict(out: usize, part: i32, taps: i32, width: i32, height: i32): void {
  solve(COEFFICIENTS, part === ABOVE ? OF_ABOVE : part === LEFT ? OF_LEFT : OF_WHOLE, taps, TAP_COUNT, RIDGE);
  for (let at = 0; at < 48; at += 16) v128.store(FILTER + at, i16x8.splat(0));
  for (let tap = 0; tap < taps; tap++) {
    const place = 8 * (<i32>load<i8>(TAPS + 2 * tap, 1) + REACH) + <i32>load<i8>(TAPS + 2 * tap) + REACH;
    store<i16>(FILTER + (place << 1), load<i16>(COEFFICIENTS + (tap << 1)));
  }
  const upper = v128.load(FILTER);
  const lower = v128.load(FILTER, 16);
  const secondLeft: i32 = load<i16>(FILTER, 32);
  const firstLeft: i32 = load<i16>(FILTER, 34);
  const half: i32 = ((<i32>1) << toTenBits) >> 1;
  const most = ((<i32>1023 >> toTenBits) << toTenBits) - mean;
  for (let y = 0; y < height; y++) {
    let at = canvasAt(0, y);
    let second: i32 = load<i16>(at - 4);
    let first: i32 = load<i16>(at - 2);
    for (let x = 0; x < width; x++, at += 2, out += 2) {
      const above = i32x4.add(
        i32x4.dot_i16x8_s(v128.load(at - 2 * CANVAS_ROW - 4), upper),
        i32x4.dot_i16x8_s(v128.load(at - CANVAS_ROW - 4), lower),
      );
      const sum = sumLanes(above) + 2048 + second * secondLeft + first * firstLeft;
      second = first;
      first = min(max(sum >> COEFFICIENT_BITS, -mean), most);
      store<i16>(at, <i16>first);
      store<u16>(out, <u16>((first + mean + half) >> toTenBits));
    }
    repeatEnd(width, y);
  }
}

// What the encoder trains on: the sums of products of a sample's terms. Those are what each tap sees at each clipping
// value, and last the sample's error. Terms are collected in a batch, so that the products run along whole vectors.
import { highHalves, loadHalves, lowHalves, sumLanes } from 'intralab/core/kernels/public';
import { clippedSum, crossOffset, lumaAt, reachAt, skipsCross, sumEach } from './lanes';
import { SUMS_SIDE } from './records';

/** The products of 256 10-bit terms still fit 32 bits. */
const BATCH_BYTES = 512;
/** A little longer, so that the rows fall into different cache sets. */
const TERM_BYTES = BATCH_BYTES + 16;
const BATCH = memory.data(SUMS_SIDE * TERM_BYTES, 16);

let sums: usize = 0;
let termCount = 0;
let filled = 0;

function addFour(at: usize, totals: v128): void {
  const upper = highHalves(totals, totals);
  v128.store(at, f64x2.add(v128.load(at), f64x2.convert_low_i32x4_s(totals)));
  v128.store(at, f64x2.add(v128.load(at, 16), f64x2.convert_low_i32x4_s(upper)), 16);
}

function addProducts(sum: v128, a: v128, b: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(a, b));
}

/** Two terms from `i` on, each times four from `j` on. */
function sumTile(i: i32, j: i32, length: usize): void {
  let upper0 = i32x4.splat(0);
  let upper1 = upper0;
  let upper2 = upper0;
  let upper3 = upper0;
  let lower0 = upper0;
  let lower1 = upper0;
  let lower2 = upper0;
  let lower3 = upper0;
  let own = BATCH + i * TERM_BYTES;
  let others = BATCH + j * TERM_BYTES;
  for (const end = own + length; own < end; own += 16, others += 16) {
    const upper = v128.load(own);
    const lower = v128.load(own, TERM_BYTES);
    let other = v128.load(others);
    upper0 = addProducts(upper0, upper, other);
    lower0 = addProducts(lower0, lower, other);
    other = v128.load(others, TERM_BYTES);
    upper1 = addProducts(upper1, upper, other);
    lower1 = addProducts(lower1, lower, other);
    other = v128.load(others, 2 * TERM_BYTES);
    upper2 = addProducts(upper2, upper, other);
    lower2 = addProducts(lower2, lower, other);
    other = v128.load(others, 3 * TERM_BYTES);
    upper3 = addProducts(upper3, upper, other);
    lower3 = addProducts(lower3, lower, other);
  }
  const first = sums + 8 * (i * SUMS_SIDE + j);
  addFour(first, inline.always(sumEach(upper0, upper1, upper2, upper3)));
  addFour(first + 8 * SUMS_SIDE, inline.always(sumEach(lower0, lower1, lower2, lower3)));
}

/** Empties the batch into the sums. */
export function finishSums(): void {
  for (let i = 0; i < termCount; i += 2) for (let j = 0; j <= i; j += 4) sumTile(i, j, filled);
  filled = 0;
}

export function startSums(address: usize, count: i32): void {
  sums = address;
  termCount = count;
  filled = 0;
  memory.fill(address, 0, 8 * SUMS_SIDE * (count + 1));
}

function advance(): void {
  filled += 16;
  if (filled === BATCH_BYTES) finishSums();
}

/** Four samples from each of two rows. A row next to the boundary is hardly filtered, and counts as zeros. */
function collectRows(
  at: usize,
  source: usize,
  row: isize,
  upperReach: i32,
  lowerReach: i32,
  taps: usize,
  tapCount: i32,
  bitDepth: i32,
): void {
  const counted = lowHalves(i16x8.splat(upperReach ? -1 : 0), i16x8.splat(lowerReach ? -1 : 0));
  const centre = loadHalves(at, at + row);
  const first = BATCH + filled;
  const last = first + (termCount - 1) * TERM_BYTES;
  const nextClip = tapCount * TERM_BYTES;
  for (let tap = 0; tap < tapCount; tap++) {
    const across = (<i32>load<i8>(taps + 2 * tap)) << 1;
    const down: i32 = load<i8>(taps + 2 * tap, 1);
    const upper = min(down, upperReach) * row + across;
    const lower = min(down, lowerReach) * row + across;
    const ahead = v128.and(i16x8.sub(loadHalves(at + upper, at + row + lower), centre), counted);
    const behind = v128.and(i16x8.sub(loadHalves(at - upper, at + row - lower), centre), counted);
    let term = first + tap * TERM_BYTES;
    v128.store(term, i16x8.add(ahead, behind));
    let limit = i16x8.shl(i16x8.splat(1), bitDepth - 3);
    for (term += nextClip; term < last; term += nextClip, limit = i16x8.shr_s(limit, 2)) {
      v128.store(term, inline.always(clippedSum(ahead, behind, limit)));
    }
  }
  v128.store(last, v128.and(i16x8.sub(loadHalves(source, source + row), centre), counted));
  advance();
}

/** Takes an area's whole 4×4 blocks of one class, or all without `classes`. `taps` has a list for each orientation. */
export function sumDiamond(
  source: usize,
  samples: usize,
  stride: i32,
  width: i32,
  height: i32,
  boundary: i32,
  taps: usize,
  tapCount: i32,
  classes: usize,
  classStride: i32,
  wanted: i32,
  bitDepth: i32,
): void {
  const row: isize = stride << 1;
  for (let y = 0; y + 4 <= height; y += 4) {
    for (let x = 0; x + 4 <= width; x += 4) {
      const block: i32 = classes ? load<u8>(classes + (y >> 2) * classStride + (x >> 2)) : 0;
      if (block >> 2 !== wanted) continue;
      const oriented = taps + 2 * tapCount * (block & 3);
      for (let top = y; top < y + 4; top += 2) {
        const at = top * row + (x << 1);
        const upperReach = reachAt(top, boundary);
        const lowerReach = reachAt(top + 1, boundary);
        collectRows(samples + at, source + at, row, upperReach, lowerReach, oriented, tapCount, bitDepth);
      }
    }
  }
}

/** Takes an area's whole runs of eight chroma samples. */
export function sumCross(
  source: usize,
  samples: usize,
  stride: i32,
  width: i32,
  height: i32,
  boundary: i32,
  taps: usize,
  luma: usize,
  lumaStride: i32,
  shift: i32,
): void {
  for (let y = 0; y < height; y++) {
    if (skipsCross(y << shift, boundary, shift)) continue;
    const reach = reachAt(y << shift, boundary);
    for (let x = 0; x + 8 <= width; x += 8) {
      const at = luma + ((y * lumaStride + x) << (1 + shift));
      const centre = inline.always(lumaAt(at, shift));
      let term = BATCH + filled;
      for (let tap = 0; tap < termCount - 1; tap++, term += TERM_BYTES) {
        const offset = inline.always(crossOffset(taps, tap, reach, lumaStride));
        v128.store(term, i16x8.sub(inline.always(lumaAt(at + offset, shift)), centre));
      }
      const own = (y * stride + x) << 1;
      v128.store(term, i16x8.sub(v128.load(source + own), v128.load(samples + own)));
      advance();
    }
  }
}

/** For an area of any size up to 128 wide. */
export function squaredError(a: usize, aStride: i32, b: usize, bStride: i32, width: i32, height: i32): f64 {
  let total: i64 = 0;
  for (let y = 0; y < height; y++, a += aStride << 1, b += bStride << 1) {
    let sum = i32x4.splat(0);
    for (let x = 0; x < width; x += 8) {
      const inside = i16x8.lt_s(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat(<i16>(width - x)));
      const error = v128.and(i16x8.sub(v128.load(a + (x << 1)), v128.load(b + (x << 1))), inside);
      sum = i32x4.add(sum, i32x4.dot_i16x8_s(error, error));
    }
    total += sumLanes(sum);
  }
  return <f64>total;
}

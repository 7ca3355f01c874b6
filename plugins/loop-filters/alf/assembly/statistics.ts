// What the encoder trains on: the sums of products of a sample's terms. Those are what each tap sees at each clipping
// value, and last the sample's error. Terms are collected in a batch, so that the products run along whole vectors.
import { loadHalves, lowHalves, sumLanes } from 'intralab/core/kernels/public';
import { clippedSum, lumaAt, reachAt, skipsCross, sumEach } from './lanes';
import { SUMS_SIDE } from './records';

/** The products of 256 10-bit terms still fit 32 bits. */
const BATCH_BYTES = 512;
/** A little longer, so that the rows fall into different cache sets. */
const TERM_BYTES = BATCH_BYTES + 16;
const BATCH = memory.data(SUMS_SIDE * TERM_BYTES, 16);

let sums: usize = 0;
let termCount = 0;
let filled = 0;

function addTwo(at: usize, totals: v128): void {
  v128.store(at, f64x2.add(v128.load(at), f64x2.convert_low_i32x4_s(totals)));
}

/** Empties the batch into the sums. */
export function finishSums(): void {
  const length: usize = filled;
  filled = 0;
  for (let i = 0; i < termCount; i++) {
    const own = BATCH + i * TERM_BYTES;
    for (let j = 0; j <= i; j += 4) {
      const others = BATCH + j * TERM_BYTES;
      let a = i32x4.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let at: usize = 0; at < length; at += 16) {
        const term = v128.load(own + at);
        a = i32x4.add(a, i32x4.dot_i16x8_s(term, v128.load(others + at)));
        b = i32x4.add(b, i32x4.dot_i16x8_s(term, v128.load(others + at, TERM_BYTES)));
        c = i32x4.add(c, i32x4.dot_i16x8_s(term, v128.load(others + at, 2 * TERM_BYTES)));
        d = i32x4.add(d, i32x4.dot_i16x8_s(term, v128.load(others + at, 3 * TERM_BYTES)));
      }
      const totals = inline.always(sumEach(a, b, c, d));
      addTwo(sums + 8 * (i * SUMS_SIDE + j), totals);
      addTwo(sums + 8 * (i * SUMS_SIDE + j + 2), v128.shuffle<i64>(totals, totals, 1, 1));
    }
  }
}

export function startSums(address: usize, count: i32): void {
  sums = address;
  termCount = count;
  filled = 0;
  memory.fill(address, 0, 8 * SUMS_SIDE * count);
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
        const down = max(min<i32>(load<i8>(taps + 2 * tap, 1), reach), -reach);
        const offset = (down * lumaStride + load<i8>(taps + 2 * tap)) << 1;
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

// The filters, eight samples of a row at a time. They may write up to seven samples past an area's right edge.
import { clipSamples, highWords, loadHalves, lowWords } from 'intralab/core/kernels/public';
import { clippedSum, crossOffset, lumaAt, reachAt, skipsCross } from './lanes';
import { FILTER_BYTES, FILTER_CLIPS } from './records';

/** What a tap and its mirror image see. The vector's halves lie in blocks with the filters `left` and `right`. */
function tapAt(at: usize, offset: isize, centre: v128, left: usize, right: usize, tap: usize): v128 {
  const limit = loadHalves(left + FILTER_CLIPS + 8 * tap, right + FILTER_CLIPS + 8 * tap);
  const ahead = i16x8.sub(v128.load(at + offset), centre);
  return inline.always(clippedSum(ahead, i16x8.sub(v128.load(at - offset), centre), limit));
}

/** Adds two interleaved taps, times the two coefficients at `weights`. */
function weigh(sum: v128, taps: v128, weights: usize): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(taps, v128.load32_splat(weights)));
}

/**
 * H.266 8.8.5.2 and 8.8.5.4. `taps` holds pairs of bytes, dx and dy. `filters` has an entry for each value in `classes`;
 * without those, the first serves all samples.
 */
export function filterDiamond(
  to: usize,
  toStride: i32,
  from: usize,
  stride: i32,
  width: i32,
  height: i32,
  boundary: i32,
  taps: usize,
  tapCount: i32,
  filters: usize,
  classes: usize,
  classStride: i32,
  bitDepth: i32,
): void {
  const offsets = memory.data(48, 4);
  const maximum = i16x8.shr_u(i16x8.splat(-1), 16 - bitDepth);
  for (let y = 0; y < height; y++, to += toStride << 1, from += stride << 1) {
    const reach = reachAt(y, boundary);
    const shift = reach === 0 ? 10 : 7;
    const half = i32x4.splat(1 << (shift - 1));
    for (let tap = 0; tap < tapCount; tap++) {
      const down = min<i32>(load<i8>(taps + 2 * tap, 1), reach);
      store<i32>(offsets + 4 * tap, (down * stride + load<i8>(taps + 2 * tap)) << 1);
    }
    for (let x = 0; x < width; x += 8) {
      const blocks: u32 = classes ? load<u16>(classes + (y >> 2) * classStride + (x >> 2)) : 0;
      const left = filters + (blocks & 255) * FILTER_BYTES;
      const right = filters + (blocks >> 8) * FILTER_BYTES;
      const at = from + (x << 1);
      const centre = v128.load(at);
      let low = half;
      let high = half;
      for (let tap = 0; tap < tapCount; tap += 2) {
        const a = inline.always(tapAt(at, load<i32>(offsets + 4 * tap), centre, left, right, tap));
        const b = inline.always(tapAt(at, load<i32>(offsets + 4 * tap, 4), centre, left, right, tap + 1));
        low = weigh(low, lowWords(a, b), left + 2 * tap);
        high = weigh(high, highWords(a, b), right + 2 * tap);
      }
      const change = i16x8.narrow_i32x4_s(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift));
      v128.store(to + (x << 1), clipSamples(i16x8.add_sat_s(centre, change), maximum));
    }
  }
}

/** H.266 8.8.5.7. `taps` and `weights` have an eighth entry, of zeros. `boundary` is luma's. */
export function addCross(
  to: usize,
  toStride: i32,
  from: usize,
  stride: i32,
  width: i32,
  height: i32,
  boundary: i32,
  taps: usize,
  weights: usize,
  luma: usize,
  lumaStride: i32,
  shift: i32,
  bitDepth: i32,
): void {
  const offsets = memory.data(32, 4);
  const maximum = i16x8.shr_u(i16x8.splat(-1), 16 - bitDepth);
  const most = i16x8.shr_s(maximum, 1);
  for (let y = 0; y < height; y++, to += toStride << 1, from += stride << 1, luma += lumaStride << (1 + shift)) {
    const reach = reachAt(y << shift, boundary);
    const tapCount = skipsCross(y << shift, boundary, shift) ? 0 : 8;
    for (let tap = 0; tap < tapCount; tap++) {
      store<i32>(offsets + 4 * tap, inline.always(crossOffset(taps, tap, reach, lumaStride)));
    }
    for (let x = 0; x < width; x += 8) {
      const at = luma + (x << (1 + shift));
      const centre = inline.always(lumaAt(at, shift));
      let low = i32x4.splat(64);
      let high = low;
      for (let tap = 0; tap < tapCount; tap += 2) {
        const a = i16x8.sub(inline.always(lumaAt(at + load<i32>(offsets + 4 * tap), shift)), centre);
        const b = i16x8.sub(inline.always(lumaAt(at + load<i32>(offsets + 4 * tap, 4), shift)), centre);
        low = weigh(low, lowWords(a, b), weights + 2 * tap);
        high = weigh(high, highWords(a, b), weights + 2 * tap);
      }
      const sum = i16x8.narrow_i32x4_s(i32x4.shr_s(low, 7), i32x4.shr_s(high, 7));
      const change = i16x8.max_s(i16x8.min_s(sum, most), v128.not(most));
      v128.store(to + (x << 1), clipSamples(i16x8.add(v128.load(from + (x << 1)), change), maximum));
    }
  }
}

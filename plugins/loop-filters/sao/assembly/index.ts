// Sample adaptive offset, H.265 8.7.3. `step` leads, in samples, to one of the two neighbours of an edge class.
// Widths may be any number; samples past them are read but neither counted nor changed.
import { clipSamples, sumLanes } from 'intralab/core/kernels/public';

export { staticEnd, staticStart } from 'intralab/core/kernels/public';

/** 0 for a valley, through 2 for neither, to 4 for a peak. */
function edgeShapes(at: usize, step: i32): v128 {
  const sample = v128.load(at);
  const first = v128.load(at - (step << 1));
  const second = v128.load(at + (step << 1));
  const below = i16x8.add(i16x8.gt_s(first, sample), i16x8.gt_s(second, sample));
  const above = i16x8.add(i16x8.gt_s(sample, first), i16x8.gt_s(sample, second));
  return i16x8.add(i16x8.sub(below, above), i16x8.splat(2));
}

function lanesPast(remaining: i32): v128 {
  return i16x8.ge_s(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat(<i16>remaining));
}

/** A bin is two 32-bit numbers: its samples, and the sum of their errors. The vectors hold both negated. */
function storeBin(bin: usize, counts: v128, errors: v128): void {
  store<i32>(bin, -sumLanes(i32x4.extadd_pairwise_i16x8_s(counts)));
  store<i32>(bin, -sumLanes(errors), 4);
}

/** Fills four bins, for shapes 0, 1, 3 and 4, from an area of at most 64×64. Both planes have the same stride. */
export function edgeStatistics(
  bins: usize,
  source: usize,
  samples: usize,
  stride: i32,
  width: i32,
  height: i32,
  step: i32,
): void {
  let counts0 = i16x8.splat(0);
  let counts1 = counts0;
  let counts3 = counts0;
  let counts4 = counts0;
  let errors0 = counts0;
  let errors1 = counts0;
  let errors3 = counts0;
  let errors4 = counts0;
  for (let x = 0; x < width; x += 8) {
    const outside = lanesPast(width - x);
    for (let y = 0, at: usize = x << 1; y < height; y++, at += stride << 1) {
      const shapes = v128.or(inline.always(edgeShapes(samples + at, step)), outside);
      const error = i16x8.sub(v128.load(source + at), v128.load(samples + at));
      const is0 = i16x8.eq(shapes, i16x8.splat(0));
      const is1 = i16x8.eq(shapes, i16x8.splat(1));
      const is3 = i16x8.eq(shapes, i16x8.splat(3));
      const is4 = i16x8.eq(shapes, i16x8.splat(4));
      counts0 = i16x8.add(counts0, is0);
      counts1 = i16x8.add(counts1, is1);
      counts3 = i16x8.add(counts3, is3);
      counts4 = i16x8.add(counts4, is4);
      errors0 = i32x4.add(errors0, i32x4.dot_i16x8_s(error, is0));
      errors1 = i32x4.add(errors1, i32x4.dot_i16x8_s(error, is1));
      errors3 = i32x4.add(errors3, i32x4.dot_i16x8_s(error, is3));
      errors4 = i32x4.add(errors4, i32x4.dot_i16x8_s(error, is4));
    }
  }
  storeBin(bins, counts0, errors0);
  storeBin(bins + 8, counts1, errors1);
  storeBin(bins + 16, counts3, errors3);
  storeBin(bins + 24, counts4, errors4);
}

/** Fills 32 bins, one for each band of sample values. */
export function bandStatistics(
  bins: usize,
  source: usize,
  samples: usize,
  stride: i32,
  width: i32,
  height: i32,
  bitDepth: i32,
): void {
  memory.fill(bins, 0, 256);
  for (let y = 0; y < height; y++) {
    for (let at: usize = (y * stride) << 1, end = at + (width << 1); at < end; at += 2) {
      const sample: i32 = load<u16>(samples + at);
      const bin = bins + ((sample >> (bitDepth - 5)) << 3);
      const error = <i32>load<u16>(source + at) - sample;
      store<i64>(bin, load<i64>(bin) + ((<i64>error) << 32) + 1);
    }
  }
}

/**
 * Adds offsets to `out`, which starts as a copy of `samples`. With a `step`, `offsets` is five signed bytes, by shape.
 * Without, it is four, for the bands from `firstBand` on. The rest of its 16 bytes is zero.
 */
export function addOffsets(
  out: usize,
  outStride: i32,
  samples: usize,
  stride: i32,
  width: i32,
  height: i32,
  offsets: usize,
  step: i32,
  firstBand: i32,
  bitDepth: i32,
): void {
  const maxValue = (1 << bitDepth) - 1;
  const maximum = i16x8.splat(<i16>maxValue);
  const table = v128.load(offsets);
  for (let x = 0; x < width; x += 8) {
    const outside = lanesPast(width - x);
    for (let y = 0; y < height; y++) {
      const from = samples + ((y * stride + x) << 1);
      const to = out + ((y * outStride + x) << 1);
      const sample = v128.load(from);
      const bands = i16x8.sub(i16x8.shr_u(sample, bitDepth - 5), i16x8.splat(<i16>firstBand));
      const entries = step ? inline.always(edgeShapes(from, step)) : v128.and(bands, i16x8.splat(31));
      const offset = i16x8.shr_s(i8x16.swizzle(table, i16x8.shl(entries, 8)), 8);
      v128.store(to, v128.bitselect(v128.load(to), clipSamples(i16x8.add(sample, offset), maximum), outside));
    }
  }
}

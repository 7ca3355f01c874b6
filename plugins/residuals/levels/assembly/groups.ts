// Coefficients are raster-ordered; levels are in scan order, 16 to a 4×4 group. These helpers go between the two.
import { loadHalves, storeHalves } from 'intralab/core/kernels/public';
import {
  SCAN_GROUP_PLACES,
  SCAN_GROUPS,
  SCAN_SHUFFLES,
  SCAN_SIGNIFICANCE,
  SCAN_UNSHUFFLES,
  SCAN_WIDTH,
} from './records';

/** A byte per group at its place (column + 16 × row): whether it has levels. The margins stay zero. */
const CODED = memory.data(160, 16);

export function groupPlace(scan: usize, group: i32): i32 {
  return load<u8>(scan + group, SCAN_GROUP_PLACES);
}

export function clearCodedGroups(): void {
  for (let i: usize = 0; i < 128; i += 16) store<u64>(CODED + i, 0);
}

export function markGroupCoded(place: i32): void {
  store<u8>(CODED + place, 1);
}

/** 1 if the group to the right has levels, plus 2 if the one below has. */
export function codedNeighbours(place: i32): i32 {
  return <i32>load<u8>(CODED + place, 1) | ((<i32>load<u8>(CODED + place, 16)) << 1);
}

/** Address of the 16 significance contexts of a group. */
export function significanceContexts(scan: usize, group: i32, neighbours: i32): usize {
  return scan + SCAN_SIGNIFICANCE + (group > 0 ? 64 : 0) + (neighbours << 4);
}

/** Bit n is set where level n of the group is not zero. */
export function levelMask(levels: usize): i32 {
  const bytes = i8x16.narrow_i16x8_s(v128.load(levels), v128.load(levels, 16));
  return i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(0))) ^ 0xffff;
}

export function groupAddress(coefficients: usize, scan: usize, group: i32): usize {
  const place = groupPlace(scan, group);
  return coefficients + (((place >> 4) * load<i32>(scan, SCAN_WIDTH) + (place & 15)) << 3);
}

/** Eight of the 16 values in `first` and `second`, picked by the two byte shuffles at `shuffles`. */
export function pick(first: v128, second: v128, shuffles: usize): v128 {
  return v128.or(i8x16.swizzle(first, v128.load(shuffles)), i8x16.swizzle(second, v128.load(shuffles, 16)));
}

/** Writes one group's 16 coefficients to `to` in scan order. */
export function scanGroup(to: usize, coefficients: usize, scan: usize, group: i32): void {
  const from = groupAddress(coefficients, scan, group);
  const row: usize = load<i32>(scan, SCAN_WIDTH) << 1;
  const upper = loadHalves(from, from + row);
  const lower = loadHalves(from + 2 * row, from + 3 * row);
  v128.store(to, pick(upper, lower, scan + SCAN_SHUFFLES));
  v128.store(to, pick(upper, lower, scan + SCAN_SHUFFLES + 32), 16);
}

function scaleLevels(levels: v128, limit: v128, scale: v128, shift: i32): v128 {
  const bounded = i16x8.max_s(i16x8.min_s(levels, limit), i16x8.neg(limit));
  const rounding = i32x4.splat(1 << (shift - 1));
  const low = i32x4.add(i32x4.mul(i32x4.extend_low_i16x8_s(bounded), scale), rounding);
  const high = i32x4.add(i32x4.mul(i32x4.extend_high_i16x8_s(bounded), scale), rounding);
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift));
}

/** H.265 8.6.3 with a flat scaling list: (level × scale + half) >> shift, saturated. */
export function dequantise(coefficients: usize, levels: usize, scan: usize, scale: i32, shift: i32): void {
  const row: usize = load<i32>(scan, SCAN_WIDTH) << 1;
  // Larger levels saturate anyway, and bounding them keeps the product within 32 bits.
  const limit = i16x8.splat(<i16>min(32767, 1 << (clz(scale) - 2)));
  const scales = i32x4.splat(scale);
  for (let group = 0; group < load<i32>(scan, SCAN_GROUPS); group++, levels += 32) {
    let upper = v128.load(levels);
    let lower = v128.load(levels, 16);
    if (v128.any_true(v128.or(upper, lower))) {
      const first = inline.always(scaleLevels(upper, limit, scales, shift));
      const second = inline.always(scaleLevels(lower, limit, scales, shift));
      upper = pick(first, second, scan + SCAN_UNSHUFFLES);
      lower = pick(first, second, scan + SCAN_UNSHUFFLES + 32);
    }
    const to = groupAddress(coefficients, scan, group);
    storeHalves(to, to + row, upper);
    storeHalves(to + 2 * row, to + 3 * row, lower);
  }
}

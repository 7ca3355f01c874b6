// Reading a scan's record, and moving values between raster order and scan order.
import { loadHalves } from 'intralab/core/kernels/public';
import {
  CHROMA_MAGNITUDE,
  GROUP_FLAG,
  SCAN_AREA,
  SCAN_CHROMA,
  SCAN_GROUP_LOG2,
  SCAN_NEIGHBOURS,
  SCAN_PLACES,
  SCAN_RASTER,
  SCAN_RUNS,
  SCAN_SHUFFLES,
} from './records';

/** The coefficients of the groups that were gathered, in scan order. */
export const SCANNED = memory.data(2048 + 32, 16);

export function placeAt(scan: usize, position: i32): usize {
  return load<usize>(scan, SCAN_PLACES) + (position << 2);
}

/** `which` is 0 for the group to the right, 1 for that below, and 2 for that below right. */
export function neighbourOf(scan: usize, group: i32, which: i32): i32 {
  return load<u8>(scan + (group << 2) + which, SCAN_NEIGHBOURS);
}

export function groupContext(scan: usize): i32 {
  return GROUP_FLAG + 2 * load<i32>(scan, SCAN_CHROMA);
}

export function lastMagnitudeContext(scan: usize): i32 {
  return CHROMA_MAGNITUDE * load<i32>(scan, SCAN_CHROMA);
}

function pick(first: v128, second: v128, shuffles: usize): v128 {
  return v128.or(i8x16.swizzle(first, v128.load(shuffles)), i8x16.swizzle(second, v128.load(shuffles, 16)));
}

/** Bit n is set where value n of the 16 has a magnitude above the limit. */
export function maskAbove(first: v128, second: v128, limit: v128): i32 {
  const over = i8x16.narrow_i16x8_s(
    i16x8.sub_sat_u(i16x8.abs(first), limit),
    i16x8.sub_sat_u(i16x8.abs(second), limit),
  );
  return i8x16.bitmask(i8x16.eq(over, i8x16.splat(0))) ^ 0xffff;
}

/** The same for a group of values in scan order. */
export function groupMask(values: usize, size: i32, limit: i32): i32 {
  return (
    inline.always(maskAbove(v128.load(values), v128.load(values, 16), i16x8.splat(<i16>limit))) & ((1 << size) - 1)
  );
}

/**
 * Copies a group to SCANNED if it is the first, or has a magnitude above `limit`; returns whether it has.
 * Sixteen values are written, so gather groups in rising order.
 */
export function gatherGroup(coefficients: usize, scan: usize, group: i32, limit: v128): bool {
  const first = group << load<i32>(scan, SCAN_GROUP_LOG2);
  const from = coefficients + ((<usize>load<u16>(load<usize>(scan, SCAN_RASTER) + (first << 1))) << 1);
  const upper = loadHalves(from, from + load<usize>(scan, SCAN_RUNS + 4));
  const lower = loadHalves(from + load<usize>(scan, SCAN_RUNS + 8), from + load<usize>(scan, SCAN_RUNS + 12));
  const peaks = i16x8.max_u(i16x8.abs(upper), i16x8.abs(lower));
  if (group > 0 && !v128.any_true(i16x8.sub_sat_u(peaks, limit))) return false;
  const low = inline.always(pick(upper, lower, scan + SCAN_SHUFFLES));
  const high = inline.always(pick(upper, lower, scan + SCAN_SHUFFLES + 32));
  v128.store(first << 1, low, SCANNED);
  v128.store(first << 1, high, SCANNED + 16);
  return v128.any_true(i16x8.sub_sat_u(i16x8.max_u(i16x8.abs(low), i16x8.abs(high)), limit));
}

/** Writes at least 16 zeros. */
export function clearBlock(values: usize, scan: usize): void {
  const end = values + (load<usize>(scan, SCAN_AREA) << 1);
  do {
    v128.store(values, i16x8.splat(0));
    v128.store(values, i16x8.splat(0), 16);
    values += 32;
  } while (values < end);
}

// H.266 8.7.3 with a flat scaling list: (level × factor + half) >> shift, saturated.
import { SCAN_RASTER } from './records';
import { clearBlock } from './scan';

const SCALED = memory.data(2048, 16);

export function scaleLevels(levels: v128, factor: i32, shift: i32): v128 {
  // Larger levels saturate anyway, and bounding them keeps the product within 32 bits.
  const limit = i32x4.splat(1 << (clz(factor) - 2));
  const factors = i32x4.splat(factor);
  const half = i32x4.splat(1 << (shift - 1));
  const low = i32x4.max_s(i32x4.min_s(i32x4.extend_low_i16x8_s(levels), limit), i32x4.neg(limit));
  const high = i32x4.max_s(i32x4.min_s(i32x4.extend_high_i16x8_s(levels), limit), i32x4.neg(limit));
  return i16x8.narrow_i32x4_s(
    i32x4.shr_s(i32x4.add(i32x4.mul(low, factors), half), shift),
    i32x4.shr_s(i32x4.add(i32x4.mul(high, factors), half), shift),
  );
}

export function scale(coefficients: usize, levels: usize, count: i32, scan: usize, factor: i32, shift: i32): void {
  const raster = load<usize>(scan, SCAN_RASTER);
  const end: usize = count << 1;
  inline.always(clearBlock(coefficients, scan));
  for (let i: usize = 0; i < end; i += 16) {
    v128.store(i, inline.always(scaleLevels(v128.load(levels + i), factor, shift)), SCALED);
  }
  for (let i: usize = 0; i < end; i += 2) {
    store<i16>(coefficients + ((<usize>load<u16>(raster + i)) << 1), load<i16>(i, SCALED));
  }
}

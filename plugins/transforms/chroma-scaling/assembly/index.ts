export { staticEnd, staticStart } from 'intralab/core/kernels/public';

/** Multiplies by `factor` ÷ 2048, rounding halves away from 0. Values are clipped to the depth and a sign, before and after. */
export function scale(values: usize, count: i32, factor: i32, bitDepth: i32): void {
  const most = i16x8.shr_u(i16x8.splat(-1), 16 - bitDepth);
  const least = v128.not(most);
  const multiplier = i16x8.splat(<i16>factor);
  for (const end = values + (count << 1); values < end; values += 16) {
    const value = i16x8.max_s(i16x8.min_s(v128.load(values), most), least);
    const size = i16x8.q15mulr_sat_s(i16x8.shl(i16x8.abs(value), 4), multiplier);
    const signed = v128.bitselect(i16x8.neg(size), size, i16x8.shr_s(value, 15));
    v128.store(values, i16x8.max_s(i16x8.min_s(signed, most), least));
  }
}

import { sumLanes } from 'intralab/core/kernels/public';

export { staticEnd, staticStart } from 'intralab/core/kernels/public';

/**
 * The twin of `FilterBank.sumAt`. `taps`, `classes` and the addresses in `tables` are 32-bit. A filter is `length`
 * weights of 16 bits, a multiple of 8.
 */
export function sumFilters(taps: usize, length: i32, classes: usize, tables: usize, count: i32): i32 {
  let sums = i32x4.splat(0);
  for (let i: usize = 0; i < <usize>(count << 2); i += 4) {
    const filter = load<usize>(tables + i) + ((load<i32>(classes + i) * length) << 1);
    for (let at: usize = 0; at < <usize>(length << 1); at += 16) {
      const values = i16x8.narrow_i32x4_s(v128.load(taps + (at << 1)), v128.load(taps + (at << 1), 16));
      sums = i32x4.add(sums, i32x4.dot_i16x8_s(values, v128.load(filter + at)));
    }
  }
  return sumLanes(sums);
}

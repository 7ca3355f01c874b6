// The twins of `plain.ts`. Tiles and curves go by address.
import { END, FIRST, SHARE_BITS, STRIDE } from './records';

export { staticEnd, staticStart } from 'intralab/core/kernels/public';

const COLUMN_SUMS = memory.data(4 * (END + FIRST), 16);

export function addFiltered(sums: usize, values: usize, a: i32, b: i32, c: i32, d: i32, step: i32, bits: i32): void {
  const half = i32x4.splat((1 << bits) >> 1);
  const bytes: usize = step << 2;
  for (let i: usize = 4 * FIRST; i < <usize>(4 * END); i += 16) {
    const at = values + i;
    const near = i32x4.add(i32x4.mul(i32x4.splat(a), v128.load(at)), i32x4.mul(i32x4.splat(b), v128.load(at + bytes)));
    const far = i32x4.add(
      i32x4.mul(i32x4.splat(c), v128.load(at + 2 * bytes)),
      i32x4.mul(i32x4.splat(d), v128.load(at + 3 * bytes)),
    );
    v128.store(sums + i, i32x4.add(v128.load(sums + i), i32x4.shr_s(i32x4.add(i32x4.add(near, far), half), bits)));
  }
}

function magnitudesAt(at: usize): v128 {
  return i32x4.abs(v128.load(at));
}

export function findSizes(sizes: usize, coefficients: usize, largestSum: i32, scale: i32): void {
  for (let i: usize = 4 * FIRST; i < <usize>(4 * END); i += 16) {
    const at = coefficients + i;
    const outer = i32x4.add(magnitudesAt(at - 4 * STRIDE), magnitudesAt(at + 4 * STRIDE));
    v128.store(COLUMN_SUMS + i, i32x4.add(outer, magnitudesAt(at)));
  }
  for (let i: usize = 4 * FIRST; i < <usize>(4 * END); i += 16) {
    const at = COLUMN_SUMS + i;
    const around = i32x4.add(i32x4.add(v128.load(at - 4), v128.load(at)), v128.load(at + 4));
    const sum = i32x4.add(around, i32x4.mul(magnitudesAt(coefficients + i), i32x4.splat(3)));
    v128.store(sizes + i, i32x4.shr_s(i32x4.mul(i32x4.min_s(sum, i32x4.splat(largestSum)), i32x4.splat(scale)), 22));
  }
}

export function findShares(shares: usize, coefficients: usize, sizes: usize, curve: usize): void {
  const half = i32x4.splat(1 << (SHARE_BITS - 1));
  for (let i: usize = 4 * FIRST; i < <usize>(4 * END); i += 16) {
    let factors = v128.load32_zero(curve + (load<i32>(sizes + i) << 2));
    factors = v128.load32_lane(curve + (load<i32>(sizes + i, 4) << 2), factors, 1);
    factors = v128.load32_lane(curve + (load<i32>(sizes + i, 8) << 2), factors, 2);
    factors = v128.load32_lane(curve + (load<i32>(sizes + i, 12) << 2), factors, 3);
    v128.store(shares + i, i32x4.shr_s(i32x4.add(i32x4.mul(v128.load(coefficients + i), factors), half), SHARE_BITS));
  }
}

// Vector helpers of both deblocking filters.
import { highHalves, highPairs, lowHalves, lowPairs, lowWords } from 'intralab/core/kernels/public';

export function distance(a: v128, b: v128): v128 {
  return i16x8.abs(i16x8.sub(a, b));
}

export function sum3(a: v128, b: v128, c: v128): v128 {
  return i16x8.add(i16x8.add(a, b), c);
}

export function times(factor: i16, value: v128): v128 {
  return i16x8.mul(value, i16x8.splat(factor));
}

/** Divides by 2^`shift`, rounding halves up. */
export function rounded(value: v128, shift: i32): v128 {
  return i16x8.shr_s(i16x8.add(value, i16x8.shl(i16x8.splat(1), shift - 1)), shift);
}

/** 8×8 samples. Rows are given in bytes. */
export function transposeTile(to: usize, toRow: usize, from: usize, fromRow: usize): void {
  for (let half: usize = 0; half < 2; half++, from += 8, to += 4 * toRow) {
    const a = lowWords(v128.load64_zero(from), v128.load64_zero(from + fromRow));
    const b = lowWords(v128.load64_zero(from + 2 * fromRow), v128.load64_zero(from + 3 * fromRow));
    const c = lowWords(v128.load64_zero(from + 4 * fromRow), v128.load64_zero(from + 5 * fromRow));
    const d = lowWords(v128.load64_zero(from + 6 * fromRow), v128.load64_zero(from + 7 * fromRow));
    v128.store(to, lowHalves(lowPairs(a, b), lowPairs(c, d)));
    v128.store(to + toRow, highHalves(lowPairs(a, b), lowPairs(c, d)));
    v128.store(to + 2 * toRow, lowHalves(highPairs(a, b), highPairs(c, d)));
    v128.store(to + 3 * toRow, highHalves(highPairs(a, b), highPairs(c, d)));
  }
}

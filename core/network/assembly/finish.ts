/** Eight sums, whose biases hold the rounding, as eight values. */
export function finish(first: v128, second: v128, shift: i32, lows: v128, highs: v128): v128 {
  const values = i16x8.narrow_i32x4_s(i32x4.shr_s(first, shift), i32x4.shr_s(second, shift));
  return i16x8.min_s(i16x8.max_s(values, lows), highs);
}

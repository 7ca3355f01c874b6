// Small vector helpers. Samples and coefficients are 16-bit, eight to a vector.

export function lowWords(a: v128, b: v128): v128 {
  return v128.shuffle<i16>(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

export function highWords(a: v128, b: v128): v128 {
  return v128.shuffle<i16>(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

export function lowPairs(a: v128, b: v128): v128 {
  return v128.shuffle<i32>(a, b, 0, 4, 1, 5);
}

export function highPairs(a: v128, b: v128): v128 {
  return v128.shuffle<i32>(a, b, 2, 6, 3, 7);
}

export function lowHalves(a: v128, b: v128): v128 {
  return v128.shuffle<i64>(a, b, 0, 2);
}

export function highHalves(a: v128, b: v128): v128 {
  return v128.shuffle<i64>(a, b, 1, 3);
}

/** Four samples from each of two addresses. */
export function loadHalves(low: usize, high: usize): v128 {
  return lowHalves(v128.load64_zero(low), v128.load64_zero(high));
}

export function storeHalves(low: usize, high: usize, value: v128): void {
  v128.store64_lane(low, value, 0);
  v128.store64_lane(high, value, 1);
}

export function sumLanes(value: v128): i32 {
  const pairs = i32x4.add(value, v128.shuffle<i32>(value, value, 2, 3, 0, 1));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
}

export function clipSamples(value: v128, maximum: v128): v128 {
  return i16x8.min_s(i16x8.max_s(value, i16x8.splat(0)), maximum);
}

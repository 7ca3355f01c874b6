// A 4×4 group as vectors: a byte for each scan position, or 16 bits each in a low and a high half.

/** Each byte moves down by 1, 2, 4 or 8 lanes, towards the positions that are coded after it. */
export function down1(bytes: v128): v128 {
  return i8x16.shuffle(bytes, i8x16.splat(0), 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
}

export function down2(bytes: v128): v128 {
  return v128.shuffle<i16>(bytes, i8x16.splat(0), 1, 2, 3, 4, 5, 6, 7, 8);
}

export function down4(bytes: v128): v128 {
  return v128.shuffle<i32>(bytes, i8x16.splat(0), 1, 2, 3, 4);
}

export function down8(bytes: v128): v128 {
  return v128.shuffle<i64>(bytes, i8x16.splat(0), 1, 2);
}

/** For each byte, the sum of those above it. */
export function sumsAbove(bytes: v128): v128 {
  let sums = down1(bytes);
  sums = i8x16.add(sums, down1(sums));
  sums = i8x16.add(sums, down2(sums));
  sums = i8x16.add(sums, down4(sums));
  return i8x16.add(sums, down8(sums));
}

/** For each byte, the largest of those above it. */
export function peaksAbove(bytes: v128): v128 {
  let peaks = down1(bytes);
  peaks = i8x16.max_u(peaks, down1(peaks));
  peaks = i8x16.max_u(peaks, down2(peaks));
  peaks = i8x16.max_u(peaks, down4(peaks));
  return i8x16.max_u(peaks, down8(peaks));
}

/** For each 16-bit value, the sum of it and those above it. */
export function sumsFrom(values: v128): v128 {
  let sums = i16x8.add(values, down2(values));
  sums = i16x8.add(sums, down4(sums));
  return i16x8.add(sums, down8(sums));
}

export function leastOf(values: v128): i32 {
  let least = i16x8.min_s(values, down8(values));
  least = i16x8.min_s(least, down4(least));
  return i16x8.extract_lane_s(i16x8.min_s(least, down2(least)), 0);
}

/** Bit n is set where position n has the value. */
export function positionsOf(value: i32, low: v128, high: v128): i32 {
  const wanted = i16x8.splat(<i16>value);
  return i8x16.bitmask(i8x16.narrow_i16x8_s(i16x8.eq(low, wanted), i16x8.eq(high, wanted)));
}

/** All ones in the bytes of the positions below `end`. */
export function below(end: i32): v128 {
  return i8x16.lt_s(i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), i8x16.splat(<i8>end));
}

/** The low or the high half of a byte mask, at 16 bits. */
export function lowMask(mask: v128): v128 {
  return i16x8.extend_low_i8x16_s(mask);
}

export function highMask(mask: v128): v128 {
  return i16x8.extend_high_i8x16_s(mask);
}

export function isZero(bytes: v128): v128 {
  return i8x16.eq(bytes, i8x16.splat(0));
}

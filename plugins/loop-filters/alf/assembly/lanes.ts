import { highHalves, highPairs, lowHalves, lowPairs } from 'intralab/core/kernels/public';

/** How many rows a filter may look up and down without passing the virtual boundary. */
export function reachAt(y: i32, boundary: i32): i32 {
  return y < boundary ? boundary - 1 - y : y - boundary;
}

/** Lane i is the sum of the lanes of argument i. */
export function sumEach(a: v128, b: v128, c: v128, d: v128): v128 {
  const first = i32x4.add(lowPairs(a, b), highPairs(a, b));
  const second = i32x4.add(lowPairs(c, d), highPairs(c, d));
  return i32x4.add(lowHalves(first, second), highHalves(first, second));
}

/** Two differences, each clipped to ±`limit`, added. */
export function clippedSum(a: v128, b: v128, limit: v128): v128 {
  const least = i16x8.neg(limit);
  return i16x8.add(i16x8.max_s(i16x8.min_s(a, limit), least), i16x8.max_s(i16x8.min_s(b, limit), least));
}

/** The luma samples at the places of eight chroma samples. */
export function lumaAt(at: usize, shift: i32): v128 {
  return shift ? v128.shuffle<i16>(v128.load(at), v128.load(at, 16), 0, 2, 4, 6, 8, 10, 12, 14) : v128.load(at);
}

/** Without subsampling, the two rows below the boundary get no correction from luma. */
export function skipsCross(lumaY: i32, boundary: i32, shift: i32): bool {
  return shift === 0 && (lumaY === boundary || lumaY === boundary + 1);
}

/** The distance in bytes to what one of the cross filter's taps sees in luma. `taps` holds pairs of bytes, dx and dy. */
export function crossOffset(taps: usize, tap: i32, reach: i32, lumaStride: i32): i32 {
  const down = max(min<i32>(load<i8>(taps + 2 * tap, 1), reach), -reach);
  return (down * lumaStride + load<i8>(taps + 2 * tap)) << 1;
}

// Scores plain rays on a 4×4 block, where the general loops cost more than the arithmetic. All the samples that such a
// ray can read fit in one window of 16, and the ray's record says which two of them each predicted sample lies between.
import { hadamard4, lowHalves, sumLanes } from '../public';
import { rowArm } from './line';
import { LINE_ARM_BYTES, RAY_FAR_PLACES, RAY_FROM_LEFT, RAY_NEAR_PLACES, RAY_SLOPE } from './records';

/** For rays from above, then from the left: the window's low bytes, its high bytes, and the block to match. */
const WINDOWS = memory.data(128, 16);

function storeWindow(window: usize, main: usize, side: usize, target: usize): void {
  const first = v128.load(main);
  const second = lowHalves(v128.load(main, 16), v128.load(side, 2));
  const mask = i16x8.splat(255);
  v128.store(window, i8x16.narrow_i16x8_u(v128.and(first, mask), v128.and(second, mask)));
  v128.store(window, i8x16.narrow_i16x8_u(i16x8.shr_u(first, 8), i16x8.shr_u(second, 8)), 16);
  v128.store(window, v128.load(target), 32);
  v128.store(window, v128.load(target, 16), 48);
}

export function prepareWindows(line: usize, source: usize, transposedSource: usize): void {
  const row = rowArm(line, 0);
  storeWindow(WINDOWS, row, row + LINE_ARM_BYTES, source);
  storeWindow(WINDOWS + 64, row + LINE_ARM_BYTES, row, transposedSource);
}

function upperRows(low: v128, high: v128): v128 {
  return i8x16.shuffle(low, high, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

function lowerRows(low: v128, high: v128): v128 {
  return i8x16.shuffle(low, high, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

/** What is left of two rows of the target, whose rays end at `positions`, in 32nds. */
function residual(target: v128, near: v128, far: v128, positions: v128): v128 {
  const step = i16x8.mul(i16x8.sub(far, near), v128.and(positions, i16x8.splat(31)));
  return i16x8.sub(i16x8.sub(target, near), i16x8.shr_s(i16x8.add(step, i16x8.splat(16)), 5));
}

export function scoreSmall(ray: usize): i32 {
  const window = WINDOWS + (load<i32>(ray, RAY_FROM_LEFT) << 6);
  const nearLow = i8x16.swizzle(v128.load(window), v128.load(ray, RAY_NEAR_PLACES));
  const nearHigh = i8x16.swizzle(v128.load(window, 16), v128.load(ray, RAY_NEAR_PLACES));
  const farLow = i8x16.swizzle(v128.load(window), v128.load(ray, RAY_FAR_PLACES));
  const farHigh = i8x16.swizzle(v128.load(window, 16), v128.load(ray, RAY_FAR_PLACES));
  const slope = v128.load16_splat(ray, RAY_SLOPE);
  const positions = i16x8.mul(slope, i16x8(1, 1, 1, 1, 2, 2, 2, 2));
  const upper = inline.always(
    residual(v128.load(window, 32), upperRows(nearLow, nearHigh), upperRows(farLow, farHigh), positions),
  );
  const later = i16x8.add(positions, i16x8.shl(slope, 1));
  const lower = inline.always(
    residual(v128.load(window, 48), lowerRows(nearLow, nearHigh), lowerRows(farLow, farHigh), later),
  );
  return sumLanes(inline.always(hadamard4(upper, lower)));
}

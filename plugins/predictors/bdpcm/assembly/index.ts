import { sumLanes } from 'intralab/core/kernels/public';
import { scaleLevels } from '../../../shared/vvc-levels/assembly/scale';

export { staticEnd, staticStart } from 'intralab/core/kernels/public';
export { quantise } from './quantise';

/** Turns a block of differences into its residual, in place: they are summed along each line, saturated, and scaled. */
export function accumulate(values: usize, width: i32, height: i32, isVertical: bool, factor: i32, shift: i32): void {
  const back: usize = isVertical ? width << 1 : 2;
  for (let y = <i32>isVertical; y < height; y++) {
    for (let x = <i32>!isVertical; x < width; x++) {
      const at = values + ((y * width + x) << 1);
      store<i16>(at, max(min(<i32>load<i16>(at) + <i32>load<i16>(at - back), 32767), -32768));
    }
  }
  for (let at = values, end = at + 2 * width * height; at < end; at += 16) {
    v128.store(at, inline.always(scaleLevels(v128.load(at), factor, shift)));
  }
}

/** Adds the scores of four pairs of samples to four sums: twice their distance, and a toll unless they are equal. */
function addScores(sums: v128, a: v128, b: v128, toll: i32): v128 {
  const tolls = v128.and(i16x8.ne(a, b), i16x8.splat(<i16>toll));
  return i32x4.add(sums, i32x4.extend_low_i16x8_u(i16x8.add(i16x8.shl(i16x8.abs(i16x8.sub(a, b)), 1), tolls)));
}

/** The score of each sample with the one above it, summed. */
export function scoreDown(source: usize, above: usize, width: i32, height: i32, toll: i32): i32 {
  const row: usize = width << 1;
  let sums = i32x4.splat(0);
  for (let y = 0, at = source, before = above; y < height; y++, before = at, at += row) {
    for (let i: usize = 0; i < row; i += 8) {
      sums = addScores(sums, v128.load64_zero(at + i), v128.load64_zero(before + i), toll);
    }
  }
  return sumLanes(sums);
}

/** The same with the one to its left. The left column runs backwards from `left`. */
export function scoreAcross(source: usize, left: usize, width: i32, height: i32, toll: i32): i32 {
  const row: usize = width << 1;
  let sums = i32x4.splat(0);
  for (let y = 0, at = source; y < height; y++, at += row) {
    const first = v128.load64_zero(at);
    sums = addScores(sums, first, v128.load16_lane(left - 2 * y, i64x2.shl(first, 16), 0), toll);
    for (let i: usize = 8; i < row; i += 8) {
      sums = addScores(sums, v128.load64_zero(at + i), v128.load64_zero(at + i - 2), toll);
    }
  }
  return sumLanes(sums);
}

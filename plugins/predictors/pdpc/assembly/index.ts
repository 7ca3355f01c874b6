// The twins of `plain.ts`. `corner` is the address of a line's corner sample.
import { clipSamples } from 'intralab/core/kernels/public';
import { correctBothEdges, correctSide, weightAt } from '../../../shared/assembly/correction';

export { staticEnd, staticStart } from 'intralab/core/kernels/public';

/** The line's column, from the corner downwards. */
const COLUMN = memory.data(256, 16);

function turnColumn(corner: usize, count: i32): void {
  for (let i: usize = 0; i <= <usize>(count << 1); i += 16) {
    const upwards = v128.load(corner - i - 14);
    v128.store(i, v128.shuffle<i16>(upwards, upwards, 7, 6, 5, 4, 3, 2, 1, 0), COLUMN);
  }
}

export function towardsBoth(corner: usize, scale: i32, out: usize, width: i32, height: i32): void {
  turnColumn(corner, height);
  inline.always(correctBothEdges(corner + 2, COLUMN + 2, scale, out, width, height));
}

export function towardsLeft(
  corner: usize,
  inverse: i32,
  scale: i32,
  max: i32,
  out: usize,
  width: i32,
  height: i32,
): void {
  turnColumn(corner, 2 * height + 1);
  inline.always(correctSide(COLUMN, inverse, scale, i16x8.splat(<i16>max), out, width, height));
}

export function towardsAbove(
  corner: usize,
  inverse: i32,
  scale: i32,
  max: i32,
  out: usize,
  width: i32,
  height: i32,
): void {
  const maximum = i16x8.splat(<i16>max);
  for (let y = 0; y < min(height, 3 << scale); y++, out += width << 1) {
    const weight = i16x8.shl(v128.load16_splat(weightAt(scale, y)), 9);
    const from = corner + 2 + ((((y + 1) * inverse + 256) >> 9) << 1);
    for (let x: usize = 0; x < <usize>(width << 1); x += 8) {
      const value = v128.load64_zero(out + x);
      const change = i16x8.sub(v128.load64_zero(from + x), inverse ? value : v128.load16_splat(corner));
      v128.store64_lane(out + x, clipSamples(i16x8.add(value, i16x8.q15mulr_sat_s(change, weight)), maximum), 0);
    }
  }
}

// Position-dependent prediction combination (PDPC), H.266 8.4.5.2.15, for blocks whose sides are at least 4.
import { clipSamples, highPairs, loadHalves, lowPairs, lowWords, storeHalves } from 'intralab/core/kernels/public';

/** Sixteen weights for each scale, by the distance from the edge, in 64ths. */
// biome-ignore format: a table
const WEIGHTS = memory.data<i16>([
  32, 8, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
  32, 16, 8, 4, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
  32, 32, 16, 16, 8, 8, 4, 4, 2, 2, 1, 1, 0, 0, 0, 0,
], 16);

export function weightAt(scale: i32, distance: i32): usize {
  return WEIGHTS + (scale << 5) + (min(distance, 12) << 1);
}

/** Planar and DC: towards the sample left of the row and the one above the column. */
export function correctBothEdges(above: usize, left: usize, scale: i32, out: usize, width: i32, height: i32): void {
  const depth = 3 << scale;
  for (let y = 0; y < height; y++, out += width << 1) {
    const beside = v128.load16_splat(left + (y << 1));
    const aboveWeight = v128.load16_splat(weightAt(scale, y));
    const end = y < depth ? width : min(width, depth);
    for (let x = 0; x < end; x += 4) {
      const value = v128.load64_zero(out + (x << 1));
      const changes = lowWords(i16x8.sub(beside, value), i16x8.sub(v128.load64_zero(above + (x << 1)), value));
      const sum = i32x4.dot_i16x8_s(changes, lowWords(v128.load64_zero(weightAt(scale, x)), aboveWeight));
      const change = i32x4.shr_s(i32x4.add(sum, i32x4.splat(32)), 6);
      v128.store64_lane(out + (x << 1), i16x8.add(value, i16x8.narrow_i32x4_s(change, change)), 0);
    }
  }
}

/** Where the ray through row 0 of a column, followed backwards, meets the other arm. */
function behind(side: usize, column: i32, inverse: i32): usize {
  return side + 2 + ((((column + 1) * inverse + 256) >> 9) << 1);
}

/**
 * Rays from above, in tiles of 4×4. A slanted one is drawn towards the sample behind it on the arm `side`. A straight
 * one, whose `inverse` is 0, takes on that arm's change from the corner.
 */
export function correctSide(
  side: usize,
  inverse: i32,
  scale: i32,
  maximum: v128,
  out: usize,
  width: i32,
  height: i32,
): void {
  const row: usize = width << 1;
  const corner = v128.load16_splat(side);
  for (let x = 0; x < min(width, 3 << scale); x += 4) {
    const weights = i16x8.shl(v128.load64_splat(weightAt(scale, x)), 9);
    const first = behind(side, x, inverse);
    const second = behind(side, x + 1, inverse);
    const third = behind(side, x + 2, inverse);
    const fourth = behind(side, x + 3, inverse);
    let at = out + (x << 1);
    for (let y: usize = 0; y < <usize>(height << 1); y += 8, at += row << 2) {
      const near = lowWords(v128.load64_zero(first + y), v128.load64_zero(second + y));
      const far = lowWords(v128.load64_zero(third + y), v128.load64_zero(fourth + y));
      let upper = loadHalves(at, at + row);
      let lower = loadHalves(at + 2 * row, at + 3 * row);
      if (inverse) {
        upper = i16x8.add(upper, i16x8.q15mulr_sat_s(i16x8.sub(lowPairs(near, far), upper), weights));
        lower = i16x8.add(lower, i16x8.q15mulr_sat_s(i16x8.sub(highPairs(near, far), lower), weights));
      } else {
        upper = clipSamples(
          i16x8.add(upper, i16x8.q15mulr_sat_s(i16x8.sub(lowPairs(near, far), corner), weights)),
          maximum,
        );
        lower = clipSamples(
          i16x8.add(lower, i16x8.q15mulr_sat_s(i16x8.sub(highPairs(near, far), corner), weights)),
          maximum,
        );
      }
      storeHalves(at, at + row, upper);
      storeHalves(at + 2 * row, at + 3 * row, lower);
    }
  }
}

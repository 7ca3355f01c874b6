// Quick measures by which the search decides what is worth a trial.
import { loadHalves, sumLanes } from '../public';

/** Σ|a − b| ÷ Σ|c|, over `count` values each. The latter is taken as at least 1. */
export function absoluteRatio(a: usize, b: usize, c: usize, count: i32): f64 {
  let differences = i32x4.splat(0);
  let values = i32x4.splat(0);
  for (let i: usize = 0; i < <usize>(count << 1); i += 16) {
    const difference = i16x8.sub(v128.load(a + i), v128.load(b + i));
    differences = i32x4.add(differences, i32x4.extadd_pairwise_i16x8_u(i16x8.abs(difference)));
    values = i32x4.add(values, i32x4.extadd_pairwise_i16x8_u(i16x8.abs(v128.load(c + i))));
  }
  return <f64>sumLanes(differences) / <f64>max(sumLanes(values), 1);
}

/** The squared error of an area from its mean. Its width is a multiple of 4, and its height one of 2. */
function energyOf(samples: usize, row: usize, width: i32, height: i32): f64 {
  let sums = i32x4.splat(0);
  let squares = i32x4.splat(0);
  for (let y = 0; y < height; y += 2, samples += row << 1) {
    for (let x: usize = 0; x < <usize>(width << 1); x += 8) {
      const values = loadHalves(samples + x, samples + x + row);
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_s(values));
      squares = i32x4.add(squares, i32x4.dot_i16x8_s(values, values));
    }
  }
  const sum = <f64>sumLanes(sums);
  return <f64>(<u32>sumLanes(squares)) - (sum * sum) / <f64>(width * height);
}

/** The largest such energy of a block's four quarters over the least, each with `floor` added. Sides are from 8. */
export function unevenness(samples: usize, stride: i32, width: i32, height: i32, floor: f64): f64 {
  let least = f64x2.splat(Infinity);
  let most = f64x2.splat(0);
  for (let quarter = 0; quarter < 4; quarter++) {
    const corner = samples + (quarter & 1) * width + (quarter >> 1) * height * stride;
    const energy = f64x2.splat(inline.always(energyOf(corner, stride << 1, width >> 1, height >> 1)));
    least = f64x2.pmin(least, energy);
    most = f64x2.pmax(most, energy);
  }
  return (f64x2.extract_lane(most, 0) + floor) / (f64x2.extract_lane(least, 0) + floor);
}

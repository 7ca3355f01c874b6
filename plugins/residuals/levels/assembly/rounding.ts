// From coefficients to rounded magnitudes, and what it costs in distortion to move those by one.
import { loadHalves } from 'intralab/core/kernels/public';
import { groupAddress } from './groups';
import {
  MOST_WEIGHT,
  PARTS,
  SCAN_GROUPS,
  SCAN_WIDTH,
  STEP_DEAD_ZONE,
  STEP_MULTIPLIER,
  STEP_ROUNDING,
  STEP_SHIFT,
  STEP_WEIGHT,
} from './records';

/** Zeroes all levels. Returns a bit for each group that has a coefficient past the dead zone. */
export function findGroups(levels: usize, coefficients: usize, scan: usize, step: usize): u64 {
  const row: usize = load<i32>(scan, SCAN_WIDTH) << 1;
  const deadZone = v128.load16_splat(step, STEP_DEAD_ZONE);
  let groups: u64 = 0;
  for (let group = load<i32>(scan, SCAN_GROUPS) - 1; group >= 0; group--) {
    const from = groupAddress(coefficients, scan, group);
    const upper = i16x8.abs(loadHalves(from, from + row));
    const lower = i16x8.abs(loadHalves(from + 2 * row, from + 3 * row));
    groups = (groups << 1) | <u64>v128.any_true(i16x8.sub_sat_u(i16x8.max_u(upper, lower), deadZone));
    clearGroup(levels + (group << 5));
  }
  return groups;
}

export function clearGroup(levels: usize): void {
  v128.store(levels, i16x8.splat(0));
  v128.store(levels, i16x8.splat(0), 16);
}

export function roundLevels(coefficients: v128, step: usize): v128 {
  const magnitudes = i16x8.abs(coefficients);
  const multiplier = v128.load16_splat(step, STEP_MULTIPLIER);
  const rounding = v128.load32_splat(step, STEP_ROUNDING);
  const shift = load<i32>(step, STEP_SHIFT);
  return i16x8.narrow_i32x4_s(
    i32x4.shr_u(i32x4.add(i32x4.extmul_low_i16x8_u(magnitudes, multiplier), rounding), shift),
    i32x4.shr_u(i32x4.add(i32x4.extmul_high_i16x8_u(magnitudes, multiplier), rounding), shift),
  );
}

/** The cost of a squared error of one level, in 32nds of a bit. */
export function weightOf(step: usize): v128 {
  return i16x8.splat(<i16>min(<i32>(load<f64>(step, STEP_WEIGHT) * PARTS + 0.5), MOST_WEIGHT));
}

/**
 * 2 × weight × how far each coefficient lies above its level. A level lower adds the weight plus this to the
 * distortion, and a level higher adds the weight less this.
 */
export function slopesOf(coefficients: v128, levels: v128, step: usize, weight: v128): v128 {
  const magnitudes = i16x8.abs(coefficients);
  const multiplier = v128.load16_splat(step, STEP_MULTIPLIER);
  const shift = load<i32>(step, STEP_SHIFT) - 8;
  const low = i32x4.shr_u(i32x4.extmul_low_i16x8_u(magnitudes, multiplier), shift);
  const high = i32x4.shr_u(i32x4.extmul_high_i16x8_u(magnitudes, multiplier), shift);
  const errors = i16x8.narrow_i32x4_s(
    i32x4.sub(low, i32x4.shl(i32x4.extend_low_i16x8_u(levels), 8)),
    i32x4.sub(high, i32x4.shl(i32x4.extend_high_i16x8_u(levels), 8)),
  );
  // An error is in 256ths of a level, and never as low as −2 levels.
  return i16x8.q15mulr_sat_s(i16x8.shl(i16x8.min_s(errors, i16x8.splat(511)), 6), i16x8.shl(weight, 2));
}

export function withSigns(magnitudes: v128, coefficients: v128): v128 {
  const signs = i16x8.shr_s(coefficients, 15);
  return i16x8.sub(v128.xor(magnitudes, signs), signs);
}

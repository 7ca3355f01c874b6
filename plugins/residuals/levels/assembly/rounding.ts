// The first and the last step of quantising: from coefficients to rounded magnitudes, and from those to signed levels.
import { loadHalves } from 'intralab/core/kernels/public';
import { groupAddress, pick } from './groups';
import {
  SCAN_GROUPS,
  SCAN_SHUFFLES,
  SCAN_WIDTH,
  STEP_DEAD_ZONE,
  STEP_MULTIPLIER,
  STEP_ROUNDING,
  STEP_SHIFT,
} from './records';

/** The coefficients in scan order, for each group that has a rounded level. */
export const SCANNED = memory.data(2048, 16);

function roundLevels(values: v128, step: usize): v128 {
  const magnitudes = i16x8.abs(values);
  const multiplier = v128.load16_splat(step, STEP_MULTIPLIER);
  const rounding = v128.load32_splat(step, STEP_ROUNDING);
  const shift = load<i32>(step, STEP_SHIFT);
  return i16x8.narrow_i32x4_s(
    i32x4.shr_u(i32x4.add(i32x4.extmul_low_i16x8_u(magnitudes, multiplier), rounding), shift),
    i32x4.shr_u(i32x4.add(i32x4.extmul_high_i16x8_u(magnitudes, multiplier), rounding), shift),
  );
}

/** Fills `levels` with rounded magnitudes and SCANNED with their coefficients; returns the last group with any. */
export function roundAll(levels: usize, coefficients: usize, scan: usize, step: usize): i32 {
  const row: usize = load<i32>(scan, SCAN_WIDTH) << 1;
  const deadZone = v128.load16_splat(step, STEP_DEAD_ZONE);
  let lastGroup = -1;
  for (let group = 0; group < load<i32>(scan, SCAN_GROUPS); group++) {
    const from = groupAddress(coefficients, scan, group);
    const upper = loadHalves(from, from + row);
    const lower = loadHalves(from + 2 * row, from + 3 * row);
    const offset: usize = group << 5;
    const peaks = i16x8.sub_sat_u(i16x8.max_u(i16x8.abs(upper), i16x8.abs(lower)), deadZone);
    if (v128.any_true(peaks)) {
      const first = pick(upper, lower, scan + SCAN_SHUFFLES);
      const second = pick(upper, lower, scan + SCAN_SHUFFLES + 32);
      v128.store(offset, first, SCANNED);
      v128.store(offset, second, SCANNED + 16);
      v128.store(levels + offset, inline.always(roundLevels(first, step)));
      v128.store(levels + offset, inline.always(roundLevels(second, step)), 16);
      lastGroup = group;
    } else {
      v128.store(levels + offset, peaks);
      v128.store(levels + offset, peaks, 16);
    }
  }
  return lastGroup;
}

/** Zeroes the levels from `count` on and gives the others their coefficients' signs. */
export function finishLevels(levels: usize, count: i32, lastGroup: i32): void {
  const counts = i16x8.splat(<i16>count);
  let positions = i16x8(0, 1, 2, 3, 4, 5, 6, 7);
  for (let i: usize = 0; i < <usize>((lastGroup + 1) << 5); i += 16) {
    const kept = v128.and(v128.load(levels + i), i16x8.lt_s(positions, counts));
    const signs = i16x8.shr_s(v128.load(i, SCANNED), 15);
    v128.store(levels + i, i16x8.sub(v128.xor(kept, signs), signs));
    positions = i16x8.add(positions, i16x8.splat(8));
  }
}

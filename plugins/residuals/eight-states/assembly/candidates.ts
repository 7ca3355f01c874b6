// A coefficient's candidates are zero and four neighbouring multiples of the half step: an even and an odd magnitude for
// each quantiser. The tables have 32 bits for each position in a group. The low half is for the first quantiser, and the
// high half for the second. So one splat gives each of the eight states its own.
import { remainderBits, riceOf } from '../../../shared/vvc-levels/assembly/bins';
import { MOST_EXACT, PARTS } from '../../../shared/vvc-levels/assembly/records';
import { SCANNED } from '../../../shared/vvc-levels/assembly/scan';
import { setCell, templateAt } from '../../../shared/vvc-levels/assembly/templates';
import { FINE, MOST_COST, WEIGHT_PARTS } from './records';

/** The even candidates' tables, and then the odd ones'. */
export const EVEN = memory.data(2 * 192, 16);
export const ODD = EVEN + 192;
/** The cost of the error and the sign. */
export const COSTS = 0;
/** The swizzle that finds the rate of the magnitude's flags, once the activity is added. */
export const ENTRIES = 64;
/** The low byte is the share of a template. The next three bits are 1 more than the distance from the lowest multiple. */
export const TAGS = 128;

/** The cost of a zero, in 32 bits; and the same of all the coefficients before it. */
export const ZERO_COSTS = memory.data(64, 16);
export const PASSED = memory.data(64, 16);
const ZERO_PARTS = memory.data(64, 16);
/** By scan position, in 32 bits: the lowest multiple. */
export const LOWESTS = memory.data(4096 + 64, 16);

function inBothHalves(values: v128): v128 {
  return i8x16.shuffle(values, values, 0, 1, 0, 1, 4, 5, 4, 5, 8, 9, 8, 9, 12, 13, 12, 13);
}

/** `residues` has each quantiser's multiple, modulo 4. `excess` is the coefficient less the lowest multiple. */
function describe(table: usize, residues: i32, lowest: v128, excess: v128, weight: v128): void {
  const one = i16x8.splat(1);
  const rise = v128.and(i16x8.sub(i32x4.splat(residues), lowest), i16x8.splat(3));
  const error = i16x8.shl(i16x8.sub(i16x8.shl(rise, 8), excess), 4);
  const cost = i16x8.q15mulr_sat_s(i16x8.q15mulr_sat_s(error, error), weight);
  const magnitude = i16x8.avgr_u(lowest, rise);
  const flagged = i16x8.min_s(magnitude, i16x8.add(v128.and(magnitude, one), i16x8.splat(4)));
  const entry = i8x16.swizzle(i8x16(-128, 0, 0, 5, 5, 10, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0), flagged);
  v128.store(table, i16x8.add(cost, i16x8.splat(<i16>PARTS)), COSTS);
  v128.store(table, entry, ENTRIES);
  v128.store(table, i16x8.add(i16x8.add(i16x8.shl(rise, 8), flagged), i16x8.splat(256 + 31)), TAGS);
}

/** Fills the tables. `passed` is the cost of the coefficients before the group as zeros; returns that with its own. */
export function measureGroup(first: i32, top: i32, fineness: f32, weight: i32, passed: f64): f64 {
  const zeroWeight = f32x4.splat(<f32>weight * (<f32>PARTS / <f32>(WEIGHT_PARTS * FINE * FINE)));
  const weights = i16x8.splat(<i16>weight);
  for (let i: usize = 0; i <= <usize>(top << 2); i += 16) {
    const magnitudes = f32x4.convert_i32x4_s(i32x4.abs(v128.load16x4_s((first << 1) + (i >> 1), SCANNED)));
    const fine = f32x4.nearest(
      f32x4.pmin(f32x4.mul(magnitudes, f32x4.splat(fineness)), f32x4.splat(<f32>(MOST_EXACT * FINE))),
    );
    const zero = f32x4.nearest(f32x4.mul(f32x4.mul(fine, fine), zeroWeight));
    const exact = i32x4.trunc_sat_f32x4_s(fine);
    const lowest = i32x4.max_s(i32x4.shr_s(i32x4.sub(exact, i32x4.splat((3 * FINE) / 2)), 8), i32x4.splat(1));
    const excess = inBothHalves(i32x4.sub(exact, i32x4.shl(lowest, 8)));
    v128.store(i, zero, ZERO_PARTS);
    v128.store(i, i32x4.trunc_sat_f32x4_s(f32x4.pmin(zero, f32x4.splat(<f32>MOST_COST))), ZERO_COSTS);
    v128.store((first << 2) + i, lowest, LOWESTS);
    inline.always(describe(EVEN + i, 0x30000, inBothHalves(lowest), excess, weights));
    inline.always(describe(ODD + i, 0x10002, inBothHalves(lowest), excess, weights));
  }
  for (let n = top; n >= 0; n--) {
    store<i32>(n << 2, <i32>min(passed, <f64>(1 << 30)), PASSED);
    passed += load<f32>(n << 2, ZERO_PARTS);
  }
  return passed;
}

/**
 * Adds the remainders to the costs of a position with large candidates. All paths get one Rice parameter, for which the
 * large coefficients of this group count as if they were rounded.
 */
export function addRemainders(n: i32, lowest: i32, cell: usize): void {
  const rice = riceOf((inline.always(templateAt(cell)) >> 8) - 20);
  for (let multiple = max(lowest, 7); multiple < lowest + 4; multiple++) {
    const magnitude = (multiple + 1) >> 1;
    const at = select(ODD, EVEN, magnitude & 1) + (n << 2) + ((multiple & 1) << 1);
    store<i16>(at, load<i16>(at, COSTS) + PARTS * inline.always(remainderBits((magnitude - 4) >> 1, rice)), COSTS);
  }
  inline.always(setCell(cell, (lowest + 2) >> 1));
}

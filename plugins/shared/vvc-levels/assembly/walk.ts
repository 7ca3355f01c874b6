// The trellis's steps through one group. Each state keeps the cheapest of the paths that reach it: by a zero or an even
// magnitude from one state, by an odd magnitude from another, or by making this the block's last level.
import { EVEN_ENTRIES, GROUP_RECORDS, MULTIPLES, ODD_ENTRIES, REMAINDER_BITS, TRAITS, WHOLE_BITS } from './candidates';
import { COSTS, STEPS, TAKEN, TALLIES, UNREACHED } from './paths';
import { lastRate, magnitudeRates, significanceRates } from './rates';
import { PLACE_MAGNITUDE, PLACE_SIGNIFICANCE, SCAN_BUDGET, SCAN_READERS } from './records';
import { lastMagnitudeContext, placeAt } from './scan';
import * as vector from './vectors';

/** By position in the group: the coefficient's magnitude in half steps, and the cost of making it zero. */
export const EXACTS = memory.data(64, 16);
export const ZERO_COSTS = memory.data(64, 16);
/** By position in the group, a float: the cost of all the coefficients before it, were they left without levels. */
export const PASSED = memory.data(64, 16);
/** By scan position: the lowest candidate. */
export const LOWESTS = memory.data(4096 + 64, 16);

/** From floats in parts of a bit, up to 2^22. */
export function toCosts(parts: v128): v128 {
  return i32x4.shl(f32x4.add(parts, v128.load(vector.ROUNDERS)), 8);
}

/** A byte from a table for each lane, as a cost. The indices lie in each lane's second byte, with 128 in the others. */
function lookUp(table: usize, indices: v128): v128 {
  return i8x16.swizzle(v128.load(table), indices);
}

/** The same for a table of whole bits. */
function lookUpBits(table: v128, rices: v128, offsets: usize): v128 {
  return i32x4.shl(i8x16.swizzle(table, v128.or(rices, v128.load(offsets))), 5);
}

/** How many of three thresholds each lane's sum has passed, in its second byte. */
function ricesOf(sums: v128, base: i32): v128 {
  const passed = i32x4.add(i32x4.gt_s(sums, i32x4.splat(base + 6)), i32x4.gt_s(sums, i32x4.splat(base + 13)));
  return i32x4.shl(i32x4.neg(i32x4.add(passed, i32x4.gt_s(sums, i32x4.splat(base + 27)))), 8);
}

/** Whether any candidate up to `top` has a remainder. */
function hasLargeCandidates(first: i32, top: i32): bool {
  let lowests = i32x4.splat(0);
  for (let n = 0; n <= top; n += 4) lowests = v128.or(lowests, v128.load((first + n) << 2, LOWESTS));
  return v128.any_true(i32x4.shr_u(lowests, 2));
}

/** Moves a window of eight bytes a lane, held in two vectors, on by one position. */
function slide(near: v128, far: v128): v128 {
  return v128.or(i32x4.shr_u(near, 8), i32x4.shl(far, 24));
}

/**
 * The tagged costs of making this the block's last level: candidates 0 and 2 lead from state 0 to states 0 and 2.
 * `before` holds the rate of its position, and the error of the coefficients that it leaves out.
 */
function beginningCosts(candidates: usize, signedParts: v128, before: f32, rates: usize): v128 {
  const parts = f32x4.add(f32x4.add(signedParts, v128.load(vector.BEGINNING_BARS)), f32x4.splat(before));
  const even = lookUp(rates + 16, v128.load(candidates, EVEN_ENTRIES));
  const odd = lookUp(rates, v128.load(candidates, ODD_ENTRIES));
  const flags = i32x4.shl(v128.shuffle<i32>(even, odd, 0, 1, 4, 5), 1);
  const remainders = i32x4.shl(v128.and(v128.load(candidates, REMAINDER_BITS), v128.load(vector.LOW_BYTES)), 13);
  const errors = toCosts(f32x4.pmin(parts, v128.load(vector.UNREACHED_PARTS)));
  return v128.or(i32x4.add(errors, i32x4.add(flags, remainders)), v128.load(vector.BEGINNING_TAGS));
}

/**
 * Walks from position `top` of a group down to its first. `outer` is from `outerTemplates`, and `weight` is the cost of
 * a squared half step.
 */
export function walkGroup(
  scan: usize,
  model: usize,
  first: i32,
  top: i32,
  outer: usize,
  weight: f32,
  mayBegin: bool,
): void {
  const weights = f32x4.splat(weight);
  const mostBins = i32x4.splat(((load<i32>(scan, SCAN_BUDGET) - 4) << 16) | 0xffff);
  const lastRates = magnitudeRates(model, lastMagnitudeContext(scan));
  const places = placeAt(scan, first);
  const lowByte = i8x16(0, 0, 0, 0, 4, 4, 4, 4, 8, 8, 8, 8, 12, 12, 12, 12);
  let costs = v128.load(COSTS);
  let tallies = v128.load(TALLIES);
  const mayPassBudget = v128.any_true(i32x4.gt_s(i32x4.add(tallies, i32x4.splat(top << 18)), mostBins));
  const needsSums = mayPassBudget || hasLargeCandidates(first, top);
  const owedAt = first > 0 ? 0 : -1;
  // A template reaches at most eight positions back within a group. So each path carries the templates of the next
  // eight positions, a byte each: the shares, and apart from them the sums of the magnitudes.
  const entering = v128.load64_zero(outer + (top << 3));
  let nearShares = i8x16.swizzle(entering, i32x4(0x80808000, 0x80808001, 0x80808002, 0x80808003));
  let nearSums = i8x16.swizzle(entering, i32x4(0x80808004, 0x80808005, 0x80808006, 0x80808007));
  let farShares = i32x4.splat(0);
  let farSums = i32x4.splat(0);

  for (let n = top; n >= 0; n--) {
    const place = places + (n << 2);
    const candidates = load<usize>(n << 2, GROUP_RECORDS);
    const errors = f32x4.sub(v128.load(candidates, MULTIPLES), v128.load32_splat(n << 2, EXACTS));
    const signedParts = f32x4.add(f32x4.mul(f32x4.mul(errors, errors), weights), v128.load(vector.SIGN_PARTS));
    const distortions = v128.or(toCosts(signedParts), v128.load(vector.CANDIDATE_TAGS));

    // By state: the rates of a zero, and of the even and the odd candidate, in the contexts of that state's path.
    const excess = v128.and(i32x4.shl(nearShares, 8), v128.load(vector.EXCESS_BITS));
    const nonZero = v128.and(i32x4.shl(nearShares, 3), v128.load(vector.COUNT_BITS));
    const activity = i8x16.min_u(i8x16.avgr_u(excess, nonZero), v128.load(vector.MOST_SIGNIFICANCE));
    const significance = v128.or(activity, v128.load(vector.SIGNIFICANCE_SETS));
    const significances = significanceRates(model, load<u8>(place, PLACE_SIGNIFICANCE));
    const magnitudes = magnitudeRates(model, load<u8>(place, PLACE_MAGNITUDE));
    const magnitude = i8x16.min_u(excess, v128.load(vector.MOST_MAGNITUDE));
    const evenEntries = v128.load(candidates, EVEN_ENTRIES);
    const oddEntries = v128.load(candidates, ODD_ENTRIES);
    let zero = lookUp(significances, significance);
    let present = lookUp(significances + 16, significance);
    let zeroCosts = v128.load32_splat(n << 2, ZERO_COSTS);
    let spent = i32x4.add(tallies, v128.load(vector.ONE_BIN));
    if (n === owedAt) {
      // A path with no level in the group must have one here, and sends no flag for it.
      const isOwed = i32x4.eq(v128.and(tallies, i32x4.splat(0xff00)), i32x4.splat(0));
      present = v128.andnot(present, isOwed);
      zeroCosts = v128.bitselect(i32x4.splat(UNREACHED >> 1), zeroCosts, isOwed);
      spent = v128.bitselect(tallies, spent, isOwed);
    }
    let even = i32x4.add(present, i32x4.shl(lookUp(magnitudes + 16, i8x16.add(magnitude, evenEntries)), 1));
    let odd = i32x4.add(present, i32x4.shl(lookUp(magnitudes, i8x16.add(magnitude, oddEntries)), 1));

    if (load<i32>((first + n) << 2, LOWESTS) > 3) {
      const rices = inline.always(ricesOf(v128.and(nearSums, v128.load(vector.LOW_BYTES)), 20));
      const bits = v128.load(candidates, REMAINDER_BITS);
      even = i32x4.add(even, inline.always(lookUpBits(bits, rices, vector.EVEN_CANDIDATES)));
      odd = i32x4.add(odd, inline.always(lookUpBits(bits, rices, vector.ODD_CANDIDATES)));
    }
    if (mayPassBudget && v128.any_true(i32x4.gt_s(tallies, mostBins))) {
      const isPastBudget = i32x4.gt_s(tallies, mostBins);
      const rices = inline.always(ricesOf(v128.and(nearSums, v128.load(vector.LOW_BYTES)), 0));
      const bits = v128.load(candidates, WHOLE_BITS);
      const zeroBits = v128.load(vector.WHOLE_ZERO_BITS);
      even = v128.bitselect(inline.always(lookUpBits(bits, rices, vector.EVEN_CANDIDATES)), even, isPastBudget);
      odd = v128.bitselect(inline.always(lookUpBits(bits, rices, vector.ODD_CANDIDATES)), odd, isPastBudget);
      zero = v128.bitselect(inline.always(lookUpBits(zeroBits, rices, vector.EVEN_CANDIDATES)), zero, isPastBudget);
    }

    // An even magnitude leads from states 0 to 3 to 0, 2, 1 and 3, and an odd one to 2, 0, 3 and 1.
    const from = v128.or(costs, v128.load(vector.STATE_TAGS));
    zero = i32x4.add(zero, i32x4.add(from, v128.or(zeroCosts, v128.load(vector.ZERO_TAGS))));
    even = i32x4.add(even, i32x4.add(from, v128.shuffle<i32>(distortions, distortions, 0, 0, 3, 3)));
    odd = i32x4.add(odd, i32x4.add(from, v128.shuffle<i32>(distortions, distortions, 2, 2, 1, 1)));
    even = i32x4.min_s(even, zero);
    odd = v128.shuffle<i32>(odd, odd, 1, 3, 0, 2);
    if (mayBegin) {
      const before = load<f32>(n << 2, PASSED) + <f32>inline.always(lastRate(place));
      odd = i32x4.min_s(odd, inline.always(beginningCosts(candidates, signedParts, before, lastRates)));
    }
    const best = i32x4.min_s(v128.shuffle<i32>(even, even, 0, 2, 1, 3), odd);

    // The winners' tags say where each state came from, and by which candidate.
    const tags = i8x16.swizzle(best, lowByte);
    const step = v128.or(v128.and(tags, v128.load(vector.STATE_BITS)), v128.load(vector.LANE_BYTES));
    const candidate = v128.and(tags, v128.load(vector.CANDIDATE_BITS));
    const traits = v128.load(candidates, TRAITS);
    const taken = i8x16.swizzle(traits, v128.or(candidate, v128.load(vector.TRAIT_BYTES)));
    v128.store((first + n) << 4, step, STEPS);
    v128.store((first + n) << 4, taken, TAKEN);
    costs = v128.andnot(best, v128.load(vector.LOW_BYTES));

    // The templates and tallies follow their paths to the new states, and take in the levels just chosen.
    const next = v128.load64_zero(outer + (n << 3) - 8);
    const origins = v128.xor(v128.and(tallies, v128.load(vector.LOW_BYTES)), v128.load(vector.TOP_BITS));
    const nearReaders = v128.load32_splat(scan + (n << 3), SCAN_READERS);
    const farReaders = v128.load32_splat(scan + (n << 3), SCAN_READERS + 4);
    const shares = i8x16.swizzle(traits, candidate);
    nearShares = i8x16.add(slide(nearShares, farShares), i8x16.swizzle(next, origins));
    nearShares = i8x16.add(i8x16.swizzle(nearShares, step), v128.and(shares, nearReaders));
    farShares = i8x16.add(i8x16.swizzle(i32x4.shr_u(farShares, 8), step), v128.and(shares, farReaders));
    if (needsSums) {
      const sums = i8x16.swizzle(taken, i8x16(1, 1, 1, 1, 5, 5, 5, 5, 9, 9, 9, 9, 13, 13, 13, 13));
      nearSums = i8x16.add(slide(nearSums, farSums), i8x16.swizzle(i64x2.shr_u(next, 32), origins));
      nearSums = i8x16.add(i8x16.swizzle(nearSums, step), v128.and(sums, nearReaders));
      farSums = i8x16.add(i8x16.swizzle(i32x4.shr_u(farSums, 8), step), v128.and(sums, farReaders));
    }
    const bins = i8x16.swizzle(taken, i8x16(-1, 2, 2, -1, -1, 6, 6, -1, -1, 10, 10, -1, -1, 14, 14, -1));
    tallies = i32x4.add(i8x16.swizzle(spent, step), bins);
  }
  v128.store(COSTS, costs);
  v128.store(TALLIES, tallies);
}

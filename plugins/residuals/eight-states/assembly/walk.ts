// The trellis's steps through one group, with a state in each 16-bit lane. A state keeps the cheapest path that reaches it:
// by a zero or an even magnitude from one state, by an odd magnitude from another, or by the block's last level.
import { lastRate, magnitudeRates, significanceRates } from '../../../shared/vvc-levels/assembly/rates';
import { PLACE_MAGNITUDE, PLACE_SIGNIFICANCE, SCAN_READERS } from '../../../shared/vvc-levels/assembly/records';
import { lastMagnitudeContext, placeAt } from '../../../shared/vvc-levels/assembly/scan';
import { COSTS, ENTRIES, EVEN, ODD, PASSED, TAGS, ZERO_COSTS } from './candidates';
import { FEEDBACK, MOST_COST, PARITY_FEED, SIGNIFICANCE_SETS } from './records';

/** The cost of each state's path, less a base that all share. */
export const PATHS = memory.data(16, 16);
/** By scan position, a vector: the tag of the candidate that led to each state. It is negative for a last level. */
export const TAKEN = memory.data(1024 * 16, 16);
/** By position in the group, in 16 bits: the part of its template that lies in other groups. */
export const OUTER = memory.data(32, 16);
/** Two swizzles, for an even magnitude and an odd one, that lead from each state to the one before. */
export const SOURCES = memory.data(32, 16);

// Constants lie in memory, because the engine builds a vector literal anew at each use.
const SETS = memory.data(16, 16);
const FIRST_LANE_ONLY = memory.data<i16>([0, -1, -1, -1, -1, -1, -1, -1], 16);
const LOW_BYTES = memory.data<u8>([0, 0, 2, 2, 4, 4, 6, 6, 8, 8, 10, 10, 12, 12, 14, 14], 16);
const SPLATS = memory.data<u16>([3, 4, 7, 31, 0x8000], 16);

for (let state = 0; state < 8; state++) {
  const next = (state >> 1) ^ (FEEDBACK * (state & 1));
  store<u16>(next << 1, 0x202 * state + 0x100, SOURCES);
  store<u16>((next ^ PARITY_FEED) << 1, 0x202 * state + 0x100, SOURCES + 16);
  store<u16>(state << 1, 0x8000 + 4 * ((SIGNIFICANCE_SETS >> (state << 1)) & 3), SETS);
}

/** The least lane, in all lanes. */
export function least(costs: v128): v128 {
  const fours = i16x8.min_s(costs, v128.shuffle<i32>(costs, costs, 2, 3, 0, 1));
  const twos = i16x8.min_s(fours, v128.shuffle<i32>(fours, fours, 1, 0, 3, 2));
  return i16x8.min_s(twos, v128.shuffle<i16>(twos, twos, 1, 0, 3, 2, 5, 4, 7, 6));
}

export function asCosts(cost: i32): v128 {
  return i16x8.splat(<i16>max(min(cost, MOST_COST), -MOST_COST));
}

/** A candidate's cost without its significance. `rates` is a table of halved rates. */
function levelCosts(candidate: usize, rates: usize, activity: v128): v128 {
  const flags = i8x16.swizzle(v128.load(rates), i16x8.add(v128.load32_splat(candidate, ENTRIES), activity));
  return i16x8.add(i16x8.add(flags, flags), v128.load32_splat(candidate, COSTS));
}

/** Takes two of each path's coming templates one position on, along the step, and adds the level just chosen. */
function advance(near: v128, far: v128, step: v128, shares: v128, readers: usize): v128 {
  const slid = v128.or(i16x8.shr_u(near, 8), i16x8.shl(far, 8));
  return i8x16.add(i8x16.swizzle(slid, step), v128.and(shares, v128.load16_splat(readers, SCAN_READERS)));
}

/** Walks from position `top` of a group down to its first. Returns the new base of the costs. */
export function walkGroup(scan: usize, model: usize, first: i32, top: i32, base: i32, mayBegin: bool): i32 {
  const lastRates = magnitudeRates(model, lastMagnitudeContext(scan));
  const places = placeAt(scan, first);
  const none = i16x8.splat(0);
  let costs = v128.load(PATHS);
  // A template reaches at most eight positions back within a group. So each path carries those of the next eight.
  let templates0 = none;
  let templates2 = none;
  let templates4 = none;
  let templates6 = none;
  // A path that began in this group has no levels in the others.
  let isOlder = i16x8.splat(255);

  for (let n = top; n >= 0; n--) {
    const place = places + (n << 2);
    const evens = EVEN + (n << 2);
    const odds = ODD + (n << 2);
    const template = i8x16.add(templates0, v128.and(v128.load16_splat(n << 1, OUTER), isOlder));
    const excess = v128.and(template, v128.load16_splat(SPLATS, 6));
    const nonZero = v128.and(i16x8.shr_u(template, 5), v128.load16_splat(SPLATS, 4));
    const significance = v128.or(
      i16x8.min_s(i16x8.avgr_u(excess, nonZero), v128.load16_splat(SPLATS)),
      v128.load(SETS),
    );
    const activity = i16x8.min_s(excess, v128.load16_splat(SPLATS, 2));
    const significances = significanceRates(model, load<u8>(place, PLACE_SIGNIFICANCE));
    const magnitudes = magnitudeRates(model, load<u8>(place, PLACE_MAGNITUDE));
    const absent = i16x8.add_sat_s(costs, i8x16.swizzle(v128.load(significances), significance));
    const present = i16x8.add_sat_s(costs, i8x16.swizzle(v128.load(significances, 16), significance));
    const zero = i16x8.add_sat_s(absent, v128.load16_splat(n << 2, ZERO_COSTS));
    let even = i16x8.add_sat_s(present, inline.always(levelCosts(evens, magnitudes + 16, activity)));
    let odd = i16x8.add_sat_s(present, inline.always(levelCosts(odds, magnitudes, activity)));
    let evenTags = v128.and(v128.load32_splat(evens, TAGS), i16x8.gt_s(zero, even));
    let oddTags = v128.load32_splat(odds, TAGS);
    even = i16x8.min_s(even, zero);

    if (mayBegin) {
      // The last level is coded in state 0.
      const cost = load<i32>(n << 2, PASSED) + inline.always(lastRate(place)) - base;
      const barred = v128.load(FIRST_LANE_ONLY);
      const before = v128.bitselect(i16x8.shr_u(barred, 1), inline.always(asCosts(cost)), barred);
      const lastEven = i16x8.add_sat_s(before, inline.always(levelCosts(evens, lastRates + 16, none)));
      const lastOdd = i16x8.add_sat_s(before, inline.always(levelCosts(odds, lastRates, none)));
      const mark = v128.load16_splat(SPLATS, 8);
      evenTags = v128.bitselect(v128.or(v128.load32_splat(evens, TAGS), mark), evenTags, i16x8.gt_s(even, lastEven));
      oddTags = v128.or(oddTags, v128.and(mark, i16x8.gt_s(odd, lastOdd)));
      even = i16x8.min_s(even, lastEven);
      odd = i16x8.min_s(odd, lastOdd);
    }

    const byEven = v128.load(SOURCES);
    const byOdd = v128.load(SOURCES, 16);
    even = i8x16.swizzle(even, byEven);
    odd = i8x16.swizzle(odd, byOdd);
    const isOdd = i16x8.gt_s(even, odd);
    const tags = v128.bitselect(i8x16.swizzle(oddTags, byOdd), i8x16.swizzle(evenTags, byEven), isOdd);
    v128.store((first + n) << 4, tags, TAKEN);
    costs = i16x8.min_s(even, odd);
    const cheapest = inline.always(least(costs));
    costs = i16x8.sub_sat_s(costs, cheapest);
    base += i16x8.extract_lane_s(cheapest, 0);

    const step = v128.or(v128.bitselect(byOdd, byEven, isOdd), i16x8.shr_s(tags, 15));
    const shares = i8x16.swizzle(tags, v128.load(LOW_BYTES));
    const readers = scan + (n << 3);
    templates0 = inline.always(advance(templates0, templates2, step, shares, readers));
    templates2 = inline.always(advance(templates2, templates4, step, shares, readers + 2));
    templates4 = inline.always(advance(templates4, templates6, step, shares, readers + 4));
    templates6 = inline.always(advance(templates6, none, step, shares, readers + 6));
    isOlder = i8x16.swizzle(isOlder, step);
  }
  v128.store(PATHS, costs);
  return base;
}

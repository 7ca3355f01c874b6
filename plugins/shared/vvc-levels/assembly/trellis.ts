// Dependent quantisation's choice of levels: the cheapest path through its four states, in coding order.
import { lookUpCandidates } from './candidates';
import {
  BEGINS_HERE,
  COSTS,
  EXITS,
  nearCoded,
  noOuterTemplates,
  noteCells,
  outerTemplates,
  passExits,
  STEPS,
  TAKEN,
  TALLIES,
  UNREACHED,
} from './paths';
import { binRate, contextsOf, ROUNDER, refreshRates, tabulateLast } from './rates';
import {
  HOPELESS,
  LEAST_AT_END,
  LEAST_IN_GROUP,
  MODEL_COST,
  MOST_EXACT,
  MOST_WEIGHT,
  PARTS,
  SCAN_GROUP_COUNT,
  SCAN_GROUP_LOG2,
} from './records';
import { clearBlock, gatherGroup, groupContext, groupMask, placeAt, SCANNED } from './scan';
import { EXACTS, LOWESTS, PASSED, toCosts, walkGroup, ZERO_COSTS } from './walk';

/** By position in the group, a float: the cost of leaving the coefficient without a level, in whole parts. */
const ZERO_PARTS = memory.data(64, 16);

/** Readies a group for the walk. `passed` is the cost of the coefficients before it as zeros; returns that with its own. */
function measureGroup(first: i32, top: i32, reciprocal: f32, weight: f32, passed: f64): f64 {
  for (let i: usize = 0; i <= <usize>(top << 2); i += 16) {
    const magnitudes = i32x4.abs(v128.load16x4_s((first << 1) + (i >> 1), SCANNED));
    const unbounded = f32x4.mul(f32x4.convert_i32x4_s(magnitudes), f32x4.splat(reciprocal));
    const exact = f32x4.pmin(unbounded, f32x4.splat(<f32>MOST_EXACT));
    const lowest = f32x4.pmax(f32x4.sub(exact, f32x4.splat(2)), f32x4.splat(1));
    const zero = f32x4.nearest(f32x4.mul(f32x4.mul(exact, exact), f32x4.splat(weight)));
    v128.store(i, exact, EXACTS);
    v128.store(i, zero, ZERO_PARTS);
    v128.store(i, toCosts(f32x4.pmin(zero, f32x4.splat(<f32>(UNREACHED >> 9)))), ZERO_COSTS);
    const lowests = v128.and(f32x4.add(lowest, f32x4.splat(ROUNDER)), i32x4.splat(0xffff));
    v128.store((first << 2) + i, lowests, LOWESTS);
    inline.always(lookUpCandidates(<i32>(i >> 2), lowests, LOWESTS + (first << 2)));
  }
  for (let n = top; n >= 0; n--) {
    store<f32>(n << 2, <f32>passed, PASSED);
    passed += load<f32>(n << 2, ZERO_PARTS);
  }
  return passed;
}

function flagCosts(context: usize, isNearCoded: v128, bin: i32): v128 {
  const near = i32x4.splat(inline.always(binRate(context + 1, bin)) << 8);
  return v128.bitselect(near, i32x4.splat(inline.always(binRate(context, bin)) << 8), isNearCoded);
}

function cheapest(costs: v128): i32 {
  const pairs = i32x4.min_s(costs, v128.shuffle<i32>(costs, costs, 2, 3, 0, 1));
  return min(i32x4.extract_lane(pairs, 0), i32x4.extract_lane(pairs, 1));
}

/** Writes the levels of the path that ends in `endState`, and returns their count. */
function traceBack(levels: usize, endState: i32, groupLog2: i32): i32 {
  let count = 0;
  for (let group = 0; count === 0; group++) {
    const exit: i32 = group === 0 ? 128 + endState : load<u8>((group << 2) + endState, EXITS);
    if (exit === 0) continue;
    let lane = (exit & 3) << 2;
    for (let position = group << groupLog2; position < (group + 1) << groupLog2; position++) {
      const rise: i32 = load<u8>((position << 4) + lane, TAKEN + 3);
      const multiple = select(load<i32>(position << 2, LOWESTS) + rise - 1, 0, rise > 0);
      const sign = <i32>load<i16>(position << 1, SCANNED) >> 31;
      store<i16>(levels + (position << 1), (multiple ^ sign) - sign);
      lane = load<u8>((position << 4) + lane, STEPS);
      if (lane & BEGINS_HERE) {
        count = position + 1;
        break;
      }
    }
  }
  return count;
}

/**
 * Returns the count of levels, and leaves their cost in the model. A half step is `factor` ÷ 2^`shift` units of
 * coefficient, and a squared error of one unit is worth `errorBits`.
 */
export function quantiseByTrellis(
  levels: usize,
  coefficients: usize,
  scan: usize,
  model: usize,
  factor: i32,
  shift: i32,
  errorBits: f64,
  flagBits: f64,
): i32 {
  const halfStep = <f64>factor / <f64>(1 << shift);
  const groupLog2 = load<i32>(scan, SCAN_GROUP_LOG2);
  const groupSize = 1 << groupLog2;
  inline.always(clearBlock(levels, scan));
  store<f64>(model, 0, MODEL_COST);
  const groupLimit = i16x8.splat(<i16>min(<i32>(LEAST_IN_GROUP * halfStep), 32768));
  let loudGroups: u64 = 0;
  for (let group = 0; group < load<i32>(scan, SCAN_GROUP_COUNT); group++) {
    loudGroups |= (<u64>inline.always(gatherGroup(coefficients, scan, group, groupLimit))) << group;
  }
  const endLimit = min(<i32>(LEAST_AT_END * halfStep), 32768);
  let topGroup = 0;
  let ends = 0;
  while (ends === 0) {
    if (loudGroups === 0) return 0;
    topGroup = 63 - <i32>clz(loudGroups);
    ends = inline.always(groupMask(SCANNED + ((topGroup << groupLog2) << 1), groupSize, endLimit));
    if (ends === 0) loudGroups ^= (<u64>1) << topGroup;
  }

  const trueWeight = halfStep * halfStep * errorBits;
  const weight = <f32>(min(trueWeight, <f64>MOST_WEIGHT) * PARTS);
  const reciprocal = <f32>(1 / halfStep);
  const flagContext = contextsOf(model) + groupContext(scan);
  let top = 31 - clz(ends);
  refreshRates(model);
  tabulateLast(scan, model, placeAt(scan, top), topGroup === 0);
  if (topGroup > 0) {
    for (let group = 0; group < load<i32>(scan, SCAN_GROUP_COUNT); group += 4)
      v128.store(group << 2, i32x4.splat(0), EXITS);
  }
  let costs = i32x4.splat(UNREACHED);
  let tallies = i32x4.splat(0);
  let passed: f64 = 0;
  for (let group = topGroup; ; group--, top = groupSize - 1) {
    const first = group << groupLog2;
    const entryTallies = v128.or(v128.and(tallies, i32x4.splat(0xffff0000)), i32x4(128, 129, 130, 131));
    let emptyCosts = costs;
    if (group > 0) {
      const isNearCoded = inline.always(nearCoded(scan, group));
      emptyCosts = i32x4.add(costs, inline.always(flagCosts(flagContext, isNearCoded, 0)));
      // Every path leaves such a group empty, so its error counts in none of them.
      if (((loudGroups >> group) & 1) === 0) {
        costs = emptyCosts;
        continue;
      }
      costs = i32x4.add(costs, inline.always(flagCosts(flagContext, isNearCoded, 1)));
    }
    const mayBegin = group === topGroup || passed < <f64>((cheapest(costs) >> 8) + HOPELESS);
    const outer = group === topGroup ? noOuterTemplates() : outerTemplates(scan, group, groupLog2);
    const passedBefore = passed;
    passed = measureGroup(first, top, reciprocal, weight, passed);
    v128.store(COSTS, costs);
    v128.store(TALLIES, entryTallies);
    walkGroup(scan, model, first, top, outer, weight, mayBegin);
    if (group === 0) break;

    // An even number of zeros leaves each state as it was.
    emptyCosts = i32x4.add(emptyCosts, i32x4.splat((<i32>min(passed - passedBefore, <f64>(UNREACHED >> 9))) << 8));
    const isCoded = i32x4.lt_s(v128.load(COSTS), emptyCosts);
    costs = i32x4.min_s(v128.load(COSTS), emptyCosts);
    tallies = v128.bitselect(v128.load(TALLIES), entryTallies, isCoded);
    noteCells(first, first + top, groupSize);
    inline.always(passExits(group, topGroup, tallies, isCoded));
  }

  const best = cheapest(v128.or(v128.load(COSTS), i32x4(0, 1, 2, 3)));
  const cost = flagBits + ((<f64>(best >> 8) - passed) / PARTS) * max(trueWeight / MOST_WEIGHT, 1);
  if (!(cost < 0)) return 0;
  store<f64>(model, cost, MODEL_COST);
  if (topGroup > 0) inline.always(passExits(0, topGroup, v128.load(TALLIES), i32x4.splat(-1)));
  return traceBack(levels, best & 3, groupLog2);
}

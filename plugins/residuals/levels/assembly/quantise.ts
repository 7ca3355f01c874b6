// Rate-distortion optimised quantisation. Costs are in bits, and relative to leaving the block without levels.
// Levels are chosen one at a time in coding order; then whole groups, and last the tail, are dropped where that pays.
import { binCost } from 'intralab/core/kernels/public';
import { addTerms, changeFromEndingAt, chooseLevels, openGroup } from './choice';
import {
  clearCodedGroups,
  codedNeighbours,
  groupPlace,
  levelMask,
  markGroupCoded,
  significanceContexts,
} from './groups';
import { contextSet, greater1Contexts, greater2Context, lastPrefix, lastSuffixBits } from './rates';
import {
  SCAN_GROUP_CONTEXT,
  SCAN_HEIGHT,
  SCAN_LAST_X_CONTEXTS,
  SCAN_LAST_Y_CONTEXTS,
  SCAN_PLACES,
  SCAN_WIDTH,
  STEP_COST,
  STEP_OPTIMISE,
} from './records';
import { finishLevels, roundAll } from './rounding';

/** `lastPrefix` of each position. */
const PREFIXES = memory.data<u8>([
  0, 1, 2, 3, 4, 4, 5, 5, 6, 6, 6, 6, 7, 7, 7, 7, 8, 8, 8, 8, 8, 8, 8, 8, 9, 9, 9, 9, 9, 9, 9, 9,
]);
const LAST_X_COSTS = memory.data(80, 16);
const LAST_Y_COSTS = memory.data(80, 16);

/** The cost of each prefix of a last position, as far as position `reach`. */
function tabulateLast(costs: usize, contexts: usize, binContexts: usize, size: i32, reach: i32): void {
  const longest = 2 * ctz(size) - 1;
  let ones: f64 = 0;
  const count = min(lastPrefix(reach) + 1, longest);
  for (let prefix = 0; prefix < count; prefix++) {
    const context = contexts + load<u8>(binContexts + prefix);
    store<f64>(costs + (prefix << 3), ones + binCost(context, 0) + <f64>lastSuffixBits(prefix));
    ones += binCost(context, 1);
  }
  store<f64>(costs + (longest << 3), ones + <f64>lastSuffixBits(longest));
}

function lastCost(scan: usize, position: i32): f64 {
  const group = groupPlace(scan, position >> 4);
  const place: i32 = load<u8>(scan + (position & 15), SCAN_PLACES);
  const x = ((group & 15) << 2) + (place & 3);
  const y = ((group >> 4) << 2) + (place >> 2);
  return (
    load<f64>((<i32>load<u8>(x, PREFIXES)) << 3, LAST_X_COSTS) +
    load<f64>((<i32>load<u8>(y, PREFIXES)) << 3, LAST_Y_COSTS)
  );
}

/** Ends the block where that costs least, dropping only levels of 1. Stores the cost, and returns the count. */
function chooseEnd(
  levels: usize,
  lastGroup: i32,
  scan: usize,
  step: usize,
  contexts: usize,
  total: f64,
  flagCost: f64,
): i32 {
  const optimise = load<i32>(step, STEP_OPTIMISE) !== 0;
  // In no scan does a group lie more columns or rows from the first than its number.
  const reach = (lastGroup << 2) + 3;
  inline.always(tabulateLast(LAST_X_COSTS, contexts, scan + SCAN_LAST_X_CONTEXTS, load<i32>(scan, SCAN_WIDTH), reach));
  inline.always(tabulateLast(LAST_Y_COSTS, contexts, scan + SCAN_LAST_Y_CONTEXTS, load<i32>(scan, SCAN_HEIGHT), reach));
  // A vector, since the minimum of two scalars compiles to branches.
  let bestCost = f64x2.splat(optimise ? 0 : Infinity);
  let bestCount = 0;
  for (let group = lastGroup, mayEnd = true; mayEnd && group >= 0; group--) {
    for (let mask = levelMask(levels + (group << 5)); mayEnd && mask !== 0; ) {
      const n = 31 - clz(mask);
      mask ^= 1 << n;
      const position = (group << 4) + n;
      const cost = total + (changeFromEndingAt(position) + flagCost) + inline.always(lastCost(scan, position));
      bestCount = select(position + 1, bestCount, cost < f64x2.extract_lane(bestCost, 0));
      bestCost = f64x2.pmin(bestCost, f64x2.splat(cost));
      mayEnd = optimise && load<i16>(levels + (position << 1)) === 1;
    }
  }
  store<f64>(step, f64x2.extract_lane(bestCost, 0), STEP_COST);
  return bestCount;
}

/** Returns the number of scan positions up to the last level. `flagCost` is what having any level costs. */
export function quantise(
  levels: usize,
  coefficients: usize,
  scan: usize,
  step: usize,
  contexts: usize,
  flagCost: f64,
): i32 {
  store<f64>(step, 0, STEP_COST);
  const lastGroup = roundAll(levels, coefficients, scan, step);
  if (lastGroup < 0) return 0;

  const optimise = load<i32>(step, STEP_OPTIMISE) !== 0;
  const last = (lastGroup << 4) + 31 - clz(levelMask(levels + (lastGroup << 5)));
  let total = flagCost;
  let previousHadLarge = false;
  clearCodedGroups();
  for (let group = lastGroup; group >= 0; group--) {
    const groupLevels = levels + (group << 5);
    const mask = levelMask(groupLevels);
    const place = groupPlace(scan, group);
    const neighbours = codedNeighbours(place);
    const flagged = group > 0 && group < lastGroup;
    let totalIfEmpty: f64 = 0;
    if (flagged) {
      const groupContext = contexts + load<i32>(scan, SCAN_GROUP_CONTEXT) + <i32>(neighbours !== 0);
      totalIfEmpty = total + binCost(groupContext, 0);
      if (mask === 0) {
        total = totalIfEmpty;
        continue;
      }
      total += binCost(groupContext, 1);
    }
    const first = group << 4;
    inline.always(openGroup(first, contexts, scan, significanceContexts(scan, group, neighbours)));
    const set = contextSet(scan, group, previousHadLarge);
    const greater1 = greater1Contexts(contexts, scan, set);
    const greater2 = greater2Context(contexts, scan, set);
    const run = chooseLevels(levels, first, mask, step, greater1, greater2, optimise ? last : 0, flagged ? first : -1);
    total = inline.always(addTerms(total, first, min(last, first + 15)));
    if (flagged && optimise && (run < 0 || totalIfEmpty < total)) {
      v128.store(groupLevels, i16x8.splat(0));
      v128.store(groupLevels, i16x8.splat(0), 16);
      total = totalIfEmpty;
    } else {
      markGroupCoded(place);
      previousHadLarge = run === 0;
    }
  }
  const count = inline.always(chooseEnd(levels, lastGroup, scan, step, contexts, total, flagCost));
  finishLevels(levels, count, lastGroup);
  return count;
}

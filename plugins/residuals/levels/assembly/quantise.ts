// Rate-distortion optimised quantisation. Costs are in bits, and relative to leaving the block without levels.
// Levels are chosen one at a time in coding order; then whole groups, and last the tail, are dropped where that pays.
import { binCost, loadHalves } from 'intralab/core/kernels/public';
import {
  clearCodedGroups,
  codedNeighbours,
  groupAddress,
  groupPlace,
  levelMask,
  markGroupCoded,
  pick,
  significanceContexts,
} from './groups';
import {
  contextSet,
  greater1Contexts,
  greater2Context,
  lastPrefix,
  lastSuffixBits,
  levelCost,
  nextRice,
  nextRun,
} from './rates';
import {
  SCAN_GROUP_CONTEXT,
  SCAN_GROUPS,
  SCAN_HEIGHT,
  SCAN_LAST_X_CONTEXTS,
  SCAN_LAST_Y_CONTEXTS,
  SCAN_PLACES,
  SCAN_SHUFFLES,
  SCAN_WIDTH,
  STEP_COST,
  STEP_DEAD_ZONE,
  STEP_MULTIPLIER,
  STEP_OPTIMISE,
  STEP_RECIPROCAL,
  STEP_ROUNDING,
  STEP_SHIFT,
  STEP_WEIGHT,
} from './records';

const SCANNED = memory.data(2048, 16);
/** Candidates for the last level: scan position, and what the total changes by when the block ends there. */
const END_POSITIONS = memory.data(4096, 16);
const END_CHANGES = memory.data(8192, 16);
const LAST_X_COSTS = memory.data(80, 16);
const LAST_Y_COSTS = memory.data(80, 16);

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
function roundAll(levels: usize, coefficients: usize, scan: usize, step: usize): i32 {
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
  return load<f64>(lastPrefix(x) << 3, LAST_X_COSTS) + load<f64>(lastPrefix(y) << 3, LAST_Y_COSTS);
}

/** Zeroes the levels from `count` on and gives the others their coefficients' signs. */
function finishLevels(levels: usize, count: i32, lastGroup: i32): void {
  const counts = i16x8.splat(<i16>count);
  let positions = i16x8(0, 1, 2, 3, 4, 5, 6, 7);
  for (let i: usize = 0; i < <usize>((lastGroup + 1) << 5); i += 16) {
    const kept = v128.and(v128.load(levels + i), i16x8.lt_s(positions, counts));
    const signs = i16x8.shr_s(v128.load(i, SCANNED), 15);
    v128.store(levels + i, i16x8.sub(v128.xor(kept, signs), signs));
    positions = i16x8.add(positions, i16x8.splat(8));
  }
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
  const twiceReciprocal = 2 * load<f64>(step, STEP_RECIPROCAL);
  const weight = load<f64>(step, STEP_WEIGHT);
  let total = flagCost;
  let ends = 0;
  let mayEnd = true;
  let previousHadLarge = false;
  clearCodedGroups();
  for (let group = lastGroup; group >= 0; group--) {
    const groupLevels = levels + (group << 5);
    let mask = levelMask(groupLevels);
    const place = groupPlace(scan, group);
    const neighbours = codedNeighbours(place);
    const flagged = group > 0 && group < lastGroup;
    const groupContext = contexts + load<i32>(scan, SCAN_GROUP_CONTEXT) + <i32>(neighbours !== 0);
    const totalIfEmpty = total + binCost(groupContext, 0);
    if (flagged) {
      if (mask === 0) {
        total = totalIfEmpty;
        continue;
      }
      total += binCost(groupContext, 1);
    }
    const significance = significanceContexts(scan, group, neighbours);
    const set = contextSet(scan, group, previousHadLarge);
    const greater1 = greater1Contexts(contexts, scan, set);
    const greater2 = greater2Context(contexts, scan, set);
    const endsBefore = ends;
    const mayEndBefore = mayEnd;
    let count = 0;
    let run = 1;
    let rice = 0;
    let n = group === lastGroup ? 31 - clz(mask) : 15;
    for (; ; n--) {
      const next = 31 - clz(mask);
      for (; n > next; n--) total += binCost(contexts + load<u8>(significance + n), 0);
      if (n < 0) break;
      mask ^= 1 << n;
      const position = (group << 4) + n;
      const context = contexts + load<u8>(significance + n);
      const twiceExact = <f64>abs(<i32>load<i16>(position << 1, SCANNED)) * twiceReciprocal;
      let level: i32 = load<i16>(groupLevels + (n << 1));
      let cost = <f64>level * (<f64>level - twiceExact) * weight;
      cost += inline.always(levelCost(level, count, run, rice, greater1, greater2));
      const onCost = flagged && n === 0 && count === 0 ? 0 : binCost(context, 1);
      if (optimise) {
        const rounded = level;
        if (rounded > 1) {
          let lowerCost = <f64>(level - 1) * (<f64>(level - 1) - twiceExact) * weight;
          lowerCost += inline.always(levelCost(level - 1, count, run, rice, greater1, greater2));
          level -= <i32>(lowerCost < cost);
          cost = min(cost, lowerCost);
        }
        const offCost = binCost(context, 0);
        if (rounded < 3 && ends > 0 && offCost < cost + onCost) {
          store<i16>(groupLevels + (n << 1), 0);
          total += offCost;
          continue;
        }
        store<i16>(groupLevels + (n << 1), level);
      }
      total += cost + onCost;
      if (mayEnd) {
        store<i32>(ends << 2, position, END_POSITIONS);
        store<f64>(ends << 3, cost - total + flagCost, END_CHANGES);
        ends++;
        mayEnd = optimise && level === 1;
      }
      run = nextRun(level, count, run);
      rice = nextRice(level, rice);
      count++;
    }
    if (flagged && optimise && (count === 0 || totalIfEmpty < total)) {
      v128.store(groupLevels, i16x8.splat(0));
      v128.store(groupLevels, i16x8.splat(0), 16);
      total = totalIfEmpty;
      ends = endsBefore;
      mayEnd = mayEndBefore;
    } else {
      markGroupCoded(place);
      previousHadLarge = run === 0;
    }
  }

  // In no scan does a group lie more columns or rows from the first than its number.
  const reach = (lastGroup << 2) + 3;
  inline.always(tabulateLast(LAST_X_COSTS, contexts, scan + SCAN_LAST_X_CONTEXTS, load<i32>(scan, SCAN_WIDTH), reach));
  inline.always(tabulateLast(LAST_Y_COSTS, contexts, scan + SCAN_LAST_Y_CONTEXTS, load<i32>(scan, SCAN_HEIGHT), reach));
  let bestCost: f64 = optimise ? 0 : Infinity;
  let bestCount = 0;
  for (let i = 0; i < ends; i++) {
    const position = load<i32>(i << 2, END_POSITIONS);
    const cost = total + load<f64>(i << 3, END_CHANGES) + inline.always(lastCost(scan, position));
    if (cost < bestCost) {
      bestCost = cost;
      bestCount = position + 1;
    }
  }
  finishLevels(levels, bestCount, lastGroup);
  store<f64>(step, bestCost, STEP_COST);
  return bestCount;
}

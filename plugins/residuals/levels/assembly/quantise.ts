// Rate-distortion optimised quantisation (RDOQ). Levels are chosen a group at a time, in coding order. Whole groups,
// and the block's tail, are dropped where that pays. Costs are in 32nds of a bit, over leaving the block without levels.
import { chooseLevels, hasLarge, sureGain, sureLevels } from './choice';
import { bestEnd, tabulateLast } from './ending';
import { binParts } from './estimates';
import {
  clearCodedGroups,
  codedNeighbours,
  groupPlace,
  levelMask,
  markGroupCoded,
  significanceContexts,
} from './groups';
import { below, highMask, lowMask } from './lanes';
import { contextSet } from './rates';
import { PARTS, SCAN_GROUP_CONTEXT, STEP_COST, STEP_OPTIMISE } from './records';
import { clearGroup, findGroups } from './rounding';

/** Zeroes the levels from `count` on. */
function dropTail(levels: usize, count: i32, lastGroup: i32): void {
  const group = max(count - 1, 0) >> 4;
  const isKept = below(count - (group << 4));
  const first = levels + (group << 5);
  v128.store(first, v128.and(v128.load(first), lowMask(isKept)));
  v128.store(first, v128.and(v128.load(first, 16), highMask(isKept)), 16);
  for (let later = group + 1; later <= lastGroup; later++) clearGroup(levels + (later << 5));
}

/**
 * Returns the number of scan positions up to the last level, and leaves the cost in the step's record, in bits.
 * `flagBits` is what having any level costs.
 */
export function quantise(
  levels: usize,
  coefficients: usize,
  scan: usize,
  step: usize,
  contexts: usize,
  flagBits: f64,
): i32 {
  store<f64>(step, 0, STEP_COST);
  const groups = inline.always(findGroups(levels, coefficients, scan, step));
  if (groups === 0) return 0;

  const lastGroup = 63 - <i32>clz(groups);
  const optimise = load<i32>(step, STEP_OPTIMISE) !== 0;
  let total = 0;
  let gain: f64 = 0;
  /** What the best end so far changes in the total. */
  let change = i32.MAX_VALUE;
  let count = 0;
  let mayEnd = true;
  let previousHadLarge = false;
  tabulateLast(contexts, scan);
  clearCodedGroups();
  for (let group = lastGroup; group >= 0; group--) {
    const groupLevels = levels + (group << 5);
    const place = groupPlace(scan, group);
    const neighbours = codedNeighbours(place);
    const isFlagged = group > 0 && group < lastGroup;
    const groupContext = contexts + load<i32>(scan, SCAN_GROUP_CONTEXT) + <i32>(neighbours !== 0);
    if (isFlagged && ((groups >> group) & 1) === 0) {
      total += binParts(groupContext, 0);
      continue;
    }
    const significance = significanceContexts(scan, group, neighbours);
    const set = contextSet(scan, group, previousHadLarge);
    const cost = chooseLevels(
      groupLevels,
      coefficients,
      scan,
      step,
      contexts,
      group,
      significance,
      set,
      group === lastGroup,
    );
    const mask = levelMask(groupLevels);
    const flagCost = select(binParts(groupContext, 1), 0, isFlagged);
    if (isFlagged && optimise && sureLevels === 0 && (mask === 0 || binParts(groupContext, 0) < flagCost + cost)) {
      clearGroup(groupLevels);
      total += binParts(groupContext, 0);
      continue;
    }
    total += flagCost;
    if (mayEnd && mask !== 0) {
      const staying = optimise ? sureLevels : mask;
      const end = inline.always(bestEnd(groupLevels, scan, place, 31 - clz(staying)));
      count = select((group << 4) + (end & 15) + 1, count, (end >> 4) - total < change);
      change = min(change, (end >> 4) - total);
      mayEnd = staying === 0;
    }
    total += cost;
    gain += sureGain;
    markGroupCoded(place);
    previousHadLarge = hasLarge;
  }
  const bits = flagBits + <f64>(total + change) / PARTS - gain;
  if (optimise && bits >= 0) count = 0;
  else store<f64>(step, bits, STEP_COST);
  inline.always(dropTail(levels, count, lastGroup));
  return count;
}

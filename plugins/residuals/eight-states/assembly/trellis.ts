// The cheapest path through the eight states, in coding order. Within a group each path has its own contexts. Of the
// groups behind it, every path sees the levels of the one that was cheapest as it left them.
import { binRate, refreshRates, tabulateLast } from '../../../shared/vvc-levels/assembly/rates';
import * as record from '../../../shared/vvc-levels/assembly/records';
import { clearBlock, gatherGroup, groupMask, placeAt, SCANNED } from '../../../shared/vvc-levels/assembly/scan';
import { cellOf, setCell, templateAt } from '../../../shared/vvc-levels/assembly/templates';
import { addRemainders, LOWESTS, measureGroup } from './candidates';
import { flagContext, forgetGroups, isNearLevels, markGroup } from './groups';
import { FINE, MOST_COST, WEIGHT_PARTS } from './records';
import { asCosts, least, OUTER, PATHS, SOURCES, TAKEN, walkGroup } from './walk';

/** By group, a bit for each state: whether the path that leaves the group in that state has no levels there. */
const EMPTIES = memory.data(64, 16);
/** What `follow` returns at a path's last level is this, plus the count of its levels. */
const BEGUN = 16;

/** Readies the templates and the remainders of a group. */
function lookAround(scan: usize, group: i32, first: i32, top: i32): void {
  v128.store(OUTER, i16x8.splat(0));
  v128.store(OUTER, i16x8.splat(0), 16);
  if (inline.always(isNearLevels(scan, group))) {
    for (let n = 0; n <= top; n++)
      store<u8>(n << 1, inline.always(templateAt(inline.always(cellOf(placeAt(scan, first + n))))), OUTER);
  }
  for (let n = top; n >= 0; n--) {
    const lowest = load<i32>((first + n) << 2, LOWESTS);
    if (lowest > 3) addRemainders(n, lowest, inline.always(cellOf(placeAt(scan, first + n))));
  }
}

/** Follows a path back from the end of a group, and writes its levels. Returns the state in which it entered. */
function follow(levels: usize, first: i32, end: i32, state: i32): i32 {
  let lane = state << 1;
  for (let position = first; position < end; position++) {
    const tag: i32 = load<i16>((position << 4) + lane, TAKEN);
    const rise = (tag >> 8) & 7;
    const multiple = select(load<i32>(position << 2, LOWESTS) + rise - 1, 0, rise > 0);
    const sign = <i32>load<i16>(position << 1, SCANNED) >> 31;
    store<i16>(levels + (position << 1), (multiple ^ sign) - sign);
    if (tag < 0) return BEGUN + position + 1;
    lane = load<u8>((((multiple + 1) & 2) << 3) + lane, SOURCES);
  }
  return lane >> 1;
}

/** Leaves a path's levels in a group for the templates of later groups. `levels` is lent, and comes back as zeros. */
function noteGroup(levels: usize, scan: usize, group: i32, top: i32, state: i32, count: i32): void {
  const first = group << load<i32>(scan, record.SCAN_GROUP_LOG2);
  const isEmpty = (<i32>load<u8>(group, EMPTIES) >> state) & 1;
  if (!isEmpty && follow(levels, first, first + top + 1, state) >= BEGUN) forgetGroups(scan, count);
  for (let position = first; position <= first + top; position++) {
    const magnitude = (abs(<i32>load<i16>(levels + (position << 1))) + 1) >> 1;
    inline.always(setCell(inline.always(cellOf(placeAt(scan, position))), magnitude));
    store<i16>(levels + (position << 1), 0);
  }
  if (!isEmpty) markGroup(group);
}

function cheapestState(costs: v128): i32 {
  return ctz(i16x8.bitmask(i16x8.eq(costs, inline.always(least(costs)))));
}

/** Returns the count of levels, and leaves their cost in the model. A squared error of one unit is worth `errorBits`. */
export function quantise(
  levels: usize,
  coefficients: usize,
  scan: usize,
  model: usize,
  halfStep: f64,
  errorBits: f64,
  flagBits: f64,
): i32 {
  const groupLog2 = load<i32>(scan, record.SCAN_GROUP_LOG2);
  const size = 1 << groupLog2;
  inline.always(clearBlock(levels, scan));
  store<f64>(model, 0, record.MODEL_COST);
  // Only a group with a coefficient above the half step may have levels, and only such a coefficient may be the last.
  const limit = min(<i32>halfStep, 32768);
  let loudGroups: u64 = 0;
  for (let group = 0; group < load<i32>(scan, record.SCAN_GROUP_COUNT); group++)
    loudGroups |= (<u64>inline.always(gatherGroup(coefficients, scan, group, i16x8.splat(<i16>limit)))) << group;
  const topGroup = 63 - <i32>clz(loudGroups | 1);
  const ends = inline.always(groupMask(SCANNED + ((topGroup << groupLog2) << 1), size, limit));
  if (ends === 0) return 0;

  let top = 31 - clz(ends);
  const count = (topGroup << groupLog2) + top + 1;
  const trueWeight = halfStep * halfStep * errorBits * WEIGHT_PARTS;
  const weight = <i32>min(trueWeight + 0.5, <f64>MOST_COST);
  refreshRates(model);
  tabulateLast(scan, model, placeAt(scan, top), topGroup === 0);
  v128.store(PATHS, asCosts(MOST_COST));
  let base = 0;
  let passed: f64 = 0;
  for (let group = topGroup; group >= 0; group--, top = size - 1) {
    const first = group << groupLog2;
    const entry = v128.load(PATHS);
    let emptyBase = base;
    if (group > 0 && group < topGroup) {
      const context = inline.always(flagContext(scan, model, group));
      emptyBase += inline.always(binRate(context, 0));
      // Every path leaves such a group empty, so its error counts in none of them.
      if (((loudGroups >> group) & 1) === 0) {
        store<u8>(group, 255, EMPTIES);
        base = emptyBase;
        continue;
      }
      base += inline.always(binRate(context, 1));
    }
    const passedBefore = passed;
    const mayBegin = group === topGroup || passed < <f64>(emptyBase + record.HOPELESS);
    passed = measureGroup(first, top, <f32>(FINE / halfStep), weight, passed);
    lookAround(scan, group, first, top);
    base = walkGroup(scan, model, first, top, base, mayBegin);
    store<u8>(group, 0, EMPTIES);
    if (group === 0) break;

    if (group < topGroup) {
      const zeros = <i32>min(passed - passedBefore, <f64>(1 << 30));
      const empty = i16x8.add_sat_s(entry, asCosts(emptyBase + zeros - base));
      store<u8>(group, i16x8.bitmask(i16x8.le_s(empty, v128.load(PATHS))), EMPTIES);
      const costs = i16x8.min_s(empty, v128.load(PATHS));
      const cheapest = inline.always(least(costs));
      v128.store(PATHS, i16x8.sub_sat_s(costs, cheapest));
      base += i16x8.extract_lane_s(cheapest, 0);
    }
    noteGroup(levels, scan, group, top, cheapestState(v128.load(PATHS)), count);
  }
  markGroup(0);
  forgetGroups(scan, count);

  const cost = flagBits + ((<f64>base - passed) / record.PARTS) * max(trueWeight / MOST_COST, 1);
  if (!(cost < 0)) return 0;
  store<f64>(model, cost, record.MODEL_COST);
  let state = cheapestState(v128.load(PATHS));
  for (let group = 0; state < BEGUN; group++) {
    if (((<i32>load<u8>(group, EMPTIES) >> state) & 1) === 0)
      state = follow(levels, group << groupLog2, (group + 1) << groupLog2, state);
  }
  return state - BEGUN;
}

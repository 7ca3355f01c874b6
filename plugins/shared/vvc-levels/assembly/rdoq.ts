// Rate-distortion optimised quantisation with one quantiser. Costs are in bits, over leaving the block without levels.
// Levels are chosen one at a time in coding order; then whole groups, and last the tail, are dropped where that pays.
import { flaggedPart, remainderBits, riceOf, wholeBits } from './bins';
import {
  binRate,
  contextsOf,
  lastRate,
  magnitudeEntry,
  magnitudeRates,
  refreshRates,
  significanceRates,
  tabulateLast,
} from './rates';
import {
  MODEL_COST,
  MOST_EXACT,
  NO_GROUP,
  PARTS,
  PLACE_MAGNITUDE,
  PLACE_SIGNIFICANCE,
  SCAN_BUDGET,
  SCAN_GROUP_COUNT,
  SCAN_GROUP_LOG2,
} from './records';
import {
  clearBlock,
  gatherGroup,
  groupContext,
  groupMask,
  lastMagnitudeContext,
  neighbourOf,
  placeAt,
  SCANNED,
} from './scan';
import { cellOf, clearCells, magnitudeActivity, setCell, significanceActivity, templateAt } from './templates';

/** A byte a group: whether it has levels. It is all zeros between calls. */
const CODED = memory.data(NO_GROUP + 1, 16);

/** Of a magnitude above 0 and its sign. `rates` is a table of magnitudes, with the activity added. */
function levelRate(magnitude: i32, rates: usize, sum: i32): i32 {
  const flags = 2 * <i32>load<u8>(rates + inline.always(magnitudeEntry(inline.always(flaggedPart(magnitude)))));
  return flags + PARTS * (magnitude > 3 ? 1 + remainderBits((magnitude - 4) >> 1, riceOf(sum - 20)) : 1);
}

function wholeRate(magnitude: i32, sum: i32): i32 {
  return PARTS * (<i32>(magnitude > 0) + wholeBits(magnitude, 0, riceOf(sum)));
}

function errorChange(magnitude: i32, exact: f64, weight: f64): f64 {
  return <f64>magnitude * (<f64>magnitude - 2 * exact) * weight;
}

/** As `quantiseByTrellis`, with whole steps. Unless it `optimises`, a level is taken from two thirds of the way to it. */
export function quantiseOneByOne(
  levels: usize,
  coefficients: usize,
  scan: usize,
  model: usize,
  factor: i32,
  shift: i32,
  errorBits: f64,
  flagBits: f64,
  optimises: bool,
): i32 {
  const step = <f64>factor / <f64>(1 << shift);
  const rounding: f64 = optimises ? 0.5 : 1.0 / 3;
  const limit = min(<i32>((1 - rounding) * step), 32768);
  const groupLog2 = load<i32>(scan, SCAN_GROUP_LOG2);
  const groupSize = 1 << groupLog2;
  inline.always(clearBlock(levels, scan));
  store<f64>(model, 0, MODEL_COST);
  let loudGroups: u64 = 0;
  for (let group = 0; group < load<i32>(scan, SCAN_GROUP_COUNT); group++) {
    loudGroups |= (<u64>inline.always(gatherGroup(coefficients, scan, group, i16x8.splat(<i16>limit)))) << group;
  }
  if (loudGroups === 0) return 0;

  const topGroup = 63 - <i32>clz(loudGroups);
  const top = (topGroup << groupLog2) + 31 - clz(groupMask(SCANNED + ((topGroup << groupLog2) << 1), groupSize, limit));
  const reciprocal = 1 / step;
  const weight = step * step * errorBits * PARTS;
  const lastRates = magnitudeRates(model, lastMagnitudeContext(scan));
  refreshRates(model);
  tabulateLast(scan, model, placeAt(scan, top), topGroup === 0);
  // The cost so far, and the least that the total changes by when the block ends at an earlier level.
  let total: f64 = 0;
  let change: f64 = Infinity;
  let count = 0;
  let binsLeft = load<i32>(scan, SCAN_BUDGET);
  for (let group = topGroup; group >= 0; group--) {
    const first = group << groupLog2;
    const isFlagged = group > 0 && group < topGroup;
    const isNearCoded = load<u8>(neighbourOf(scan, group, 0), CODED) | load<u8>(neighbourOf(scan, group, 1), CODED);
    const flagContext = contextsOf(model) + groupContext(scan) + isNearCoded;
    const totalIfEmpty = total + binRate(flagContext, 0);
    if (isFlagged && ((loudGroups >> group) & 1) === 0) {
      total = totalIfEmpty;
      continue;
    }
    if (isFlagged) total += binRate(flagContext, 1);
    const changeBefore = change;
    const countBefore = count;
    const binsBefore = binsLeft;
    let hasLevel = false;
    for (let position = min(top, first + groupSize - 1); position >= first; position--) {
      const place = placeAt(scan, position);
      const cell = inline.always(cellOf(place));
      const template = inline.always(templateAt(cell));
      const sum = template >> 8;
      const isPastBudget = binsLeft < 4;
      const isImplied = position === top || (isFlagged && position === first && !hasLevel);
      const significance =
        significanceRates(model, load<u8>(place, PLACE_SIGNIFICANCE)) + inline.always(significanceActivity(template));
      const coefficient: i32 = load<i16>(position << 1, SCANNED);
      let cost = <f64>(isPastBudget ? wholeRate(0, sum) : <i32>load<u8>(significance));
      let level = 0;
      if (abs(coefficient) > limit) {
        const exact = min(<f64>abs(coefficient) * reciprocal, <f64>MOST_EXACT);
        const rounded = max(<i32>(exact + rounding), 1);
        const usual = magnitudeRates(model, load<u8>(place, PLACE_MAGNITUDE)) + magnitudeActivity(template);
        const rates = select(lastRates, usual, position === top);
        const present: i32 = isImplied ? 0 : load<u8>(significance, 16);
        if (position === top || !optimises) cost = Infinity;
        for (let magnitude = optimises ? max(rounded - 1, 1) : rounded; magnitude <= rounded; magnitude++) {
          const rate = isPastBudget
            ? wholeRate(magnitude, sum)
            : present + inline.always(levelRate(magnitude, rates, sum));
          const levelCost = errorChange(magnitude, exact, weight) + rate;
          if (levelCost < cost) {
            cost = levelCost;
            level = magnitude;
          }
        }
        if (level > 0 && (optimises || position === top)) {
          const rate = inline.always(levelRate(level, lastRates, 0)) + inline.always(lastRate(place));
          const endingHere = errorChange(level, exact, weight) + rate - (total + cost);
          if (endingHere < change) {
            change = endingHere;
            count = position + 1;
          }
        }
        inline.always(setCell(cell, level));
        store<i16>(levels + (position << 1), coefficient < 0 ? -level : level);
        hasLevel = hasLevel || level > 0;
      }
      total += cost;
      if (!isPastBudget) binsLeft -= <i32>!isImplied + <i32>(level > 0) + 2 * <i32>(level > 1);
    }
    // A group that does not pay for its flag may still pay as the last.
    const pays = hasLevel && total + change < totalIfEmpty + changeBefore;
    if (isFlagged && (!hasLevel || (optimises && !pays))) {
      clearLevels(levels, scan, first, first + groupSize);
      total = totalIfEmpty;
      change = changeBefore;
      count = countBefore;
      binsLeft = binsBefore;
    } else store<u8>(group, 1, CODED);
  }

  const cost = flagBits + (total + change) / PARTS;
  if (optimises && !(cost < 0)) count = 0;
  else store<f64>(model, cost, MODEL_COST);
  for (let group = 0; group <= topGroup; group++) {
    if (load<u8>(group, CODED)) clearCells(scan, group << groupLog2, (group + 1) << groupLog2);
    store<u8>(group, 0, CODED);
  }
  for (let position = count; position <= top; position++) store<i16>(levels + (position << 1), 0);
  return count;
}

function clearLevels(levels: usize, scan: usize, first: i32, end: i32): void {
  clearCells(scan, first, end);
  for (let position = first; position < end; position++) store<i16>(levels + (position << 1), 0);
}

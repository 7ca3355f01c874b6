// Chooses the levels of one 4×4 group by rate and distortion. No choice depends on the running total, so that is
// summed afterwards, in a loop that has no branch to mispredict.
import { BIN_COSTS, binCost } from 'intralab/core/kernels/public';
import { levelCost, nextRice } from './rates';
import { SCAN_SIGNIFICANCE, STEP_OPTIMISE, STEP_RECIPROCAL, STEP_WEIGHT } from './records';
import { SCANNED } from './rounding';

// These are all by scan position.
/** The estimate of its significance context. */
const ESTIMATES = memory.data(1024, 16);
/** The cost of its level, without and with the significance flag. */
const LEVEL_COSTS = memory.data(8192, 16);
const CODED_COSTS = memory.data(8192, 16);
/** The address of what it adds to the total, and the total once it has. */
const TERMS = memory.data(4096, 16);
const TOTALS = memory.data(8192, 16);

function storeZeroTerms(at: usize, estimates: v128): void {
  const offsets = i16x8.shl(estimates, 3);
  v128.store(at, i32x4.add(i32x4.extend_low_i16x8_u(offsets), i32x4.splat(BIN_COSTS)), TERMS);
  v128.store(at, i32x4.add(i32x4.extend_high_i16x8_u(offsets), i32x4.splat(BIN_COSTS)), TERMS + 16);
}

/** Looks up a group's 16 significance contexts at once, and starts each position as a zero. */
export function openGroup(first: i32, contexts: usize, scan: usize, significance: usize): void {
  const lowest = load<u8>(scan, SCAN_SIGNIFICANCE);
  const places = i8x16.sub(v128.load(significance), i8x16.splat(lowest));
  const estimates = v128.or(
    i8x16.swizzle(v128.load(contexts + lowest), places),
    i8x16.swizzle(v128.load(contexts + lowest, 16), i8x16.sub(places, i8x16.splat(16))),
  );
  v128.store(first, estimates, ESTIMATES);
  inline.always(storeZeroTerms(first << 2, i16x8.extend_low_i8x16_u(estimates)));
  inline.always(storeZeroTerms((first << 2) + 32, i16x8.extend_high_i8x16_u(estimates)));
}

/**
 * Chooses the levels in `mask` of an open group. Returns the greater-than-1 context after them, or −1 if none is left.
 * Positions from `last` on keep a level. At `implied`, a group's only level needs no flag.
 */
export function chooseLevels(
  levels: usize,
  first: i32,
  mask: i32,
  step: usize,
  greater1: usize,
  greater2: usize,
  last: i32,
  implied: i32,
): i32 {
  const twiceReciprocal = 2 * load<f64>(step, STEP_RECIPROCAL);
  const weight = load<f64>(step, STEP_WEIGHT);
  let count = 0;
  let run = 1;
  let rice = 0;
  while (mask !== 0) {
    const n = 31 - clz(mask);
    mask ^= 1 << n;
    const position = first + n;
    const twiceExact = <f64>abs(<i32>load<i16>(position << 1, SCANNED)) * twiceReciprocal;
    const rounded: i32 = load<i16>(levels + (position << 1));
    let level = rounded;
    let cost: f64;
    if (rounded === 1) {
      cost = (1 - twiceExact) * weight + inline.always(levelCost(1, count, run, rice, greater1, greater2));
    } else {
      cost = <f64>level * (<f64>level - twiceExact) * weight;
      cost += inline.always(levelCost(level, count, run, rice, greater1, greater2));
      let lowerCost = <f64>(level - 1) * (<f64>(level - 1) - twiceExact) * weight;
      lowerCost += inline.always(levelCost(level - 1, count, run, rice, greater1, greater2));
      if (lowerCost < cost && load<i32>(step, STEP_OPTIMISE)) {
        cost = lowerCost;
        store<i16>(levels + (position << 1), --level);
      }
    }
    const codedCost = position === implied && count === 0 ? cost : cost + binCost(ESTIMATES + position, 1);
    if (binCost(ESTIMATES + position, 0) < codedCost && rounded < 3 && position < last) {
      store<i16>(levels + (position << 1), 0);
      continue;
    }
    store<f64>(position << 3, cost, LEVEL_COSTS);
    store<f64>(position << 3, codedCost, CODED_COSTS);
    store<u32>(position << 2, CODED_COSTS + (position << 3), TERMS);
    // As nextRun, but a branch that mostly repeats the one above is cheaper here.
    if (level === 1) {
      run += <i32>(<u32>(run - 1) < 2);
    } else {
      run = select(run, 0, count >= 8);
      rice = nextRice(level, rice);
    }
    count++;
  }
  return select(run, -1, count > 0);
}

/** Adds the positions from `last` back to `first` to a total. */
export function addTerms(total: f64, first: i32, last: i32): f64 {
  for (let position = last; position >= first; position--) {
    total += load<f64>(load<u32>(position << 2, TERMS));
    store<f64>(position << 3, total, TOTALS);
  }
  return total;
}

/** What the total changes by if it starts afresh at this level, which then needs no significance flag. */
export function changeFromEndingAt(position: i32): f64 {
  return load<f64>(position << 3, LEVEL_COSTS) - load<f64>(position << 3, TOTALS);
}

// Where a block should end. Costs are in 32nds of a bit.
import { SAVINGS } from './choice';
import { binParts, highParts, lowParts } from './estimates';
import { below, highMask, isZero, leastOf, lowMask, positionsOf } from './lanes';
import { lastSuffixBits } from './rates';
import { PARTS, SCAN_HEIGHT, SCAN_LAST_X_CONTEXTS, SCAN_LAST_Y_CONTEXTS, SCAN_PLACES, SCAN_WIDTH } from './records';

/** `lastPrefix` of each position. A vector is read from any multiple of 4. */
const PREFIXES = memory.data<u8>([
  0, 1, 2, 3, 4, 4, 5, 5, 6, 6, 6, 6, 7, 7, 7, 7, 8, 8, 8, 8, 8, 8, 8, 8, 9, 9, 9, 9, 9, 9, 9, 9,
]);
/** By prefix, in eighths of a bit. */
const COLUMN_COSTS = memory.data(16, 16);
const ROW_COSTS = memory.data(16, 16);

function tabulateSide(costs: usize, contexts: usize, binContexts: usize, size: i32): void {
  const longest = 2 * ctz(size) - 1;
  let ones = 2;
  for (let prefix = 0; prefix < longest; prefix++) {
    const context = contexts + load<u8>(binContexts + prefix);
    store<u8>(costs + prefix, min((ones + binParts(context, 0) + PARTS * lastSuffixBits(prefix)) >> 2, 255));
    ones += binParts(context, 1);
  }
  store<u8>(costs + longest, min((ones + PARTS * lastSuffixBits(longest)) >> 2, 255));
}

/** Call for each block, before `bestEnd`. */
export function tabulateLast(contexts: usize, scan: usize): void {
  inline.always(tabulateSide(COLUMN_COSTS, contexts, scan + SCAN_LAST_X_CONTEXTS, load<i32>(scan, SCAN_WIDTH)));
  inline.always(tabulateSide(ROW_COSTS, contexts, scan + SCAN_LAST_Y_CONTEXTS, load<i32>(scan, SCAN_HEIGHT)));
}

function sideCosts(costs: usize, first: i32, offsets: v128): v128 {
  const prefixes = i8x16.swizzle(v128.load32_splat(first, PREFIXES), v128.and(offsets, i8x16.splat(3)));
  return i8x16.swizzle(v128.load(costs), prefixes);
}

/**
 * Of the group just chosen, the level from position `lowest` on that is cheapest to end at. Returns 16 × the change
 * in the group's cost + that position. There must be such a level.
 */
export function bestEnd(levels: usize, scan: usize, place: i32, lowest: i32): i32 {
  const places = v128.load(scan, SCAN_PLACES);
  const lastCosts = i8x16.add_sat_u(
    inline.always(sideCosts(COLUMN_COSTS, (place & 15) << 2, places)),
    inline.always(sideCosts(ROW_COSTS, (place >> 4) << 2, i16x8.shr_u(places, 2))),
  );
  const isBarred = v128.or(isZero(i8x16.narrow_i16x8_s(v128.load(levels), v128.load(levels, 16))), below(lowest));
  const never = i16x8.splat(32767);
  const low = v128.bitselect(never, i16x8.sub(lowParts(lastCosts), v128.load(SAVINGS)), lowMask(isBarred));
  const high = v128.bitselect(never, i16x8.sub(highParts(lastCosts), v128.load(SAVINGS, 16)), highMask(isBarred));
  const least = inline.always(leastOf(i16x8.min_s(low, high)));
  return (least << 4) + 31 - clz(inline.always(positionsOf(least, low, high)));
}

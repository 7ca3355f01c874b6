// What a group's bins would cost, for all its positions at once. A level's contexts depend on the levels coded before
// it, so those are guessed first. Costs are in 32nds of a bit, and those of magnitudes in eighths.
import { BIN_COSTS } from 'intralab/core/kernels/public';
import { isZero, peaksAbove, sumsAbove } from './lanes';
import { greater1Contexts, greater2Context } from './rates';
import { PARTS } from './records';

/** By a context's estimate: a byte for the cost of a 0, and one for that of a 1. */
const PAIRS = memory.data(512, 16);

/** Call once for a codec, before the other kernels. */
export function tabulateBins(): void {
  for (let i = 0; i < 512; i++) {
    const bits = load<f64>(((i >> 1) ^ (i & 1)) << 3, BIN_COSTS);
    store<u8>(i, min(<i32>(bits * PARTS + 0.5), 255), PAIRS);
  }
}

function pairAddress(context: usize): usize {
  return PAIRS + ((<usize>load<u8>(context)) << 1);
}

export function binParts(context: usize, bin: i32): i32 {
  return load<u8>(pairAddress(context) + bin);
}

/** The pairs of the eight contexts whose numbers are listed. */
export function gatherPairs(contexts: usize, list: usize): v128 {
  let pairs = v128.load16_splat(pairAddress(contexts + load<u8>(list)));
  pairs = v128.load16_lane(pairAddress(contexts + load<u8>(list, 1)), pairs, 1);
  pairs = v128.load16_lane(pairAddress(contexts + load<u8>(list, 2)), pairs, 2);
  pairs = v128.load16_lane(pairAddress(contexts + load<u8>(list, 3)), pairs, 3);
  pairs = v128.load16_lane(pairAddress(contexts + load<u8>(list, 4)), pairs, 4);
  pairs = v128.load16_lane(pairAddress(contexts + load<u8>(list, 5)), pairs, 5);
  pairs = v128.load16_lane(pairAddress(contexts + load<u8>(list, 6)), pairs, 6);
  return v128.load16_lane(pairAddress(contexts + load<u8>(list, 7)), pairs, 7);
}

export function costsOfZero(pairs: v128): v128 {
  return i16x8.shr_u(i16x8.shl(pairs, 8), 8);
}

export function costsOfOne(pairs: v128): v128 {
  return i16x8.shr_u(pairs, 8);
}

/** The cost of a level's sign and flags, by its position's stage plus its magnitude up to 3. */
export function flagTable(contexts: usize, scan: usize, set: i32): v128 {
  const greater1 = greater1Contexts(contexts, scan, set);
  let pairs = v128.load16_splat(pairAddress(greater1));
  pairs = v128.load16_lane(pairAddress(greater1 + 1), pairs, 1);
  pairs = v128.load16_lane(pairAddress(greater1 + 2), pairs, 2);
  pairs = v128.load16_lane(pairAddress(greater1 + 3), pairs, 3);
  pairs = v128.load16_lane(pairAddress(greater2Context(contexts, scan, set)), pairs, 4);
  const first = i8x16.swizzle(pairs, i8x16(-1, 2, 3, 3, 4, 5, 5, 6, 7, 7, 0, 1, 1, -1, -1, -1));
  const second = i8x16.swizzle(pairs, i8x16(-1, -1, 8, 9, -1, 8, 9, -1, 8, 9, -1, -1, -1, -1, -1, -1));
  return i8x16.add(i8x16.avgr_u(i8x16.avgr_u(first, second), i8x16.splat(0)), i8x16.splat(8));
}

/** A position's stage is 0, 3 or 6 after none, one or more levels of 1; 9 after a larger level; and 12 after eight levels. */
export function stagesAfter(magnitudes: v128): v128 {
  const counts = inline.always(sumsAbove(i8x16.min_u(magnitudes, i8x16.splat(1))));
  const peaks = inline.always(peaksAbove(magnitudes));
  const byCount = i8x16.swizzle(i8x16(0, 3, 6, 6, 6, 6, 6, 6, 12, 12, 12, 12, 12, 12, 12, 12), counts);
  return i8x16.max_u(byCount, v128.andnot(i8x16.splat(9), isZero(i8x16.sub_sat_u(peaks, i8x16.splat(1)))));
}

/** The Rice parameter of each position, as the largest level before it would make it. */
export function ricesAfter(magnitudes: v128): v128 {
  const peaks = i8x16.min_u(inline.always(peaksAbove(magnitudes)), i8x16.splat(25));
  const halves = i8x16.avgr_u(peaks, i8x16.splat(0));
  const rices = i8x16.swizzle(i8x16(0, 0, 1, 1, 2, 2, 2, 3, 3, 3, 3, 3, 3, 4, 4, 4), halves);
  // A peak of 3 shares its half with 4, but is one too small.
  return i8x16.add(rices, i8x16.eq(peaks, i8x16.splat(3)));
}

function remainderCosts(remainders: v128, rices: v128): v128 {
  const factors = i8x16.swizzle(i8x16(16, 8, 4, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0), rices);
  const low = i16x8.extmul_low_i8x16_u(remainders, factors);
  const high = i16x8.extmul_high_i8x16_u(remainders, factors);
  const steps = i8x16.min_u(i8x16.narrow_i16x8_u(i16x8.shr_u(low, 4), i16x8.shr_u(high, 4)), i8x16.splat(15));
  const sixteens = i8x16.narrow_i16x8_u(i16x8.shr_u(low, 8), i16x8.shr_u(high, 8));
  const prefix = i8x16.swizzle(i8x16(8, 16, 24, 32, 48, 48, 64, 64, 64, 64, 80, 80, 80, 80, 80, 80), steps);
  const more = i8x16.swizzle(i8x16(0, 16, 32, 32, 48, 48, 48, 48, 64, 64, 64, 64, 64, 64, 64, 64), sixteens);
  return i8x16.add(i8x16.add(prefix, more), i16x8.shl(rices, 3));
}

/** The cost of each magnitude, without its significance flag; 0 for 0. */
export function magnitudeCosts(magnitudes: v128, stages: v128, rices: v128, table: v128): v128 {
  const flags = i8x16.swizzle(table, i8x16.add(stages, i8x16.min_u(magnitudes, i8x16.splat(3))));
  const bases = i8x16.swizzle(i8x16(3, 0, 0, 3, 0, 0, 3, 0, 0, 2, 0, 0, 1, 0, 0, 0), stages);
  const remainders = inline.always(remainderCosts(i8x16.sub_sat_u(magnitudes, bases), rices));
  const hasRemainder = isZero(i8x16.sub_sat_u(bases, magnitudes));
  return v128.andnot(i8x16.add_sat_u(flags, v128.and(remainders, hasRemainder)), isZero(magnitudes));
}

/** The low or the high half of such costs, in 32nds. */
export function lowParts(eighths: v128): v128 {
  return i16x8.shl(i16x8.extend_low_i8x16_u(eighths), 2);
}

export function highParts(eighths: v128): v128 {
  return i16x8.shl(i16x8.extend_high_i8x16_u(eighths), 2);
}

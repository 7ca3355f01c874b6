// Chooses the levels of one 4×4 group, all at once: each is the rounded one, or one less. Costs are in 32nds of a bit.
import {
  costsOfOne,
  costsOfZero,
  flagTable,
  gatherPairs,
  highParts,
  lowParts,
  magnitudeCosts,
  ricesAfter,
  stagesAfter,
} from './estimates';
import { scanGroup } from './groups';
import { below, highMask, isZero, lowMask, sumsFrom } from './lanes';
import { DOUBTFUL, STEP_OPTIMISE, STEP_RECIPROCAL, STEP_WEIGHT, SURE } from './records';
import { roundLevels, slopesOf, weightOf, withSigns } from './rounding';

/**
 * What the last call found. For each position, the cost of those above it and of its own significance flag: that is
 * what ending the block there would save in this group.
 */
export const SAVINGS = memory.data(32, 16);
/** A bit for each level that is sure to stay. The error that those take away is not in the group's cost, but here, in bits. */
export let sureLevels = 0;
export let sureGain: f64 = 0;
export let hasLarge = false;

const SCANNED = memory.data(32, 16);

function sumOf(values: v128): v128 {
  const upper = v128.shuffle<i64>(values, values, 1, 1);
  return f64x2.add(f64x2.convert_low_i32x4_u(values), f64x2.convert_low_i32x4_u(upper));
}

/** Σ weight × level × (2 × exact − level), over signed levels. */
function gainOf(low: v128, high: v128, step: usize): f64 {
  const products = i32x4.add(
    i32x4.dot_i16x8_s(low, v128.load(SCANNED)),
    i32x4.dot_i16x8_s(high, v128.load(SCANNED, 16)),
  );
  const squares = i32x4.add(i32x4.dot_i16x8_s(low, low), i32x4.dot_i16x8_s(high, high));
  const twiceReciprocal = f64x2.splat(2 * load<f64>(step, STEP_RECIPROCAL));
  const gains = f64x2.sub(f64x2.mul(inline.always(sumOf(products)), twiceReciprocal), inline.always(sumOf(squares)));
  return (f64x2.extract_lane(gains, 0) + f64x2.extract_lane(gains, 1)) * load<f64>(step, STEP_WEIGHT);
}

/**
 * Writes the levels, and returns their bins' cost less the error that the unsure ones take away. In the last group
 * that has any, the last rounded level stays, and nothing past it is coded.
 */
export function chooseLevels(
  levels: usize,
  coefficients: usize,
  scan: usize,
  step: usize,
  contexts: usize,
  group: i32,
  significance: usize,
  set: i32,
  isLast: bool,
): i32 {
  inline.always(scanGroup(SCANNED, coefficients, scan, group));
  const weight = inline.always(weightOf(step));
  const lowRounded = inline.always(roundLevels(v128.load(SCANNED), step));
  const highRounded = inline.always(roundLevels(v128.load(SCANNED, 16), step));
  const lowHarm = i16x8.add(weight, inline.always(slopesOf(v128.load(SCANNED), lowRounded, step, weight)));
  const highHarm = i16x8.add(weight, inline.always(slopesOf(v128.load(SCANNED, 16), highRounded, step, weight)));
  const rounded = i8x16.narrow_i16x8_u(lowRounded, highRounded);
  const one = i8x16.splat(1);
  const lesser = i8x16.sub_sat_u(rounded, one);
  const end = select(32 - clz(i8x16.bitmask(isZero(rounded)) ^ 0xffff), 17, isLast);

  const doubtful = i16x8.splat(<i16>DOUBTFUL);
  const isDoubtful = i8x16.narrow_i16x8_s(i16x8.lt_s(lowHarm, doubtful), i16x8.lt_s(highHarm, doubtful));
  const guessed = i8x16.sub_sat_u(rounded, v128.and(isDoubtful, one));
  const stages = inline.always(stagesAfter(guessed));
  const rices = inline.always(ricesAfter(guessed));
  const table = inline.always(flagTable(contexts, scan, set));
  const roundedCosts = inline.always(magnitudeCosts(rounded, stages, rices, table));
  const lesserCosts = inline.always(magnitudeCosts(lesser, stages, rices, table));

  const lowFlags = inline.always(gatherPairs(contexts, significance));
  const highFlags = inline.always(gatherPairs(contexts, significance + 8));
  const lowOn = costsOfOne(lowFlags);
  const highOn = costsOfOne(highFlags);
  const vanishes = isZero(lesser);
  const lowKept = i16x8.add(lowOn, lowParts(roundedCosts));
  const highKept = i16x8.add(highOn, highParts(roundedCosts));
  const lowLess = i16x8.add(v128.bitselect(costsOfZero(lowFlags), lowOn, lowMask(vanishes)), lowParts(lesserCosts));
  const highLess = i16x8.add(
    v128.bitselect(costsOfZero(highFlags), highOn, highMask(vanishes)),
    highParts(lesserCosts),
  );

  const pays = i8x16.narrow_i16x8_s(
    i16x8.lt_s(i16x8.add(lowLess, lowHarm), lowKept),
    i16x8.lt_s(i16x8.add(highLess, highHarm), highKept),
  );
  const mayFall = v128.andnot(i8x16.splat(<i8>-load<i32>(step, STEP_OPTIMISE)), v128.andnot(vanishes, below(end - 1)));
  const falls = v128.or(v128.and(pays, mayFall), isZero(rounded));
  const lowLevels = withSigns(i16x8.max_s(i16x8.add(lowRounded, lowMask(falls)), i16x8.splat(0)), v128.load(SCANNED));
  const highLevels = withSigns(
    i16x8.max_s(i16x8.add(highRounded, highMask(falls)), i16x8.splat(0)),
    v128.load(SCANNED, 16),
  );
  v128.store(levels, lowLevels);
  v128.store(levels, highLevels, 16);
  hasLarge = v128.any_true(i8x16.sub_sat_u(v128.bitselect(lesser, rounded, falls), one));

  const sure = i16x8.splat(<i16>SURE);
  const isDear = i8x16.narrow_i16x8_s(i16x8.gt_s(lowHarm, sure), i16x8.gt_s(highHarm, sure));
  const isSure = v128.or(v128.not(vanishes), v128.andnot(isDear, falls));
  sureLevels = i8x16.bitmask(isSure);
  sureGain = inline.always(gainOf(v128.and(lowLevels, lowMask(isSure)), v128.and(highLevels, highMask(isSure)), step));

  const isCoded = below(end);
  const lowNet = i16x8.sub(lowKept, v128.andnot(lowHarm, lowMask(isSure)));
  const highNet = i16x8.sub(highKept, v128.andnot(highHarm, highMask(isSure)));
  const lowTerms = v128.and(v128.bitselect(lowLess, lowNet, lowMask(falls)), lowMask(isCoded));
  const highTerms = v128.and(v128.bitselect(highLess, highNet, highMask(falls)), highMask(isCoded));
  const highSums = inline.always(sumsFrom(highTerms));
  const lowSums = i16x8.add(inline.always(sumsFrom(lowTerms)), i16x8.splat(i16x8.extract_lane_s(highSums, 0)));
  v128.store(SAVINGS, i16x8.add(i16x8.sub(lowSums, lowTerms), lowOn));
  v128.store(SAVINGS, i16x8.add(i16x8.sub(highSums, highTerms), highOn), 16);
  return i16x8.extract_lane_s(lowSums, 0);
}

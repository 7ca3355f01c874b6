// Sign data hiding: where a group's first and last levels are at least four apart, the parity of its sum must
// give the first one's sign. Where it does not, the cheapest change of one level by one is made.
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
import {
  clearCodedGroups,
  codedNeighbours,
  groupPlace,
  levelMask,
  markGroupCoded,
  scanGroup,
  significanceContexts,
} from './groups';
import { below, highMask, isZero, leastOf, lowMask, positionsOf } from './lanes';
import { contextSet } from './rates';
import { SHORTER_BLOCK_SAVING, STEP_OPTIMISE } from './records';
import { slopesOf, weightOf } from './rounding';

const SCANNED = memory.data(32, 16);

function parity(levels: usize): i32 {
  const lowBits = i16x8.shl(v128.xor(v128.load(levels), v128.load(levels, 16)), 15);
  return popcnt(i16x8.bitmask(lowBits)) & 1;
}

function hasLarge(levels: usize): bool {
  const peaks = i16x8.max_u(i16x8.abs(v128.load(levels)), i16x8.abs(v128.load(levels, 16)));
  return v128.any_true(i16x8.shr_u(peaks, 1));
}

/** What significance flags cost for being 1 and not 0. */
function flagChanges(pairs: v128): v128 {
  return i16x8.sub(costsOfOne(pairs), costsOfZero(pairs));
}

/** Half a group's costs of a change, in 32nds of a bit. */
function changeCosts(harms: v128, bits: v128, step: usize, isBarred: v128): v128 {
  const counted = v128.and(bits, i16x8.splat(<i16>-load<i32>(step, STEP_OPTIMISE)));
  return v128.bitselect(i16x8.splat(32767), i16x8.add(harms, counted), isBarred);
}

/** Changes one of a group's levels, whose coefficients are in SCANNED. In the block's last group, none past the last. */
function mendParity(levels: usize, step: usize, contexts: usize, significance: usize, table: v128, isLast: bool): void {
  const mask = levelMask(levels);
  const low = i16x8.abs(v128.load(levels));
  const high = i16x8.abs(v128.load(levels, 16));
  const weight = inline.always(weightOf(step));
  const lowSlopes = inline.always(slopesOf(v128.load(SCANNED), low, step, weight));
  const highSlopes = inline.always(slopesOf(v128.load(SCANNED, 16), high, step, weight));

  const magnitudes = i8x16.narrow_i16x8_u(low, high);
  const lesser = i8x16.sub_sat_u(magnitudes, i8x16.splat(1));
  const stages = inline.always(stagesAfter(magnitudes));
  const rices = inline.always(ricesAfter(magnitudes));
  const now = inline.always(magnitudeCosts(magnitudes, stages, rices, table));
  const more = inline.always(magnitudeCosts(i8x16.add_sat_u(magnitudes, i8x16.splat(1)), stages, rices, table));
  const less = inline.always(magnitudeCosts(lesser, stages, rices, table));
  const lowFlags = flagChanges(inline.always(gatherPairs(contexts, significance)));
  const highFlags = flagChanges(inline.always(gatherPairs(contexts, significance + 8)));

  // A new first level must have the sign that the new parity implies, and the first level must not vanish.
  const first = ctz(mask);
  const end = select(32 - clz(mask), 17, isLast);
  const hiddenSign = v128.load16_splat(levels + (first << 1));
  const signsDiffer = i8x16.lt_s(
    i8x16.narrow_i16x8_s(v128.xor(v128.load(SCANNED), hiddenSign), v128.xor(v128.load(SCANNED, 16), hiddenSign)),
    i8x16.splat(0),
  );
  const most = i16x8.splat(32767);
  const isFull = i8x16.narrow_i16x8_s(i16x8.eq(low, most), i16x8.eq(high, most));
  const cannotRise = v128.or(v128.or(v128.and(signsDiffer, below(first)), v128.not(below(end))), isFull);
  const appears = isZero(magnitudes);
  const vanishes = isZero(lesser);
  const cannotFall = v128.or(appears, v128.and(vanishes, below(first + 1)));
  const shortening = v128.andnot(i8x16.splat(<i8>SHORTER_BLOCK_SAVING), below(end - 1));
  const saved = i8x16.add(now, v128.and(shortening, vanishes));

  const lowRise = i16x8.add(i16x8.sub(lowParts(more), lowParts(now)), v128.and(lowFlags, lowMask(appears)));
  const highRise = i16x8.add(i16x8.sub(highParts(more), highParts(now)), v128.and(highFlags, highMask(appears)));
  const lowFall = i16x8.sub(i16x8.sub(lowParts(less), lowParts(saved)), v128.and(lowFlags, lowMask(vanishes)));
  const highFall = i16x8.sub(i16x8.sub(highParts(less), highParts(saved)), v128.and(highFlags, highMask(vanishes)));
  const lowUp = inline.always(changeCosts(i16x8.sub(weight, lowSlopes), lowRise, step, lowMask(cannotRise)));
  const highUp = inline.always(changeCosts(i16x8.sub(weight, highSlopes), highRise, step, highMask(cannotRise)));
  const lowDown = inline.always(changeCosts(i16x8.add(weight, lowSlopes), lowFall, step, lowMask(cannotFall)));
  const highDown = inline.always(changeCosts(i16x8.add(weight, highSlopes), highFall, step, highMask(cannotFall)));

  const least = inline.always(leastOf(i16x8.min_s(i16x8.min_s(lowUp, highUp), i16x8.min_s(lowDown, highDown))));
  const ups = inline.always(positionsOf(least, lowUp, highUp));
  const position = 31 - clz(ups | inline.always(positionsOf(least, lowDown, highDown)));
  const level = abs(<i32>load<i16>(levels + (position << 1))) + 2 * ((ups >> position) & 1) - 1;
  store<i16>(levels + (position << 1), select(-level, level, load<i16>(position << 1, SCANNED) < 0));
}

/** Takes and returns the number of scan positions up to the last level. Without RDOQ only distortion is weighed. */
export function hideSigns(
  levels: usize,
  coefficients: usize,
  count: i32,
  scan: usize,
  step: usize,
  contexts: usize,
): i32 {
  const lastGroup = (count - 1) >> 4;
  let previousHadLarge = false;
  clearCodedGroups();
  for (let group = lastGroup; group >= 0; group--) {
    const groupLevels = levels + (group << 5);
    const mask = levelMask(groupLevels);
    if (mask === 0) continue;
    const place = groupPlace(scan, group);
    const first = ctz(mask);
    const isNegative = load<i16>(groupLevels + (first << 1)) < 0;
    if (<i32>(31 - clz(mask) - first >= 4) & (parity(groupLevels) ^ <i32>isNegative)) {
      inline.always(scanGroup(SCANNED, coefficients, scan, group));
      const significance = significanceContexts(scan, group, codedNeighbours(place));
      const table = inline.always(flagTable(contexts, scan, contextSet(scan, group, previousHadLarge)));
      inline.always(mendParity(groupLevels, step, contexts, significance, table, group === lastGroup));
    }
    markGroupCoded(place);
    previousHadLarge = hasLarge(groupLevels);
  }
  return (lastGroup << 4) + 32 - clz(levelMask(levels + (lastGroup << 5)));
}

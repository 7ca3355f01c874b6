// Sign data hiding: where a group's first and last levels are at least four apart, the parity of its sum must
// give the first one's sign. Where it does not, the cheapest change of one level by one is made.
import { binCost } from 'intralab/core/kernels/public';
import {
  clearCodedGroups,
  codedNeighbours,
  groupPlace,
  levelMask,
  markGroupCoded,
  scanGroup,
  significanceContexts,
} from './groups';
import { contextSet, greater1Contexts, greater2Context, levelCost, nextRice, nextRun } from './rates';
import { STEP_OPTIMISE, STEP_RECIPROCAL, STEP_WEIGHT } from './records';

const GROUP = memory.data(32, 16);
/** Roughly what a nearer last position saves, in bits. */
const SHORTER_BLOCK_SAVING: f64 = 4;

function parity(levels: usize): i32 {
  const lowBits = i16x8.shl(v128.xor(v128.load(levels), v128.load(levels, 16)), 15);
  return popcnt(i16x8.bitmask(lowBits)) & 1;
}

function hasLarge(levels: usize): bool {
  const peaks = i16x8.max_u(i16x8.abs(v128.load(levels)), i16x8.abs(v128.load(levels, 16)));
  return v128.any_true(i16x8.shr_u(peaks, 1));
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
  const reciprocal = load<f64>(step, STEP_RECIPROCAL);
  const weight = load<f64>(step, STEP_WEIGHT);
  const rateWeight = <f64>load<i32>(step, STEP_OPTIMISE);
  let previousHadLarge = false;
  clearCodedGroups();
  for (let group = lastGroup; group >= 0; group--) {
    const groupLevels = levels + (group << 5);
    const mask = levelMask(groupLevels);
    if (mask === 0) continue;
    const place = groupPlace(scan, group);
    const first = ctz(mask);
    const last = 31 - clz(mask);
    const negative = load<i16>(groupLevels + (first << 1)) < 0;
    if (last - first >= 4 && parity(groupLevels) !== <i32>negative) {
      scanGroup(GROUP, coefficients, scan, group);
      const significance = significanceContexts(scan, group, codedNeighbours(place));
      const set = contextSet(scan, group, previousHadLarge);
      const greater1 = greater1Contexts(contexts, scan, set);
      const greater2 = greater2Context(contexts, scan, set);
      let bestCost = Infinity;
      let bestPosition = 0;
      let bestLevel = 0;
      let seen = 0;
      let run = 1;
      let rice = 0;
      for (let n = group === lastGroup ? last : 15; n >= 0; n--) {
        const coefficient: i32 = load<i16>(n << 1, GROUP);
        const level = abs(<i32>load<i16>(groupLevels + (n << 1)));
        const twiceError = 2 * (<f64>abs(coefficient) * reciprocal - <f64>level);
        const context = contexts + load<u8>(significance + n);
        const zeroBits = binCost(context, 0) - binCost(context, 1);
        const bits = level ? inline.always(levelCost(level, seen, run, rice, greater1, greater2)) : zeroBits;
        // A new first level must have the sign that the new parity implies.
        if (level < 32767 && (n >= first || coefficient < 0 === negative)) {
          const moreBits = inline.always(levelCost(level + 1, seen, run, rice, greater1, greater2)) - bits;
          const cost = (1 - twiceError) * weight + moreBits * rateWeight;
          if (cost < bestCost) {
            bestCost = cost;
            bestPosition = n;
            bestLevel = level + 1;
          }
        }
        if (level === 0) continue;
        if (level > 1 || n !== first) {
          let fewerBits =
            level > 1 ? inline.always(levelCost(level - 1, seen, run, rice, greater1, greater2)) : zeroBits;
          if (level === 1 && group === lastGroup && n === last) fewerBits -= SHORTER_BLOCK_SAVING;
          const cost = (1 + twiceError) * weight + (fewerBits - bits) * rateWeight;
          if (cost < bestCost) {
            bestCost = cost;
            bestPosition = n;
            bestLevel = level - 1;
          }
        }
        run = nextRun(level, seen, run);
        rice = nextRice(level, rice);
        seen++;
      }
      store<i16>(groupLevels + (bestPosition << 1), load<i16>(bestPosition << 1, GROUP) < 0 ? -bestLevel : bestLevel);
    }
    markGroupCoded(place);
    previousHadLarge = hasLarge(groupLevels);
  }
  return (lastGroup << 4) + 32 - clz(levelMask(levels + (lastGroup << 5)));
}

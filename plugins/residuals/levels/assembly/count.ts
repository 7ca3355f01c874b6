// The exact bits of residual_coding (H.265 7.3.8.11) from the last position on, adapting the contexts as it goes.
import { countBin } from 'intralab/core/kernels/public';
import {
  clearCodedGroups,
  codedNeighbours,
  groupPlace,
  levelMask,
  markGroupCoded,
  significanceContexts,
} from './groups';
import {
  contextSet,
  greater1Contexts,
  greater2Context,
  lastPrefix,
  lastSuffixBits,
  nextRice,
  nextRun,
  remainderBits,
} from './rates';
import {
  SCAN_GROUP_CONTEXT,
  SCAN_GROUPS,
  SCAN_HEIGHT,
  SCAN_LAST_X_CONTEXTS,
  SCAN_LAST_Y_CONTEXTS,
  SCAN_PLACES,
  SCAN_WIDTH,
} from './records';

function countLast(contexts: usize, binContexts: usize, position: i32, size: i32): f64 {
  const prefix = lastPrefix(position);
  let bits = <f64>lastSuffixBits(prefix);
  for (let i = 0; i < prefix; i++) bits += inline.always(countBin(contexts + load<u8>(binContexts + i), 1));
  if (prefix < 2 * ctz(size) - 1) bits += inline.always(countBin(contexts + load<u8>(binContexts + prefix), 0));
  return bits;
}

/** At least one level must be non-zero. */
export function countResidual(levels: usize, scan: usize, contexts: usize, signHiding: i32): f64 {
  let lastGroup = load<i32>(scan, SCAN_GROUPS) - 1;
  while (levelMask(levels + (lastGroup << 5)) === 0) lastGroup--;
  const last = 31 - clz(levelMask(levels + (lastGroup << 5)));
  const lastGroupPlace = groupPlace(scan, lastGroup);
  const lastPlace: i32 = load<u8>(scan + last, SCAN_PLACES);
  const x = ((lastGroupPlace & 15) << 2) + (lastPlace & 3);
  const y = ((lastGroupPlace >> 4) << 2) + (lastPlace >> 2);
  let bits = countLast(contexts, scan + SCAN_LAST_X_CONTEXTS, x, load<i32>(scan, SCAN_WIDTH));
  bits += countLast(contexts, scan + SCAN_LAST_Y_CONTEXTS, y, load<i32>(scan, SCAN_HEIGHT));

  let bypassBits = 0;
  let previousHadLarge = false;
  clearCodedGroups();
  for (let group = lastGroup; group >= 0; group--) {
    const groupLevels = levels + (group << 5);
    let mask = levelMask(groupLevels);
    const place = groupPlace(scan, group);
    const neighbours = codedNeighbours(place);
    const flagged = group > 0 && group < lastGroup;
    if (flagged) {
      bits += inline.always(
        countBin(contexts + load<i32>(scan, SCAN_GROUP_CONTEXT) + <i32>(neighbours !== 0), <i32>(mask !== 0)),
      );
      if (mask === 0) continue;
    }
    markGroupCoded(place);
    const significance = significanceContexts(scan, group, neighbours);
    const lowest = <i32>(flagged && mask === 1);
    for (let n = group === lastGroup ? last - 1 : 15; n >= lowest; n--) {
      bits += inline.always(countBin(contexts + load<u8>(significance + n), (mask >> n) & 1));
    }
    if (mask === 0) continue;

    bypassBits += popcnt(mask) - (signHiding & <i32>(31 - clz(mask) - ctz(mask) >= 4));
    const set = contextSet(scan, group, previousHadLarge);
    const greater1 = greater1Contexts(contexts, scan, set);
    let run = 1;
    let rice = 0;
    for (let count = 0; mask; count++) {
      const n = 31 - clz(mask);
      mask ^= 1 << n;
      const level = abs(<i32>load<i16>(groupLevels + (n << 1)));
      let base = 1;
      if (count < 8) {
        bits += inline.always(countBin(greater1 + run, <i32>(level > 1)));
        base = 2;
        if (level > 1 && run > 0) {
          bits += inline.always(countBin(greater2Context(contexts, scan, set), <i32>(level > 2)));
          base = 3;
        }
      }
      bypassBits += select(remainderBits(level - base, rice), 0, level >= base);
      run = nextRun(level, count, run);
      rice = nextRice(level, rice);
    }
    previousHadLarge = run === 0;
  }
  return bits + <f64>bypassBits;
}

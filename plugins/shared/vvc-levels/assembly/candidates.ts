// The trellis tries four neighbouring multiples of the half step for a coefficient. Candidate c is the one that is
// c modulo 4: 0 and 2 are an even and an odd magnitude of states 0 and 1; 3 and 1 are those of states 2 and 3.
// All that follows from the lowest of them is kept in a record of vectors.
import { flaggedPart, remainderBits, templateShare, wholeBits } from './bins';
import { magnitudeEntry } from './rates';

/** The four multiples, as floats. */
export const MULTIPLES = 0;
/**
 * Four bytes each, by candidate: its share of a template; its magnitude, as far as a Rice parameter can tell; its
 * context-coded bins after significance; and 1 more than its distance from the lowest.
 */
export const TRAITS = 16;
/** By state: the swizzle that finds the rate of its even candidate, and of its odd one, once the activity is added. */
export const EVEN_ENTRIES = 32;
export const ODD_ENTRIES = 48;
/** By 4 × candidate + Rice parameter, bytes: the bits of the remainder, and those of the whole past the budget. */
export const REMAINDER_BITS = 64;
export const WHOLE_BITS = 80;
const RECORD_BYTES = 96;

/** Five of these fit in a byte, and one is enough for the highest Rice parameter. */
const MOST_SUMMED = 51;
const TABULATED = 256;
const RECORDS = memory.data(RECORD_BYTES * TABULATED, 16);

function describe(record: usize, lowest: i32): usize {
  for (let candidate = 0; candidate < 4; candidate++) {
    const multiple = lowest + ((candidate - lowest) & 3);
    const magnitude = (multiple + 1) >> 1;
    const state = (candidate & 1) << 1;
    store<f32>(record + (candidate << 2), <f32>multiple, MULTIPLES);
    store<u8>(record + candidate, templateShare(magnitude), TRAITS);
    store<u8>(record + candidate, min(magnitude, MOST_SUMMED), TRAITS + 4);
    store<u8>(record + candidate, magnitude > 1 ? 3 : 1, TRAITS + 8);
    store<u8>(record + candidate, multiple - lowest + 1, TRAITS + 12);
    const entries = record + (magnitude & 1 ? ODD_ENTRIES : EVEN_ENTRIES) + (state << 2);
    const entry = 0x80800080 | ((magnitudeEntry(flaggedPart(magnitude)) & 15) << 8);
    store<u32>(entries, entry);
    store<u32>(entries, entry, 4);
    for (let rice = 0; rice < 4; rice++) {
      const at = record + (candidate << 2) + rice;
      store<u8>(at, magnitude > 3 ? remainderBits((magnitude - 4) >> 1, rice) : 0, REMAINDER_BITS);
      store<u8>(at, wholeBits(magnitude, state, rice), WHOLE_BITS);
    }
  }
  return record;
}

for (let lowest = 1; lowest < TABULATED; lowest++) describe(RECORDS + lowest * RECORD_BYTES, lowest);

/** For the few coefficients that are too large for the table: one record for each position in a group. */
const SPARE_RECORDS = memory.data(RECORD_BYTES * 16, 16);
/** By position in the group that was last looked up: the address of its record. */
export const GROUP_RECORDS = memory.data(64, 16);

/** Finds the records of four positions from `first` on. `stored` holds the group's lowest candidates, in 32 bits each. */
export function lookUpCandidates(first: i32, lowests: v128, stored: usize): void {
  const records = i32x4.add(i32x4.mul(lowests, i32x4.splat(RECORD_BYTES)), i32x4.splat(<i32>RECORDS));
  v128.store(first << 2, records, GROUP_RECORDS);
  if (!v128.any_true(i32x4.ge_s(lowests, i32x4.splat(TABULATED)))) return;
  for (let n = first; n < first + 4; n++) {
    const lowest = load<i32>(stored + (n << 2));
    if (lowest >= TABULATED) store<usize>(n << 2, describe(SPARE_RECORDS + n * RECORD_BYTES, lowest), GROUP_RECORDS);
  }
}

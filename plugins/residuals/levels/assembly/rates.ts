// How levels become bins, and which contexts those take.
import { SCAN_GREATER1_CONTEXT, SCAN_GREATER2_CONTEXT, SCAN_LATER_SET } from './records';

/** Length of coeff_abs_level_remaining, H.265 9.3.3.11. */
export function remainderBits(value: i32, rice: i32): i32 {
  const escapeLength = 31 - clz(value - (2 << rice));
  return select((value >> rice) + 1 + rice, 2 * escapeLength - rice + 4, value < 3 << rice);
}

/** The prefix that codes a last position, and the length of the suffix after it. */
export function lastPrefix(position: i32): i32 {
  const magnitude = 31 - clz(position | 2);
  return select(position, 2 * magnitude + ((position >> (magnitude - 1)) & 1), position < 4);
}

export function lastSuffixBits(prefix: i32): i32 {
  return max((prefix >> 1) - 1, 0);
}

export function contextSet(scan: usize, group: i32, previousHadLarge: bool): i32 {
  return (group > 0 ? load<i32>(scan, SCAN_LATER_SET) : 0) + <i32>previousHadLarge;
}

export function greater1Contexts(contexts: usize, scan: usize, set: i32): usize {
  return contexts + load<i32>(scan, SCAN_GREATER1_CONTEXT) + (set << 2);
}

export function greater2Context(contexts: usize, scan: usize, set: i32): usize {
  return contexts + load<i32>(scan, SCAN_GREATER2_CONTEXT) + set;
}

/** `run` is the greater-than-1 context: 1 at first, up to 3 while levels are 1, and 0 for good after a larger one. */
export function nextRun(level: i32, count: i32, run: i32): i32 {
  return select(run, select(0, min(run + 1, 3), (level > 1) | (run === 0)), count >= 8);
}

export function nextRice(level: i32, rice: i32): i32 {
  return min(rice + <i32>(level > 3 << rice), 4);
}

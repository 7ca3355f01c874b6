// How numbers become bins.

/** The length of abs_remainder and dec_abs_level, H.266 9.3.3.11. */
export function remainderBits(value: i32, rice: i32): i32 {
  const steps = value >> rice;
  const doublings = 31 - clz(steps - 4);
  return select(steps + 1 + rice, select(6 + 2 * doublings + rice, 32, doublings < 12), steps < 5);
}

/** 9.3.3.2, from the sum of the template's magnitudes; for a remainder, less 20. */
export function riceOf(sum: i32): i32 {
  return <i32>(sum >= 7) + <i32>(sum >= 14) + <i32>(sum >= 28);
}

/** The bits of a magnitude past the budget of context-coded bins, without its sign. */
export function wholeBits(magnitude: i32, state: i32, rice: i32): i32 {
  const zero = (1 + (state >> 1)) << rice;
  return remainderBits(select(magnitude - <i32>(magnitude <= zero), zero, magnitude > 0), rice);
}

/** As much of a magnitude as its flags tell. */
export function flaggedPart(magnitude: i32): i32 {
  return min(magnitude, 4 + (magnitude & 1));
}

/** What a magnitude adds to a template: its flagged part less 1 in the low five bits, and a count above them. */
export function templateShare(magnitude: i32): i32 {
  return select(31 + flaggedPart(magnitude), 0, magnitude > 0);
}

export function nextState(state: i32, magnitude: i32): i32 {
  return (0b0111110100101000 >> ((state << 2) + ((magnitude & 1) << 1))) & 3;
}

/** The prefix that codes a last position, and the length of the suffix after it. */
export function lastPrefix(position: i32): i32 {
  const magnitude = 31 - clz(position | 2);
  return select(position, 2 * magnitude + ((position >> (magnitude - 1)) & 1), position < 4);
}

export function lastSuffixBits(prefix: i32): i32 {
  return max((prefix >> 1) - 1, 0);
}

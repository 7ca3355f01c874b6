import { type Coder, StreamError } from 'intralab/plugin';

/** abs_remainder and dec_abs_level, H.266 9.3.3.11: six steps of a Rice code, eleven that double, and then 15 bits. */
export function codeRemainder(coder: Coder, value: number, rice: number): number {
  let first = 0;
  let length = rice;
  for (let steps = 1; coder.bypass(value >= first + (1 << length) ? 1 : 0, 1); steps++) {
    first += 1 << length;
    if (steps === 17) return first + coder.bypass(value - first, 15);
    if (steps > 5) length++;
  }
  return length === 0 ? first : first + coder.bypass(value - first, length);
}

/** A level must fit in 16 bits. */
export function checked(level: number): number {
  if (level < -32768 || level > 32767) throw new StreamError('a coefficient is out of range');
  return level;
}

/** How many bins `codeRemainder` takes. */
export function remainderBits(value: number, rice: number): number {
  const steps = value >> rice;
  if (steps < 5) return steps + 1 + rice;
  const doublings = 31 - Math.clz32(steps - 4);
  return doublings < 12 ? 6 + 2 * doublings + rice : 32;
}

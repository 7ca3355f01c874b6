// The trellis's four paths, one to a 32-bit lane, and what each remembers of the groups behind it.
import { NO_CELL, NO_GROUP, SCAN_OUTER_CELLS } from './records';
import { neighbourOf } from './scan';

/**
 * A lane of COSTS is a path's cost in parts of a bit, times 256. While paths compete, the low byte tells them apart, so
 * that a minimum finds the winner too. Its bits 0 and 1 are the candidate, bits 2 and 3 the state before, and:
 */
export const BEGINS_HERE = 0x10;
export const IS_ZERO = 0x20;
/** The cost of a state that no path has reached. */
export const UNREACHED = 1 << 30;
export const COSTS = memory.data(16, 16);
/**
 * A lane of TALLIES, from the low byte up: 128 + the path's state when it entered the group, or 0 if it began within;
 * a number that is 0 until it has a level in the group; and in 16 bits, its context-coded bins so far.
 */
export const TALLIES = memory.data(16, 16);

/** By scan position, a vector: the swizzle that leads from each state to the one before. */
export const STEPS = memory.data(1024 * 16, 16);
/** By scan position, a vector: the four traits of the candidate that led to each state, or zeros. */
export const TAKEN = memory.data(1024 * 16, 16);
/** By group, a byte for each path: 128 + the state in which it left that group, or 0 if it has no levels there. */
export const EXITS = memory.data(4 * NO_GROUP + 16, 16);
/** By scan position, 8 bytes: the share of a template for each state in which the group is left, then the magnitudes. */
const CELLS = memory.data(1024 * 8 + 16, 16);
/** Those of the three groups around the current one, by path rather than by exit. NO_CELL stays zero. */
const AROUND = memory.data(8 * NO_CELL + 8, 16);
/** By position in the group, in the same form: the part of its template that lies in other groups. One spare is first. */
const OUTER = memory.data(8 * 17, 16);
const NO_OUTER = memory.data(8 * 17, 16);

/** Sums each path's templates over the groups around one. Returns the address of position 0's sums. */
export function outerTemplates(scan: usize, group: i32, groupLog2: i32): usize {
  let anyExits = 0;
  for (let which = 0; which < 3; which++) anyExits |= load<i32>(neighbourOf(scan, group, which) << 2, EXITS);
  if (anyExits === 0) return NO_OUTER + 8;
  for (let which = 0; which < 3; which++) {
    const other = neighbourOf(scan, group, which);
    const exits = v128.load32_splat(other << 2, EXITS);
    const order = v128.xor(exits, i32x4(0x80808080, 0x84848484, 0x88888888, 0x8c8c8c8c));
    const cells = CELLS + (((other & 63) << groupLog2) << 3);
    for (let i: usize = 0; i < 128; i += 16) {
      v128.store((which << 7) + i, i8x16.swizzle(v128.load(cells + i), order), AROUND);
    }
  }
  for (let n = 0; n < 1 << groupLog2; n++) {
    const template = scan + SCAN_OUTER_CELLS + 5 * n;
    const sums =
      load<u64>((<usize>load<u8>(template, 0)) << 3, AROUND) +
      load<u64>((<usize>load<u8>(template, 1)) << 3, AROUND) +
      load<u64>((<usize>load<u8>(template, 2)) << 3, AROUND) +
      load<u64>((<usize>load<u8>(template, 3)) << 3, AROUND) +
      load<u64>((<usize>load<u8>(template, 4)) << 3, AROUND);
    store<u64>(n << 3, sums, OUTER + 8);
  }
  return OUTER + 8;
}

export function noOuterTemplates(): usize {
  return NO_OUTER + 8;
}

/** Follows the four paths back through the group from `first` to `top`, and notes their levels for later templates. */
export function noteCells(first: i32, top: i32, size: i32): void {
  const byTrait = i8x16(0, 4, 8, 12, 1, 5, 9, 13, 0, 0, 0, 0, 0, 0, 0, 0);
  // A swizzle gives 0 for an index out of range, and flipping this bit puts such a lane out of range for good.
  const flip = i8x16.splat(-128);
  let lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  for (let position = first; position <= top; position++) {
    const traits = i8x16.swizzle(v128.load(position << 4, TAKEN), lanes);
    v128.store64_lane(position << 3, i8x16.swizzle(traits, byTrait), 0, CELLS);
    lanes = v128.xor(i8x16.swizzle(v128.xor(v128.load(position << 4, STEPS), flip), lanes), flip);
  }
  for (let position = top + 1; position < first + size; position++) store<u64>(position << 3, 0, CELLS);
}

/** Hands the exits from earlier groups on to the paths that left `group`. `isCoded` is a mask of lanes. */
export function passExits(group: i32, topGroup: i32, tallies: v128, isCoded: v128): void {
  const lowBytes = i8x16(0, 4, 8, 12, 0, 4, 8, 12, 0, 4, 8, 12, 0, 4, 8, 12);
  const order = v128.xor(i8x16.swizzle(tallies, lowBytes), i32x4(0x80808080, 0x84848484, 0x88888888, 0x8c8c8c8c));
  for (let other = group + 1; other <= topGroup; other += 4) {
    v128.store(other << 2, i8x16.swizzle(v128.load(other << 2, EXITS), order), EXITS);
  }
  store<i32>(group << 2, i32x4.extract_lane(i8x16.swizzle(isCoded, lowBytes), 0) & 0x83828180, EXITS);
}

/** A mask of the paths that have levels in the group to the right or in that below. */
export function nearCoded(scan: usize, group: i32): v128 {
  const exits = load<i32>(neighbourOf(scan, group, 0) << 2, EXITS) | load<i32>(neighbourOf(scan, group, 1) << 2, EXITS);
  return i32x4.lt_s(i32x4.extend_low_i16x8_s(i16x8.extend_low_i8x16_s(i32x4.splat(exits))), i32x4.splat(0));
}

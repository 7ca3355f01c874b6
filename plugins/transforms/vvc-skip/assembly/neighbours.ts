// What a level's neighbours to the left and above say about it.
import { ENTRY_BYTES, GROUP_FLAG, NO_GROUP, NO_POSITION, ORDER_ENTRIES } from './records';

/** The levels so far in scan order. That at NO_POSITION stays zero. */
export const KNOWN = memory.data(2 * NO_POSITION + 32, 16);
/** A byte a group: whether it has levels. That at NO_GROUP stays zero. */
export const CODED = memory.data(NO_GROUP + 1, 16);

export function entryAt(order: usize, position: i32): usize {
  return order + ORDER_ENTRIES + position * ENTRY_BYTES;
}

export function leftOf(entry: usize): i32 {
  return load<i16>((<usize>load<u16>(entry, 2)) << 1, KNOWN);
}

export function aboveOf(entry: usize): i32 {
  return load<i16>((<usize>load<u16>(entry, 4)) << 1, KNOWN);
}

/** `entry` is that of the group's first position. */
export function groupContext(entry: usize): i32 {
  return GROUP_FLAG + load<u8>(load<u16>(entry, 6), CODED) + load<u8>(load<u16>(entry, 6 + ENTRY_BYTES), CODED);
}

export function signLeaning(left: i32, above: i32): i32 {
  const sum = <i32>(left > 0) - <i32>(left < 0) + <i32>(above > 0) - <i32>(above < 0);
  return <i32>(sum > 0) + 2 * <i32>(sum < 0);
}

/** For a magnitude above 0. The larger neighbour's is sent as 1, and those below it move up. */
export function codeOf(magnitude: i32, predicted: i32): i32 {
  return select(1, magnitude + <i32>(magnitude < predicted), magnitude === predicted);
}

// The templates of one run of levels. Whoever sets cells must clear them again.
import { templateShare } from './bins';
import { PLACE_X, PLACE_Y } from './records';
import { placeAt } from './scan';

const ROW = 4 * 34;
/** A raster with margins to the right and below. A cell holds a level's share in its low byte, and its magnitude above. */
const CELLS = memory.data(34 * ROW, 16);

export function cellOf(place: usize): usize {
  return CELLS + <usize>load<u8>(place, PLACE_Y) * ROW + ((<usize>load<u8>(place, PLACE_X)) << 2);
}

export function setCell(cell: usize, magnitude: i32): void {
  store<i32>(cell, (magnitude << 8) + inline.always(templateShare(magnitude)));
}

export function clearCells(scan: usize, first: i32, end: i32): void {
  for (let position = first; position < end; position++) store<i32>(inline.always(cellOf(placeAt(scan, position))), 0);
}

export function templateAt(cell: usize): i32 {
  return (
    load<i32>(cell, 4) + load<i32>(cell, 8) + load<i32>(cell, ROW) + load<i32>(cell, ROW + 4) + load<i32>(cell, 2 * ROW)
  );
}

export function significanceActivity(template: i32): i32 {
  return min(((template & 31) + ((template >> 5) & 7) + 1) >> 1, 3);
}

export function magnitudeActivity(template: i32): i32 {
  return min(template & 31, 4);
}

// Walks a plane's edges, eight samples at a time. Upright edges are transposed into a tile and back.
import { lowHalves, lowPairs } from 'intralab/core/kernels/public';
import { transposeTile } from '../../../shared/assembly/deblocking';
import { filterChroma, filterLuma, filterLumaLong } from './filters';
import { AT_LEAST_8, AT_LEAST_32, QP_COUNT, SIDE_BITS, STRONG, UNTOUCHED, WEAK } from './records';

export { staticEnd, staticStart } from 'intralab/core/kernels/public';

/** The middle of 16 lines. */
const TILE = memory.data(256, 16) + 128;
/** The middle of a copy of them, from before the filter. */
const UNFILTERED = memory.data(256, 16) + 128;

/** Each lane's cell. */
function cellsAlong(first: usize, next: usize, shift: i32): v128 {
  const a = v128.load16_splat(first);
  const b = v128.load16_splat(first + next);
  if (shift === 0) return lowHalves(a, b);
  return lowHalves(lowPairs(a, b), lowPairs(v128.load16_splat(first + 2 * next), v128.load16_splat(first + 3 * next)));
}

function has(cells: v128, bit: i32): v128 {
  return i16x8.ne(v128.and(cells, i16x8.splat(<i16>bit)), i16x8.splat(0));
}

/** β and tC for each two lanes, by the mean QP of their cells and whether the edge is weak. */
function thresholdsOf(table: usize, p: v128, q: v128, weak: v128): v128 {
  const mean = i16x8.avgr_u(i16x8.shr_u(i16x8.shl(p, 1), 9), i16x8.shr_u(i16x8.shl(q, 1), 9));
  const places = i16x8.shl(v128.or(mean, v128.and(weak, i16x8.splat(<i16>QP_COUNT))), 2);
  return i32x4(
    load<i32>(table + i16x8.extract_lane_u(places, 0)),
    load<i32>(table + i16x8.extract_lane_u(places, 2)),
    load<i32>(table + i16x8.extract_lane_u(places, 4)),
    load<i32>(table + i16x8.extract_lane_u(places, 6)),
  );
}

/** Gives the lanes of untouched blocks their unfiltered samples back. */
function restore(at: usize, step: isize, lines: i32, p: v128, q: v128): void {
  for (let i = -lines; i < lines; i++) {
    const line = at + i * step;
    v128.store(line, v128.bitselect(v128.load(UNFILTERED + 16 * i), v128.load(line), has(i < 0 ? p : q, UNTOUCHED)));
  }
}

/**
 * Filters a plane's upright or level edges. `thresholds` has a 16-bit β and tC for each biased QP, first for strong
 * edges and then for weak ones. The plane and its cells must have room for whole 8×8 tiles of the plane.
 * `unitSize` is a coding tree unit's side in this plane.
 */
export function deblock(
  samples: usize,
  stride: i32,
  width: i32,
  height: i32,
  shift: i32,
  isLuma: bool,
  isUpright: bool,
  cells: usize,
  cellsWide: i32,
  thresholds: usize,
  unitSize: i32,
  maxValue: i32,
): void {
  const maximum = i16x8.splat(<i16>maxValue);
  const row: usize = stride << 1;
  const grid = isLuma ? 4 : 8;
  const side = isUpright ? 0 : SIDE_BITS;
  const along: usize = isUpright ? cellsWide << 1 : 2;
  const across: usize = isUpright ? 2 : cellsWide << 1;
  for (let y = isUpright ? 0 : grid; y < height; y += isUpright ? 8 : grid) {
    const isUnitTop = !isUpright && (y & (unitSize - 1)) === 0;
    for (let x = isUpright ? grid : 0; x < width; x += isUpright ? grid : 8) {
      const cell = cells + (((y >> 2) * cellsWide + (x >> 2)) << (1 + shift));
      const q = inline.always(cellsAlong(cell, along, shift));
      const marked = has(q, (WEAK | STRONG) << side);
      if (!v128.any_true(marked)) continue;
      const p = inline.always(cellsAlong(cell - across, along, shift));
      const both = thresholdsOf(thresholds, p, q, has(q, WEAK << side));
      const beta = v128.shuffle<i16>(both, both, 0, 0, 2, 2, 4, 4, 6, 6);
      let tc = v128.and(v128.shuffle<i16>(both, both, 1, 1, 3, 3, 5, 5, 7, 7), marked);
      const wide = v128.and(has(v128.and(p, q), AT_LEAST_8 << side), marked);
      const longP = isUnitTop ? i16x8.splat(0) : v128.and(has(p, AT_LEAST_32 << side), wide);
      const longQ = v128.and(has(q, AT_LEAST_32 << side), wide);
      const isLong = isLuma && v128.any_true(v128.or(longP, longQ));

      const corner = samples + y * row + (x << 1);
      const lines = isLong ? 8 : 4;
      if (isUpright) for (let i = -lines; i < lines; i += 8) transposeTile(TILE + 16 * i, 16, corner + 2 * i, row);
      const at = isUpright ? TILE : corner;
      const step = isUpright ? 16 : <isize>row;
      const restores = v128.any_true(has(v128.or(p, q), UNTOUCHED));
      if (restores) for (let i = -lines; i < lines; i++) v128.store(UNFILTERED + 16 * i, v128.load(at + i * step));
      if (isLong) tc = v128.andnot(tc, filterLumaLong(at, step, longP, longQ, beta, tc));
      if (isLuma) filterLuma(at, step, wide, beta, tc, maximum);
      else filterChroma(at, step, wide, beta, tc, maximum, shift > 0, isUnitTop);
      if (restores) restore(at, step, lines, p, q);
      if (isUpright) for (let i = -lines; i < lines; i += 8) transposeTile(corner + 2 * i, row, TILE + 16 * i, 16);
    }
  }
}

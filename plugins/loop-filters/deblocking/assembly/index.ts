// The deblocking filter, H.265 8.7.2, for edges of strength 2 on the 8×8 grid. A vector holds eight samples along an
// edge, which is two segments of four. In the filters, `at` is the first line past the edge and `step`, in bytes,
// crosses it. Upright edges are transposed into a tile and back.
import { clipSamples, lowHalves } from 'intralab/core/kernels/public';
import { distance, rounded, sum3, times, transposeTile } from '../../../shared/assembly/deblocking';

export { staticEnd, staticStart } from 'intralab/core/kernels/public';

const TILE = memory.data(128, 16);

/** A segment is judged by its first and its last line: these give each lane that line's value. */
function firstLine(value: v128): v128 {
  return v128.shuffle<i16>(value, value, 0, 0, 0, 0, 4, 4, 4, 4);
}

function lastLine(value: v128): v128 {
  return v128.shuffle<i16>(value, value, 3, 3, 3, 3, 7, 7, 7, 7);
}

function isUnder(value: v128, limit: i32): v128 {
  return i16x8.lt_s(value, i16x8.splat(<i16>limit));
}

function within(change: v128, limit: i32): v128 {
  return i16x8.min_s(i16x8.max_s(change, i16x8.splat(<i16>-limit)), i16x8.splat(<i16>limit));
}

function moveTowards(at: usize, target: v128, limit: i32, lanes: v128): void {
  const value = v128.load(at);
  v128.store(at, i16x8.add(value, v128.and(within(i16x8.sub(target, value), limit), lanes)));
}

/** One side's three lines, from `at` outwards; `q0` and `q1` are the other side's nearest. */
function filterStrongly(at: usize, step: isize, q0: v128, q1: v128, limit: i32, lanes: v128): void {
  const p2 = v128.load(at + 2 * step);
  const middle = sum3(v128.load(at + step), v128.load(at), q0);
  moveTowards(at, rounded(sum3(p2, times(2, middle), q1), 3), limit, lanes);
  moveTowards(at + step, rounded(i16x8.add(p2, middle), 2), limit, lanes);
  moveTowards(at + 2 * step, rounded(sum3(times(2, v128.load(at + 3 * step)), times(3, p2), middle), 3), limit, lanes);
}

/** One side's nearest line, and in `smoothLanes` the next. */
function filterWeakly(at: usize, step: isize, change: v128, limit: i32, smoothLanes: v128, maximum: v128): void {
  const p0 = v128.load(at);
  const p1 = v128.load(at + step);
  const pull = i16x8.shr_s(i16x8.add(i16x8.sub(i16x8.avgr_u(v128.load(at + 2 * step), p0), p1), change), 1);
  v128.store(at, clipSamples(i16x8.add(p0, change), maximum));
  v128.store(at + step, clipSamples(i16x8.add(p1, v128.and(within(pull, limit >> 1), smoothLanes)), maximum));
}

function filterLuma(at: usize, step: isize, marked: v128, beta: i32, limit: i32, maximum: v128): void {
  const p1 = v128.load(at - 2 * step);
  const p0 = v128.load(at - step);
  const q0 = v128.load(at);
  const q1 = v128.load(at + step);
  const bendBefore = distance(i16x8.add(v128.load(at - 3 * step), p0), times(2, p1));
  const bendAfter = distance(i16x8.add(v128.load(at + 2 * step), q0), times(2, q1));
  const before = i16x8.add(firstLine(bendBefore), lastLine(bendBefore));
  const after = i16x8.add(firstLine(bendAfter), lastLine(bendAfter));
  const active = v128.and(marked, isUnder(i16x8.add(before, after), beta));
  if (!v128.any_true(active)) return;

  const slopes = i16x8.add(distance(v128.load(at - 4 * step), p0), distance(v128.load(at + 3 * step), q0));
  const isFlat = v128.and(
    v128.and(isUnder(times(2, i16x8.add(bendBefore, bendAfter)), beta >> 2), isUnder(slopes, beta >> 3)),
    isUnder(distance(p0, q0), (5 * limit + 1) >> 1),
  );
  const strong = v128.and(active, v128.and(firstLine(isFlat), lastLine(isFlat)));
  if (v128.any_true(strong)) {
    filterStrongly(at - step, -step, q0, q1, 2 * limit, strong);
    filterStrongly(at, step, p0, p1, 2 * limit, strong);
  }

  const jump = rounded(i16x8.sub(times(9, i16x8.sub(q0, p0)), times(3, i16x8.sub(q1, p1))), 4);
  const weak = v128.and(v128.andnot(active, strong), isUnder(i16x8.abs(jump), 10 * limit));
  const change = v128.and(within(jump, limit), weak);
  const smooth = (beta + (beta >> 1)) >> 3;
  filterWeakly(at - step, -step, change, limit, v128.and(weak, isUnder(before, smooth)), maximum);
  filterWeakly(at, step, i16x8.neg(change), limit, v128.and(weak, isUnder(after, smooth)), maximum);
}

function filterChroma(at: usize, step: isize, marked: v128, limit: i32, maximum: v128): void {
  const p0 = v128.load(at - step);
  const q0 = v128.load(at);
  const outer = i16x8.sub(v128.load(at - 2 * step), v128.load(at + step));
  const change = v128.and(within(rounded(i16x8.add(times(4, i16x8.sub(q0, p0)), outer), 3), limit), marked);
  v128.store(at - step, clipSamples(i16x8.add(p0, change), maximum));
  v128.store(at, clipSamples(i16x8.sub(q0, change), maximum));
}

/**
 * Filters a plane's upright or level edges. `edges` has a byte for each 4×4 luma cell, in which `edgeBit` marks them.
 * The plane and the map must have room for whole 8×8 tiles of the plane. Chroma has no use for `beta`, and passes −1.
 */
export function deblock(
  samples: usize,
  stride: i32,
  width: i32,
  height: i32,
  edges: usize,
  cellsWide: i32,
  shift: i32,
  edgeBit: i32,
  isUpright: i32,
  beta: i32,
  limit: i32,
  maxValue: i32,
): void {
  const maximum = i16x8.splat(<i16>maxValue);
  const row: usize = stride << 1;
  const nextSegment = (isUpright ? cellsWide : 1) << shift;
  for (let y = isUpright ? 0 : 8; y < height; y += 8) {
    for (let x = isUpright ? 8 : 0; x < width; x += 8) {
      const cell = edges + (((y >> 2) * cellsWide + (x >> 2)) << shift);
      const marks = lowHalves(i16x8.splat(load<u8>(cell)), i16x8.splat(load<u8>(cell + nextSegment)));
      const marked = i16x8.ne(v128.and(marks, i16x8.splat(<i16>edgeBit)), i16x8.splat(0));
      if (!v128.any_true(marked)) continue;
      const corner = samples + y * row + (x << 1);
      if (isUpright) transposeTile(TILE, 16, corner - 8, row);
      const at = isUpright ? TILE + 64 : corner;
      const step = isUpright ? 16 : <isize>row;
      if (beta < 0) filterChroma(at, step, marked, limit, maximum);
      else filterLuma(at, step, marked, beta, limit, maximum);
      if (isUpright) transposeTile(corner - 8, row, TILE, 16);
    }
  }
}

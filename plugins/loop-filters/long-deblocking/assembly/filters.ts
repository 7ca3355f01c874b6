// The decisions and the filters. A vector holds eight samples along an edge. `at` is the first line past the edge, or
// for one side its nearest line, and `step`, in bytes, leads away from the edge.
import { clipSamples } from 'intralab/core/kernels/public';
import { distance, rounded, sum3, times } from '../../../shared/assembly/deblocking';

function within(change: v128, limit: v128): v128 {
  return i16x8.min_s(i16x8.max_s(change, i16x8.neg(limit)), limit);
}

/** A limit of 0 leaves a lane as it is. */
function moveTowards(at: usize, target: v128, limit: v128): void {
  const value = v128.load(at);
  v128.store(at, i16x8.add(value, within(i16x8.sub(target, value), limit)));
}

function bend(a: v128, b: v128, c: v128): v128 {
  return distance(i16x8.add(a, c), i16x8.add(b, b));
}

function bendFrom(at: usize, step: isize): v128 {
  return bend(v128.load(at), v128.load(at + step), v128.load(at + 2 * step));
}

/** A segment is judged by its first and its last line. It has four lines, or two in subsampled chroma. */
function endsAdded(value: v128, isShort: bool): v128 {
  if (isShort) return i16x8.add(value, v128.shuffle<i16>(value, value, 1, 0, 3, 2, 5, 4, 7, 6));
  const first = v128.shuffle<i16>(value, value, 0, 0, 0, 0, 4, 4, 4, 4);
  return i16x8.add(first, v128.shuffle<i16>(value, value, 3, 3, 3, 3, 7, 7, 7, 7));
}

/** The segments whose two ends are straight and level on both sides, with a small jump between. */
function flatSegments(
  bends: v128,
  bendLimit: v128,
  slopes: v128,
  slopeLimit: v128,
  isSmall: v128,
  isShort: bool,
): v128 {
  const isFlat = v128.and(i16x8.lt_s(i16x8.add(bends, bends), bendLimit), i16x8.lt_s(slopes, slopeLimit));
  return i16x8.eq(inline.always(endsAdded(v128.and(isFlat, isSmall), isShort)), i16x8.splat(-2));
}

function isSmallJump(p0: v128, q0: v128, tc: v128): v128 {
  return i16x8.lt_s(distance(p0, q0), rounded(times(5, tc), 1));
}

/** On a long side, the near measure is averaged with one from the lines behind. */
function longBend(at: usize, step: isize, near: v128, isLong: v128): v128 {
  return v128.bitselect(i16x8.avgr_u(near, bendFrom(at + 3 * step, step)), near, isLong);
}

function longSlope(at: usize, step: isize, near: v128, isLong: v128): v128 {
  const last = v128.load(at + 7 * step);
  const inner = i16x8.add(v128.load(at + 5 * step), v128.load(at + 6 * step));
  const curve = distance(i16x8.add(v128.load(at + 4 * step), last), inner);
  return v128.bitselect(i16x8.avgr_u(i16x8.add(near, curve), distance(v128.load(at + 3 * step), last)), near, isLong);
}

/** A side's share of 16 times the value at the edge. */
function middleShare(at: usize, step: isize, isLong: v128): v128 {
  const nearest = v128.load(at);
  const near = sum3(nearest, v128.load(at + step), v128.load(at + 2 * step));
  let far = nearest;
  for (let i = 3; i < 7; i++) far = i16x8.add(far, v128.load(at + i * step));
  return i16x8.add(near, v128.bitselect(far, sum3(near, nearest, v128.load(at + step)), isLong));
}

/** For each line: the weight of the middle in 64ths and the limit in halves of tC, on a long side and on a short one. */
const RAMPS = memory.data<i16>([
  59, 6, 53, 6, 50, 5, 32, 4, 41, 4, 11, 2, 32, 3, 0, 0, 23, 2, 0, 0, 14, 1, 0, 0, 5, 1, 0, 0,
]);

function rampValue(entry: usize, isLong: v128): v128 {
  return v128.bitselect(v128.load16_splat(entry), v128.load16_splat(entry, 4), isLong);
}

/** Draws a side towards a ramp from the middle to its far end. */
function filterLong(at: usize, step: isize, middle: v128, isLong: v128, tc: v128): void {
  const longEnd = i16x8.avgr_u(v128.load(at + 6 * step), v128.load(at + 7 * step));
  const end = v128.bitselect(longEnd, i16x8.avgr_u(v128.load(at + 2 * step), v128.load(at + 3 * step)), isLong);
  const base = i16x8.add(i16x8.shl(end, 6), i16x8.splat(32));
  for (let i = 0; i < 7; i++) {
    const target = i16x8.add(base, i16x8.mul(i16x8.sub(middle, end), rampValue(RAMPS + 8 * i, isLong)));
    const limit = i16x8.shr_s(i16x8.mul(tc, rampValue(RAMPS + 8 * i + 2, isLong)), 1);
    inline.always(moveTowards(at + i * step, i16x8.shr_u(target, 6), limit));
  }
}

/** Filters the segments that are flat enough for the long filter, and returns them. */
export function filterLumaLong(at: usize, step: isize, longP: v128, longQ: v128, beta: v128, tc: v128): v128 {
  const before = at - step;
  const p0 = v128.load(before);
  const q0 = v128.load(at);
  const bends = i16x8.add(
    longBend(before, -step, bendFrom(before, -step), longP),
    longBend(at, step, bendFrom(at, step), longQ),
  );
  const slopes = i16x8.add(
    longSlope(before, -step, distance(v128.load(at - 4 * step), p0), longP),
    longSlope(at, step, distance(v128.load(at + 3 * step), q0), longQ),
  );
  const isSmall = v128.and(isSmallJump(p0, q0, tc), v128.or(longP, longQ));
  const flat = flatSegments(bends, i16x8.shr_s(beta, 4), slopes, i16x8.shr_s(times(3, beta), 5), isSmall, false);
  if (!v128.any_true(flat)) return flat;
  const middle = rounded(i16x8.add(middleShare(before, -step, longP), middleShare(at, step, longQ)), 4);
  filterLong(before, -step, middle, longP, v128.and(tc, flat));
  filterLong(at, step, middle, longQ, v128.and(tc, flat));
  return flat;
}

/** `q0` and `q1` are the other side's nearest lines. */
function filterStrongly(at: usize, step: isize, q0: v128, q1: v128, tc: v128): void {
  const p2 = v128.load(at + 2 * step);
  const inner = sum3(v128.load(at + step), v128.load(at), q0);
  moveTowards(at, rounded(sum3(p2, times(2, inner), q1), 3), times(3, tc));
  moveTowards(at + step, rounded(i16x8.add(p2, inner), 2), times(2, tc));
  moveTowards(at + 2 * step, rounded(sum3(times(2, v128.load(at + 3 * step)), times(3, p2), inner), 3), tc);
}

function filterWeakly(at: usize, step: isize, change: v128, secondLimit: v128, maximum: v128): void {
  const p0 = v128.load(at);
  const p1 = v128.load(at + step);
  const pull = i16x8.shr_s(i16x8.add(i16x8.sub(i16x8.avgr_u(v128.load(at + 2 * step), p0), p1), change), 1);
  v128.store(at, clipSamples(i16x8.add(p0, change), maximum));
  v128.store(at + step, clipSamples(i16x8.add(p1, within(pull, secondLimit)), maximum));
}

/** Lanes with a `tc` of 0 stay. In those that are not `wide`, only the nearest lines change. */
export function filterLuma(at: usize, step: isize, wide: v128, beta: v128, tc: v128, maximum: v128): void {
  const p1 = v128.load(at - 2 * step);
  const p0 = v128.load(at - step);
  const q0 = v128.load(at);
  const q1 = v128.load(at + step);
  const bendP = bend(p0, p1, v128.load(at - 3 * step));
  const bendQ = bend(q0, q1, v128.load(at + 2 * step));
  const before = inline.always(endsAdded(bendP, false));
  const after = inline.always(endsAdded(bendQ, false));
  const limit = v128.and(tc, i16x8.lt_s(i16x8.add(before, after), beta));
  if (!v128.any_true(limit)) return;

  const slopes = i16x8.add(distance(v128.load(at - 4 * step), p0), distance(v128.load(at + 3 * step), q0));
  const isSmall = v128.and(isSmallJump(p0, q0, limit), wide);
  const bends = i16x8.add(bendP, bendQ);
  const strong = flatSegments(bends, i16x8.shr_s(beta, 2), slopes, i16x8.shr_s(beta, 3), isSmall, false);
  if (v128.any_true(strong)) {
    filterStrongly(at - step, -step, q0, q1, v128.and(limit, strong));
    filterStrongly(at, step, p0, p1, v128.and(limit, strong));
  }

  const jump = rounded(i16x8.sub(times(9, i16x8.sub(q0, p0)), times(3, i16x8.sub(q1, p1))), 4);
  const weakLimit = v128.and(v128.andnot(limit, strong), i16x8.lt_s(i16x8.abs(jump), times(10, limit)));
  const change = within(jump, weakLimit);
  const secondLimit = v128.and(i16x8.shr_s(weakLimit, 1), wide);
  const smooth = i16x8.shr_s(i16x8.add(beta, i16x8.shr_s(beta, 1)), 3);
  filterWeakly(at - step, -step, change, v128.and(secondLimit, i16x8.lt_s(before, smooth)), maximum);
  filterWeakly(at, step, i16x8.neg(change), v128.and(secondLimit, i16x8.lt_s(after, smooth)), maximum);
}

/** One side, of which `p2` and `p3` may be stand-ins; `tc` limits the nearest line and `farTc` the next two. */
function smoothChroma(
  at: usize,
  step: isize,
  p2: v128,
  p3: v128,
  q0: v128,
  q1: v128,
  q2: v128,
  tc: v128,
  farTc: v128,
): void {
  const p0 = v128.load(at);
  const p1 = v128.load(at + step);
  const common = sum3(sum3(p3, p2, p1), p0, q0);
  moveTowards(at, rounded(i16x8.add(common, sum3(p0, q1, q2)), 3), tc);
  moveTowards(at + step, rounded(i16x8.add(common, sum3(p3, p1, q1)), 3), farTc);
  moveTowards(at + 2 * step, rounded(i16x8.add(common, sum3(p3, p3, p2)), 3), farTc);
}

/** At the top of a coding tree unit, only two lines above are read, and one is changed. */
export function filterChroma(
  at: usize,
  step: isize,
  wide: v128,
  beta: v128,
  tc: v128,
  maximum: v128,
  isShort: bool,
  isUnitTop: bool,
): void {
  const p0 = v128.load(at - step);
  const p1 = v128.load(at - 2 * step);
  const p2 = isUnitTop ? p1 : v128.load(at - 3 * step);
  const p3 = isUnitTop ? p1 : v128.load(at - 4 * step);
  const q0 = v128.load(at);
  const q1 = v128.load(at + step);
  const q2 = v128.load(at + 2 * step);
  const q3 = v128.load(at + 3 * step);
  const bends = i16x8.add(bend(p0, p1, p2), bend(q0, q1, q2));
  const slopes = i16x8.add(distance(p3, p0), distance(q3, q0));
  const isSmall = v128.and(isSmallJump(p0, q0, tc), wide);
  const strong = flatSegments(bends, i16x8.shr_s(beta, 2), slopes, i16x8.shr_s(beta, 3), isSmall, isShort);
  if (v128.any_true(strong)) {
    const limit = v128.and(tc, strong);
    smoothChroma(at - step, -step, p2, p3, q0, q1, q2, limit, isUnitTop ? i16x8.splat(0) : limit);
    smoothChroma(at, step, q2, q3, p0, p1, p2, limit, limit);
  }
  const jump = rounded(i16x8.add(times(4, i16x8.sub(q0, p0)), i16x8.sub(p1, q1)), 3);
  const change = within(jump, v128.andnot(tc, strong));
  v128.store(at - step, clipSamples(i16x8.add(v128.load(at - step), change), maximum));
  v128.store(at, clipSamples(i16x8.sub(v128.load(at), change), maximum));
}

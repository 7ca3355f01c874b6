import { sumLanes } from 'intralab/core/kernels/public';
import { FULL_WEIGHT, MODE_COUNT, PLACES } from './records';

export { staticEnd, staticStart } from 'intralab/core/kernels/public';

const ROW_BYTES = 2 * PLACES;
/** A line at every eighth of a sample. */
const FINE = memory.data(16 * 272, 16);

function refine(line: usize, length: i32): void {
  for (let i = 0; i < length; i++) {
    const here = v128.load16_splat(line + (i << 1));
    const rise = i16x8.sub(v128.load16_splat(line + (i << 1), 2), here);
    const phases = i16x8(0, 4096, 8192, 12288, 16384, 20480, 24576, 28672);
    v128.store(FINE + (i << 4), i16x8.add(here, i16x8.q15mulr_sat_s(rise, phases)));
  }
}

function gather(offsets: usize): v128 {
  let values = v128.load16_splat(FINE + <usize>load<u16>(offsets));
  values = v128.load16_lane(FINE + <usize>load<u16>(offsets, 2), values, 1);
  values = v128.load16_lane(FINE + <usize>load<u16>(offsets, 4), values, 2);
  values = v128.load16_lane(FINE + <usize>load<u16>(offsets, 6), values, 3);
  values = v128.load16_lane(FINE + <usize>load<u16>(offsets, 8), values, 4);
  values = v128.load16_lane(FINE + <usize>load<u16>(offsets, 10), values, 5);
  values = v128.load16_lane(FINE + <usize>load<u16>(offsets, 12), values, 6);
  return v128.load16_lane(FINE + <usize>load<u16>(offsets, 14), values, 7);
}

/**
 * For each mode, the absolute errors at `count` places, and their sum under a mask of ones and zeros. A mode predicts a
 * place by the point of `line` at its offset, which is twice the distance from the line's start in eighths of a sample.
 */
export function measure(
  line: usize,
  length: i32,
  offsets: usize,
  content: usize,
  mask: usize,
  count: i32,
  errors: usize,
  costs: usize,
): void {
  refine(line, length);
  for (let mode = 0; mode < MODE_COUNT; mode++, offsets += ROW_BYTES, errors += ROW_BYTES) {
    let sum = i32x4.splat(0);
    for (let at = 0; at < count << 1; at += 16) {
      const error = i16x8.abs(i16x8.sub(inline.always(gather(offsets + at)), v128.load(content + at)));
      v128.store(errors + at, error);
      sum = i32x4.add(sum, i32x4.dot_i16x8_s(error, v128.load(mask + at)));
    }
    store<i32>(costs + (mode << 2), sumLanes(sum));
  }
}

/** The sums of one mode's errors under each of some masks. */
export function sumUnder(errors: usize, masks: usize, maskCount: i32, count: i32, sums: usize): void {
  for (let i = 0; i < maskCount; i++, masks += ROW_BYTES) {
    let sum = i32x4.splat(0);
    for (let at = 0; at < count << 1; at += 16)
      sum = i32x4.add(sum, i32x4.dot_i16x8_s(v128.load(errors + at), v128.load(masks + at)));
    store<i32>(sums + (i << 2), sumLanes(sum));
  }
}

/** Mixes `b` into `a` by the weight start + x × across + y × down, which must fit 16 bits before it is clipped. */
export function blendRamp(
  out: usize,
  a: usize,
  b: usize,
  width: i32,
  height: i32,
  start: i32,
  across: i32,
  down: i32,
): void {
  // A vector holds two rows of a block that is 4 wide.
  const isNarrow = width === 4;
  const columns = isNarrow ? i16x8(0, 1, 2, 3, 0, 1, 2, 3) : i16x8(0, 1, 2, 3, 4, 5, 6, 7);
  const rows = isNarrow ? i16x8(0, 0, 0, 0, 1, 1, 1, 1) : i16x8.splat(0);
  const lanes = i16x8.add(i16x8.mul(columns, i16x8.splat(<i16>across)), i16x8.mul(rows, i16x8.splat(<i16>down)));
  const step = i16x8.splat(<i16>(across << 3));
  let at: usize = 0;
  for (let y = 0; y < height; y += isNarrow ? 2 : 1) {
    let ramp = i16x8.add(lanes, i16x8.splat(<i16>(start + y * down)));
    for (let x = 0; x < width; x += 8, at += 16, ramp = i16x8.add(ramp, step)) {
      const weight = i16x8.shl(i16x8.min_s(i16x8.max_s(ramp, i16x8.splat(0)), i16x8.splat(<i16>(FULL_WEIGHT - 1))), 4);
      const first = v128.load(a + at);
      v128.store(out + at, i16x8.add(first, i16x8.q15mulr_sat_s(i16x8.sub(v128.load(b + at), first), weight)));
    }
  }
}

import { clipSamples } from 'intralab/core/kernels/public';
import { KEPT, OFFSET_BIAS, OFFSET_BITS } from './records';

export { staticEnd, staticStart } from 'intralab/core/kernels/public';

/** The template's samples less their mean, each as a whole vector. */
const TEMPLATE = memory.data(16 * 32, 16);
const COSTS = memory.data(16, 16);
const SUMS = memory.data(2 * 1024 + 16, 16);

/** The means of the templates of eight places in a row. `count` is 16 or 32, and `offsets` are in bytes. */
function meansAt(place: usize, offsets: usize, count: i32): v128 {
  let sum = i16x8.splat(<i16>(count >> 1));
  for (let i = 0; i < count << 2; i += 8) {
    const pair = i16x8.add(v128.load(place + load<i32>(offsets + i)), v128.load(place + load<i32>(offsets + i, 4)));
    sum = i16x8.add(sum, pair);
  }
  return i16x8.shr_u(sum, ctz(count));
}

export function meanAt(place: usize, offsets: usize, count: i32): i32 {
  return i16x8.extract_lane_u(meansAt(place, offsets, count), 0);
}

/** Takes the template of the block at this address as the one to match. */
export function begin(block: usize, offsets: usize, count: i32): void {
  const mean = i16x8.splat(<i16>meanAt(block, offsets, count));
  for (let i = 0; i < count; i++)
    v128.store(TEMPLATE + (i << 4), i16x8.sub(v128.load16_splat(block + load<i32>(offsets + (i << 2))), mean));
}

function keep(keys: usize, key: i32): void {
  if (key >= load<i32>(keys, 4 * (KEPT - 1))) return;
  let at = keys + 4 * (KEPT - 1);
  for (; at > keys && key < load<i32>(at - 4); at -= 4) store<i32>(at, load<i32>(at - 4));
  store<i32>(at, key);
}

/**
 * Tries the places from (left, top) to (right, bottom), and keeps the best keys in order. A cost is the sum of the
 * absolute differences of the two templates, each less its mean. It stops at 32767.
 */
export function search(
  block: usize,
  stride: i32,
  offsets: usize,
  count: i32,
  left: i32,
  top: i32,
  right: i32,
  bottom: i32,
  keys: usize,
): void {
  for (let dy = bottom; dy >= top; dy--) {
    for (let dx = left; dx <= right; dx += 8) {
      const place = block + ((dy * stride + dx) << 1);
      const means = inline.always(meansAt(place, offsets, count));
      let costs = i16x8.splat(0);
      for (let i = 0; i < count; i++) {
        const samples = i16x8.sub(v128.load(place + load<i32>(offsets + (i << 2))), means);
        costs = i16x8.add_sat_s(costs, i16x8.abs(i16x8.sub(samples, v128.load(TEMPLATE + (i << 4)))));
      }
      const worst = min(load<i32>(keys, 4 * (KEPT - 1)) >> (2 * OFFSET_BITS), 32767);
      if (!v128.any_true(i16x8.le_s(costs, i16x8.splat(<i16>worst)))) continue;
      v128.store(COSTS, costs);
      for (let lane = 0; lane < 8 && dx + lane <= right; lane++) {
        const cost: i32 = load<i16>(COSTS + (lane << 1));
        keep(keys, (((cost << OFFSET_BITS) + dy + OFFSET_BIAS) << OFFSET_BITS) + dx + lane + OFFSET_BIAS);
      }
    }
  }
}

/** Adds the block at `place`, raised by `rise`, to the fusion. Weights are in 32768ths, and add up to 1 at most. */
export function addCopy(
  place: usize,
  stride: i32,
  width: i32,
  height: i32,
  rise: i32,
  weight: i32,
  isFirst: bool,
): void {
  const rises = i16x8.splat(<i16>rise);
  const weights = i16x8.splat(<i16>weight);
  let at = SUMS;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x += 4, at += 8) {
      const samples = i16x8.shl(i16x8.add(v128.load64_zero(place + ((y * stride + x) << 1)), rises), 3);
      const sum = i16x8.add(isFirst ? i16x8.splat(4) : v128.load64_zero(at), i16x8.q15mulr_sat_s(samples, weights));
      v128.store64_lane(at, sum, 0);
    }
  }
}

export function finish(out: usize, area: i32, maxValue: i32): void {
  for (let at = 0; at < area << 1; at += 16)
    v128.store(out + at, clipSamples(i16x8.shr_s(v128.load(SUMS + at), 3), i16x8.splat(<i16>maxValue)));
}

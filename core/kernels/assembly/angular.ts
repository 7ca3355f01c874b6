// Angular prediction, H.265 8.4.4.2.6. Rays from the left are the transpose of rays from above, so the
// loops know only the latter: `main` is the arm that rays hit, `side` the other one.
import { highHalves, loadHalves, lowHalves, lowWords, satd, transpose } from '../public';
import { copyBytes } from './blocks';
import { rowArm } from './line';
import {
  LINE_ARM_BYTES,
  LINE_COLUMN_LENGTH,
  LINE_DISTANCE,
  LINE_HEIGHT,
  LINE_MAX_VALUE,
  LINE_ROW_LENGTH,
  LINE_WIDTH,
  RAY_BYTES,
  RAY_EDGE_FILTER,
  RAY_FROM_LEFT,
  RAY_INVERSE,
  RAY_IS_PLAIN,
  RAY_SLOPE,
  RAY_SMOOTH,
  RAY_TAPS,
} from './records';
import { prepareWindows, scoreSmall } from './small-angular';

const PREDICTION = memory.data(8192, 16);
const TRANSPOSED_SOURCE = memory.data(8192, 16);

/** near + ((far − near) × fraction + 16 >> 5). With 10-bit samples the product just fits. */
function interpolate(near: v128, far: v128, fraction: v128): v128 {
  return i16x8.add(near, i16x8.shr_s(i16x8.add(i16x8.mul(i16x8.sub(far, near), fraction), i16x8.splat(16)), 5));
}

function fractionOf(position: i32): v128 {
  return i16x8.splat(<i16>(position & 31));
}

/** The sample at or before `position`, which is in 32nds; past `limit` the arm is constant. */
function sampleAt(origin: usize, position: i32, limit: i32): usize {
  return origin + (min(position >> 5, limit) << 1);
}

function linearRows(origin: usize, limit: i32, position: i32, slope: i32, out: usize, width: i32, height: i32): void {
  const end = out + ((width * height) << 1);
  if (width === 4) {
    for (; out < end; out += 16) {
      const first = sampleAt(origin, position, limit);
      const second = sampleAt(origin, position + slope, limit);
      const fraction = lowHalves(fractionOf(position), fractionOf(position + slope));
      v128.store(out, interpolate(loadHalves(first, second), loadHalves(first + 2, second + 2), fraction));
      position += slope << 1;
    }
    return;
  }
  if (width === 8) {
    for (; out < end; out += 16, position += slope) {
      const from = sampleAt(origin, position, limit);
      v128.store(out, interpolate(v128.load(from), v128.load(from, 2), fractionOf(position)));
    }
    return;
  }
  for (; out < end; position += slope) {
    let from = sampleAt(origin, position, limit);
    const fraction = fractionOf(position);
    const rowEnd = out + (width << 1);
    do {
      v128.store(out, interpolate(v128.load(from), v128.load(from, 2), fraction));
      from += 16;
      out += 16;
    } while (out < rowEnd);
  }
}

function fourTaps(firstPairs: v128, secondPairs: v128, taps: usize): v128 {
  const first = i32x4.dot_i16x8_s(firstPairs, v128.load32_splat(taps));
  const second = i32x4.dot_i16x8_s(secondPairs, v128.load32_splat(taps, 4));
  return i32x4.shr_s(i32x4.add(i32x4.add(first, second), i32x4.splat(32)), 6);
}

/** Four samples through four taps, from the one before `from` on. */
function filterFour(from: usize, taps: usize): v128 {
  const pairs = lowWords(v128.load(from - 2), v128.load(from));
  return fourTaps(pairs, lowWords(v128.load(from, 2), v128.load(from, 4)), taps);
}

function filteredRows(
  origin: usize,
  limit: i32,
  position: i32,
  slope: i32,
  taps: usize,
  maximum: v128,
  out: usize,
  width: i32,
  height: i32,
): void {
  const end = out + ((width * height) << 1);
  if (width === 4) {
    for (; out < end; out += 16, position += slope << 1) {
      const next = position + slope;
      const upper = inline.always(filterFour(sampleAt(origin, position, limit), taps + ((position & 31) << 3)));
      const lower = inline.always(filterFour(sampleAt(origin, next, limit), taps + ((next & 31) << 3)));
      v128.store(out, i16x8.min_u(i16x8.narrow_i32x4_u(upper, lower), maximum));
    }
    return;
  }
  for (; out < end; position += slope) {
    const phase = taps + ((position & 31) << 3);
    let from = sampleAt(origin, position, limit);
    for (const rowEnd = out + (width << 1); out < rowEnd; out += 16, from += 16) {
      // The even samples and the odd ones: each pair of taps then meets a pair of neighbours as it lies.
      const even = fourTaps(v128.load(from - 2), v128.load(from, 2), phase);
      const odd = fourTaps(v128.load(from), v128.load(from, 4), phase);
      const both = i16x8.min_u(i16x8.narrow_i32x4_u(even, odd), maximum);
      v128.store(out, lowWords(both, highHalves(both, both)));
    }
  }
}

/** Predicts along one ray; the result is transposed if the ray comes from the left. */
function castRay(line: usize, ray: usize, out: usize, width: i32, height: i32): void {
  const fromLeft = load<i32>(ray, RAY_FROM_LEFT);
  const row = rowArm(line, load<i32>(ray, RAY_SMOOTH));
  const main = row + fromLeft * LINE_ARM_BYTES;
  const side = row + (fromLeft ^ 1) * LINE_ARM_BYTES;
  const distance = load<i32>(line, LINE_DISTANCE);
  const slope = load<i32>(ray, RAY_SLOPE);
  if (slope < 0) {
    const inverse = load<i32>(ray, RAY_INVERSE);
    const sideLength = fromLeft ? load<i32>(line, LINE_ROW_LENGTH) : load<i32>(line, LINE_COLUMN_LENGTH);
    const reach = -(((height + distance) * slope) >> 5) - distance;
    for (let i = 1; i <= reach; i++) {
      store<u16>(main - (i << 1), load<u16>(side + (min((i * inverse + 128) >> 8, sideLength) << 1)));
    }
  }
  const origin = main + ((distance + 1) << 1);
  const limit = (fromLeft ? load<i32>(line, LINE_COLUMN_LENGTH) : load<i32>(line, LINE_ROW_LENGTH)) - distance;
  const maxValue = load<i32>(line, LINE_MAX_VALUE);
  const taps = load<usize>(ray, RAY_TAPS);
  const position = (distance + 1) * slope;
  if (taps) {
    inline.always(filteredRows(origin, limit, position, slope, taps, i16x8.splat(<i16>maxValue), out, width, height));
  } else {
    inline.always(linearRows(origin, limit, position, slope, out, width, height));
  }
  if (load<i32>(ray, RAY_EDGE_FILTER) && distance === 0) {
    for (let y = 0; y < height; y++) {
      const change = (<i32>load<u16>(side + (y << 1), 2) - <i32>load<u16>(side)) >> 1;
      const sample = out + ((y * width) << 1);
      store<u16>(sample, min(max(<i32>load<u16>(sample) + change, 0), maxValue));
    }
  }
}

/** A block under 4 high is the first rows of one that is 4 high. */
function castThin(line: usize, ray: usize, out: usize, width: i32, height: i32): void {
  if (load<i32>(ray, RAY_FROM_LEFT)) {
    castRay(line, ray, PREDICTION, 4, width);
    transpose(TRANSPOSED_SOURCE, PREDICTION, 4, width);
  } else {
    castRay(line, ray, TRANSPOSED_SOURCE, width, 4);
  }
  copyBytes(out, TRANSPOSED_SOURCE, (width * height) << 1);
}

export function angular(line: usize, ray: usize, out: usize): void {
  const width = load<i32>(line, LINE_WIDTH);
  const height = load<i32>(line, LINE_HEIGHT);
  if (height < 4) {
    castThin(line, ray, out, width, height);
  } else if (load<i32>(ray, RAY_FROM_LEFT)) {
    castRay(line, ray, PREDICTION, height, width);
    transpose(out, PREDICTION, height, width);
  } else {
    castRay(line, ray, out, width, height);
  }
}

/** costs[i] = SATD between `source` and the prediction along rays[indices[i]]. */
export function scoreAngular(line: usize, rays: usize, indices: usize, count: i32, source: usize, costs: usize): void {
  const width = load<i32>(line, LINE_WIDTH);
  const height = load<i32>(line, LINE_HEIGHT);
  if (height < 4) {
    for (let i = 0; i < count; i++) {
      castThin(line, rays + load<i32>(indices + (i << 2)) * RAY_BYTES, PREDICTION, width, height);
      store<i32>(costs + (i << 2), satd(source, PREDICTION, width, height));
    }
    return;
  }
  transpose(TRANSPOSED_SOURCE, source, width, height);
  const isSmall = width + height + load<i32>(line, LINE_DISTANCE) === 8;
  if (isSmall) prepareWindows(line, source, TRANSPOSED_SOURCE);
  for (let i = 0; i < count; i++) {
    const ray = rays + load<i32>(indices + (i << 2)) * RAY_BYTES;
    if (isSmall && load<i32>(ray, RAY_IS_PLAIN)) {
      store<i32>(costs + (i << 2), inline.always(scoreSmall(ray)));
      continue;
    }
    const fromLeft = load<i32>(ray, RAY_FROM_LEFT);
    const target = select(TRANSPOSED_SOURCE, source, fromLeft);
    const across = select(height, width, fromLeft);
    const down = select(width, height, fromLeft);
    inline.always(castRay(line, ray, PREDICTION, across, down));
    store<i32>(costs + (i << 2), satd(target, PREDICTION, across, down));
  }
}

// Moving and mixing blocks of samples. Strides are in samples; widths are 1, 2 or multiples of 4, and counts multiples of 8.
import { clipSamples, sumLanes } from '../public';

export function copyBlock(to: usize, toStride: i32, from: usize, fromStride: i32, width: i32, height: i32): void {
  const rowBytes: usize = width << 1;
  if (width < 4) {
    for (let y = 0; y < height; y++, to += toStride << 1, from += fromStride << 1) {
      if (width === 1) store<u16>(to, load<u16>(from));
      else store<u32>(to, load<u32>(from));
    }
    return;
  }
  const toRow: usize = toStride << 1;
  const fromRow: usize = fromStride << 1;
  if (width === 4 && height === 4) {
    store<u64>(to, load<u64>(from));
    store<u64>(to + toRow, load<u64>(from + fromRow));
    store<u64>(to + 2 * toRow, load<u64>(from + 2 * fromRow));
    store<u64>(to + 3 * toRow, load<u64>(from + 3 * fromRow));
    return;
  }
  if (width === 8) {
    for (let y = 0; y < height; y++, to += toRow, from += fromRow) v128.store(to, v128.load(from));
    return;
  }
  for (let y = 0; y < height; y++, to += toRow, from += fromRow) {
    let x: usize = 0;
    for (; x + 16 <= rowBytes; x += 16) v128.store(to + x, v128.load(from + x));
    if (x < rowBytes) store<u64>(to + x, load<u64>(from + x));
  }
}

/** Copies `count` bytes, rounded up to 16. */
export function copyBytes(to: usize, from: usize, count: usize): void {
  for (let i: usize = 0; i < count; i += 16) v128.store(to + i, v128.load(from + i));
}

/** to = (to × (64 − weight) + other × weight + 32) >> 6. With 10-bit samples the sum just fits 16 unsigned bits. */
export function blend(to: usize, other: usize, weight: i32, count: i32): void {
  const ownWeight = i16x8.splat(<i16>(64 - weight));
  const otherWeight = i16x8.splat(<i16>weight);
  const half = i16x8.splat(32);
  for (let i: usize = 0; i < <usize>(count << 1); i += 16) {
    const sum = i16x8.add(i16x8.mul(v128.load(to + i), ownWeight), i16x8.mul(v128.load(other + i), otherWeight));
    v128.store(to + i, i16x8.shr_u(i16x8.add(sum, half), 6));
  }
}

/** Read the result as unsigned. */
export function ssd(a: usize, b: usize, count: i32): i32 {
  let sum = i32x4.splat(0);
  for (let i: usize = 0; i < <usize>(count << 1); i += 16) {
    const error = i16x8.sub(v128.load(a + i), v128.load(b + i));
    sum = i32x4.add(sum, i32x4.dot_i16x8_s(error, error));
  }
  return sumLanes(sum);
}

/** Writes source − prediction, and returns its energy, to be read as unsigned. */
export function subtract(residual: usize, source: usize, prediction: usize, count: i32): i32 {
  let energy = i32x4.splat(0);
  for (let i: usize = 0; i < <usize>(count << 1); i += 16) {
    const error = i16x8.sub(v128.load(source + i), v128.load(prediction + i));
    v128.store(residual + i, error);
    energy = i32x4.add(energy, i32x4.dot_i16x8_s(error, error));
  }
  return sumLanes(energy);
}

/** Adds, and clips. */
export function addResidual(samples: usize, residual: usize, count: i32, bitDepth: i32): void {
  const maxValue = (1 << bitDepth) - 1;
  const maximum = i16x8.splat(<i16>maxValue);
  for (let i: usize = 0; i < <usize>(count << 1); i += 16) {
    v128.store(samples + i, clipSamples(i16x8.add_sat_s(v128.load(samples + i), v128.load(residual + i)), maximum));
  }
}

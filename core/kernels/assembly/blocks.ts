// Moving and mixing blocks of samples. Strides are in samples; widths are multiples of 4, heights of at least 1.
import { highWords, loadHalves, lowWords, storeHalves } from './lanes';

export function copyBlock(to: usize, toStride: i32, from: usize, fromStride: i32, width: i32, height: i32): void {
  const rowBytes: usize = width << 1;
  for (let y = 0; y < height; y++) {
    let x: usize = 0;
    for (; x + 16 <= rowBytes; x += 16) v128.store(to + x, v128.load(from + x));
    if (x < rowBytes) store<u64>(to + x, load<u64>(from + x));
    to += toStride << 1;
    from += fromStride << 1;
  }
}

/** Copies `count` bytes, rounded up to 16. */
export function copyBytes(to: usize, from: usize, count: usize): void {
  for (let i: usize = 0; i < count; i += 16) v128.store(to + i, v128.load(from + i));
}

/** `from` is width × height, `to` height × width. */
export function transpose(to: usize, from: usize, width: i32, height: i32): void {
  const fromRow: usize = width << 1;
  const toRow: usize = height << 1;
  for (let y = 0; y < height; y += 4) {
    for (let x = 0; x < width; x += 4) {
      const tile = from + y * fromRow + (x << 1);
      const upper = loadHalves(tile, tile + fromRow);
      const lower = loadHalves(tile + 2 * fromRow, tile + 3 * fromRow);
      const even = lowWords(upper, lower);
      const odd = highWords(upper, lower);
      const target = to + x * toRow + (y << 1);
      storeHalves(target, target + toRow, lowWords(even, odd));
      storeHalves(target + 2 * toRow, target + 3 * toRow, highWords(even, odd));
    }
  }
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

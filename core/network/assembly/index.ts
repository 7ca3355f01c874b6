// The layers of a network. A tensor lies position by position, each with its channels rounded up to a multiple of 8.
// Steps and offsets are in bytes.
import { highWords, lowWords } from '../../kernels/public';
import { finish } from './finish';

export { staticEnd, staticStart } from '../../kernels/public';
export { convolve } from './convolve';

/**
 * Each value times its channel's gain for its sign, plus its bias. For each 8 channels, `table` has 8 pairs of gains
 * and then 8 biases.
 */
export function scale(
  out: usize,
  from: usize,
  positions: i32,
  step: usize,
  table: usize,
  shift: i32,
  low: i32,
  high: i32,
): void {
  const lows = i16x8.splat(<i16>low);
  const highs = i16x8.splat(<i16>high);
  const zero = i16x8.splat(0);
  for (let at: usize = 0; positions > 0; positions--) {
    for (let entry = table; entry < table + 4 * step; entry += 64, at += 16) {
      const above = i16x8.max_s(v128.load(from + at), zero);
      const below = i16x8.min_s(v128.load(from + at), zero);
      const first = i32x4.add(i32x4.dot_i16x8_s(lowWords(above, below), v128.load(entry)), v128.load(entry, 32));
      const second = i32x4.add(i32x4.dot_i16x8_s(highWords(above, below), v128.load(entry, 16)), v128.load(entry, 48));
      v128.store(out + at, finish(first, second, shift, lows, highs));
    }
  }
}

/** A weighted sum of two tensors. `gains` has that of `a` in its low half and that of `b` in its high half. */
export function add(
  out: usize,
  a: usize,
  b: usize,
  bytes: usize,
  gains: i32,
  bias: i32,
  shift: i32,
  low: i32,
  high: i32,
): void {
  const lows = i16x8.splat(<i16>low);
  const highs = i16x8.splat(<i16>high);
  const pairs = i32x4.splat(gains);
  const biases = i32x4.splat(bias);
  for (let at: usize = 0; at < bytes; at += 16) {
    const left = v128.load(a + at);
    const right = v128.load(b + at);
    const first = i32x4.add(i32x4.dot_i16x8_s(lowWords(left, right), pairs), biases);
    const second = i32x4.add(i32x4.dot_i16x8_s(highWords(left, right), pairs), biases);
    v128.store(out + at, finish(first, second, shift, lows, highs));
  }
}

/** Copies the channels of each position, and puts them `gap` apart. */
export function scatter(
  out: usize,
  outStep: usize,
  gap: usize,
  from: usize,
  fromStep: usize,
  positions: i32,
  channels: usize,
): void {
  for (; positions > 0; positions--, out += outStep, from += fromStep) {
    let channel: usize = 0;
    if (gap === 2) {
      for (; channel + 8 <= channels; channel += 8) v128.store(out + 2 * channel, v128.load(from + 2 * channel));
    }
    for (; channel < channels; channel++) store<i16>(out + gap * channel, load<i16>(from + 2 * channel));
  }
}

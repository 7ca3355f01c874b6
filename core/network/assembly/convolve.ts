// A convolution. A position's window is listed as the offsets of its groups of 8 input channels. For each 8 output
// channels, `weights` has their 8 biases and then, for each pair of input channels in the window, their 8 pairs.
import { finish } from './finish';

/** `sums` plus a pair of inputs, repeated in every lane, times four pairs of weights. */
function accumulate(sums: v128, pair: v128, weights: v128): v128 {
  return i32x4.add(sums, i32x4.dot_i16x8_s(pair, weights));
}

/** Eight channels of one position. */
function convolveOne(
  out: usize,
  from: usize,
  offsets: usize,
  end: usize,
  weights: usize,
  shift: i32,
  low: i32,
  high: i32,
): void {
  let first = v128.load(weights);
  let second = v128.load(weights, 16);
  for (; offsets < end; offsets += 4, weights += 128) {
    const group = from + load<u32>(offsets);
    let pair = v128.load32_splat(group);
    first = accumulate(first, pair, v128.load(weights, 32));
    second = accumulate(second, pair, v128.load(weights, 48));
    pair = v128.load32_splat(group, 4);
    first = accumulate(first, pair, v128.load(weights, 64));
    second = accumulate(second, pair, v128.load(weights, 80));
    pair = v128.load32_splat(group, 8);
    first = accumulate(first, pair, v128.load(weights, 96));
    second = accumulate(second, pair, v128.load(weights, 112));
    pair = v128.load32_splat(group, 12);
    first = accumulate(first, pair, v128.load(weights, 128));
    second = accumulate(second, pair, v128.load(weights, 144));
  }
  v128.store(out, finish(first, second, shift, i16x8.splat(<i16>low), i16x8.splat(<i16>high)));
}

/** Eight channels of four positions, which share each load of weights. Only `used` bytes of a group hold inputs. */
function convolveFour(
  out: usize,
  outStep: usize,
  from: usize,
  step: usize,
  offsets: usize,
  end: usize,
  used: usize,
  weights: usize,
  shift: i32,
  low: i32,
  high: i32,
): void {
  let a0 = v128.load(weights);
  let a1 = v128.load(weights, 16);
  let b0 = a0;
  let b1 = a1;
  let c0 = a0;
  let c1 = a1;
  let d0 = a0;
  let d1 = a1;
  for (; offsets < end; offsets += 4, weights += 128) {
    let at = from + load<u32>(offsets);
    const last = at + used;
    let pairs = weights;
    do {
      pairs += 32;
      const first = v128.load(pairs);
      const second = v128.load(pairs, 16);
      let pair = v128.load32_splat(at);
      a0 = accumulate(a0, pair, first);
      a1 = accumulate(a1, pair, second);
      pair = v128.load32_splat(at + step);
      b0 = accumulate(b0, pair, first);
      b1 = accumulate(b1, pair, second);
      pair = v128.load32_splat(at + 2 * step);
      c0 = accumulate(c0, pair, first);
      c1 = accumulate(c1, pair, second);
      pair = v128.load32_splat(at + 3 * step);
      d0 = accumulate(d0, pair, first);
      d1 = accumulate(d1, pair, second);
      at += 4;
    } while (at < last);
  }
  const lows = i16x8.splat(<i16>low);
  const highs = i16x8.splat(<i16>high);
  v128.store(out, finish(a0, a1, shift, lows, highs));
  v128.store(out + outStep, finish(b0, b1, shift, lows, highs));
  v128.store(out + 2 * outStep, finish(c0, c1, shift, lows, highs));
  v128.store(out + 3 * outStep, finish(d0, d1, shift, lows, highs));
}

/** One row of `count` positions, whose windows lie `step` apart. */
export function convolve(
  out: usize,
  outStep: usize,
  from: usize,
  step: usize,
  count: i32,
  offsets: usize,
  groups: usize,
  used: usize,
  weights: usize,
  shift: i32,
  low: i32,
  high: i32,
): void {
  const end = offsets + 4 * groups;
  for (let channel: usize = 0; channel < outStep; channel += 16, weights += 32 + 128 * groups) {
    let x = 0;
    for (; x + 4 <= count; x += 4) {
      convolveFour(
        out + x * outStep + channel,
        outStep,
        from + x * step,
        step,
        offsets,
        end,
        used,
        weights,
        shift,
        low,
        high,
      );
    }
    for (; x < count; x++)
      convolveOne(out + x * outStep + channel, from + x * step, offsets, end, weights, shift, low, high);
  }
}

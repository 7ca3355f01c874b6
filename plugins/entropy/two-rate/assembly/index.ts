// The plugin's `next` and `estimate`, over a list of bins.
import { binCost } from 'intralab/core/kernels/public';

export { staticEnd, staticStart } from 'intralab/core/kernels/public';

export function countBins(bins: usize, count: i32, states: usize, estimates: usize): f64 {
  let bits: f64 = 0;
  for (const end = bins + (count << 1); bins < end; bins += 2) {
    const entry: i32 = load<u16>(bins);
    const context = entry >> 1;
    const bin = entry & 1;
    bits += binCost(estimates + context, bin);
    const state = load<i32>(states + (context << 2));
    const quickShift = 2 + (state >> 26);
    const slowShift = quickShift + 3 + ((state >> 24) & 3);
    let quick = state & 1023;
    let slow = (state >> 10) & 16383;
    quick += ((1023 & -bin) >> quickShift) - (quick >> quickShift);
    slow += ((16383 & -bin) >> slowShift) - (slow >> slowShift);
    store<i32>(states + (context << 2), quick | (slow << 10) | (state & (15 << 24)));
    // Below a half this is 62 − 2 × sixty-fourths, and from there on 2 × sixty-fourths − 63.
    const leaning = ((((quick << 4) + slow) >> 9) << 1) - 63;
    store<u8>(estimates + context, leaning ^ (leaning >> 31));
  }
  return bits;
}

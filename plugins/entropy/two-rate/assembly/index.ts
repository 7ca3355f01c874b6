// The plugin's `next` and `estimate`, over a list of bins.
import { binCost } from 'intralab/core/kernels/public';
import { FIRST_SLOWING, OLDEST, SECOND_SLOWING, USUAL_RATE, YOUNG_SHIFT } from './records';

export { staticEnd, staticStart } from 'intralab/core/kernels/public';

export function countBins(bins: usize, count: i32, states: usize, estimates: usize): f64 {
  let bits: f64 = 0;
  for (const end = bins + (count << 1); bins < end; bins += 2) {
    const entry: i32 = load<u16>(bins);
    const context = entry >> 1;
    const bin = entry & 1;
    bits += binCost(estimates + context, bin);
    const state = load<i32>(states + (context << 2));
    let pace = state >> 24;
    let quickShift = 2 + (pace >> 2);
    let slowShift = quickShift + 3 + (pace & 3);
    if (pace >= OLDEST) {
      quickShift = YOUNG_SHIFT;
      slowShift = YOUNG_SHIFT + <i32>(pace < FIRST_SLOWING) + <i32>(pace < SECOND_SLOWING);
      pace = pace > OLDEST ? pace - 1 : USUAL_RATE;
    }
    let quick = state & 1023;
    let slow = (state >> 10) & 16383;
    quick += ((1023 & -bin) >> quickShift) - (quick >> quickShift);
    slow += ((16383 & -bin) >> slowShift) - (slow >> slowShift);
    store<i32>(states + (context << 2), quick | (slow << 10) | (pace << 24));
    const leaning = ((((quick << 4) + slow) >> 9) << 1) - 63;
    store<u8>(estimates + context, leaning ^ (leaning >> 31));
  }
  return bits;
}

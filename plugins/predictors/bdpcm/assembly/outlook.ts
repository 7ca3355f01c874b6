// A difference carries on to the end of its line, so what a level costs depends on the samples after it. This looks
// ahead: going backwards, it finds the least cost of the rest of the line from each sample, if that takes the sum of
// levels just below its own value or just above. Bits are reckoned as if one neighbour had a level.
import { binCost } from 'intralab/core/kernels/public';
import { codeBits } from '../../../transforms/vvc-skip/assembly/codes';
import { DIFFERENCE_ABOVE_1, SIGNIFICANCE } from '../../../transforms/vvc-skip/assembly/records';

/** Larger magnitudes are reckoned as this one. */
const LARGEST = 10;
const BITS = memory.data(8 * (LARGEST + 1), 8);

/** For each sample, in raster order: its value in steps, the two costs, and the lower sum. */
const SAMPLES = memory.data(32 * 1024, 16);
const EXACT = 0;
const FROM_LOWER = 8;
const FROM_UPPER = 16;
const LOWER = 24;

export function exactAt(index: i32): f64 {
  return load<f64>(index << 5, SAMPLES + EXACT);
}

export function lowerAt(index: i32): i32 {
  return load<i32>(index << 5, SAMPLES + LOWER);
}

/** In bits, over that of a sum of 0. `weight` is the worth of an error of one step. */
export function errorOf(index: i32, sum: i32, weight: f64): f64 {
  return <f64>sum * (<f64>sum - 2 * exactAt(index)) * weight;
}

function bitsOf(level: i32): f64 {
  return load<f64>(min(abs(level), LARGEST) << 3, BITS);
}

/** The least cost of a line from a sample on, where the levels before it add up to `sum`. */
export function costFrom(index: i32, sum: i32): f64 {
  const level = lowerAt(index) - sum;
  const lower = bitsOf(level) + load<f64>(index << 5, SAMPLES + FROM_LOWER);
  const upper = bitsOf(level + 1) + load<f64>(index << 5, SAMPLES + FROM_UPPER);
  return select(lower, upper, lower < upper);
}

/** `stride` leads to the next sample of a line, and an index that has all the bits of `last` ends one. */
export function lookAhead(
  residual: usize,
  area: i32,
  stride: i32,
  last: i32,
  contexts: usize,
  step: f64,
  weight: f64,
): void {
  store<f64>(BITS, binCost(contexts + SIGNIFICANCE + 1, 0));
  for (let magnitude = 1; magnitude <= LARGEST; magnitude++) {
    const bits = binCost(contexts + SIGNIFICANCE + 1, 1) + 1 + codeBits(magnitude, contexts, DIFFERENCE_ABOVE_1);
    store<f64>(magnitude << 3, bits, BITS);
  }
  const reciprocal = 1 / step;
  for (let index = area - 1; index >= 0; index--) {
    const exact = <f64>load<i16>(residual + (index << 1)) * reciprocal;
    const lower = <i32>floor(exact);
    store<f64>(index << 5, exact, SAMPLES + EXACT);
    store<i32>(index << 5, lower, SAMPLES + LOWER);
    let fromLower = inline.always(errorOf(index, lower, weight));
    let fromUpper = inline.always(errorOf(index, lower + 1, weight));
    if ((index & last) !== last) {
      fromLower += inline.always(costFrom(index + stride, lower));
      fromUpper += inline.always(costFrom(index + stride, lower + 1));
    }
    store<f64>(index << 5, fromLower, SAMPLES + FROM_LOWER);
    store<f64>(index << 5, fromUpper, SAMPLES + FROM_UPPER);
  }
}

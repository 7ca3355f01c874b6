// Rate-distortion optimised quantisation of differences. Costs are in bits, over leaving the block without levels. Levels
// are chosen in coding order, each by its own bits and error and by the outlook for the rest of its line. A group is
// dropped where that pays.
import { binCost, CONTEXTS } from 'intralab/core/kernels/public';
import { remainderBits } from '../../../shared/vvc-levels/assembly/bins';
import { codeBins, codeBits } from '../../../transforms/vvc-skip/assembly/codes';
import {
  aboveOf,
  CODED,
  entryAt,
  groupContext,
  KNOWN,
  leftOf,
  signLeaning,
} from '../../../transforms/vvc-skip/assembly/neighbours';
import {
  DIFFERENCE_ABOVE_1,
  DIFFERENCE_SIGN,
  ORDER_BUDGET,
  ORDER_COST,
  ORDER_GROUP_SIZE,
  RICE,
  SIGNIFICANCE,
} from '../../../transforms/vvc-skip/assembly/records';
import { costFrom, errorOf, exactAt, lookAhead, lowerAt } from './outlook';

/** By raster index: the sum of the line's levels up to there, and what it would be if the present group had none. */
const SUMS = memory.data(4 * 1024, 16);
const HELD = memory.data(4 * 1024, 16);

function peakOf(values: usize, count: i32): i32 {
  let peaks = i16x8.splat(0);
  for (let i = 0; i < count; i += 8) peaks = i16x8.max_u(peaks, i16x8.abs(v128.load(values + (i << 1))));
  peaks = i16x8.max_u(peaks, v128.shuffle<i32>(peaks, peaks, 2, 3, 0, 1));
  peaks = i16x8.max_u(peaks, v128.shuffle<i32>(peaks, peaks, 1, 0, 3, 2));
  return max(<i32>i16x8.extract_lane_u(peaks, 0), <i32>i16x8.extract_lane_u(peaks, 1));
}

/**
 * Returns the count of levels, and leaves their cost in the order. `errorBits` is the worth of a squared error of 1.
 * Unless it `optimises`, each sum is the one nearest its sample.
 */
export function quantise(
  levels: usize,
  residual: usize,
  order: usize,
  firstContext: i32,
  width: i32,
  height: i32,
  isVertical: bool,
  step: f64,
  errorBits: f64,
  flagBits: f64,
  optimises: bool,
): i32 {
  const contexts: usize = CONTEXTS + firstContext;
  const area = width * height;
  const groupSize = load<i32>(order, ORDER_GROUP_SIZE);
  const weight = step * step * errorBits;
  const stride = isVertical ? width : 1;
  // The bits of a raster index that count along a line.
  const along = isVertical ? area - width : width - 1;
  // Where every sample is nearest to a sum of 0, there is nothing to choose.
  const searched = 2 * <f64>peakOf(residual, area) > step ? area : 0;
  lookAhead(residual, searched, stride, along, contexts, step, weight);
  let total = flagBits;
  let count = 0;
  let binsLeft = load<i32>(order, ORDER_BUDGET);
  for (let first = 0, group = 0; first < searched; first += groupSize, group++) {
    const end = first + groupSize;
    const flagContext = contexts + groupContext(entryAt(order, first));
    const farCorner = <i32>load<u16>(entryAt(order, end - 1)) & along;
    const nearCorner = <i32>load<u16>(entryAt(order, first)) & along;
    let cost = count > 0 || end < area ? binCost(flagContext, 1) : 0;
    let emptyCost = binCost(flagContext, 0);
    // What the lines cost after this group, over what they would if it had no levels.
    let laterCost: f64 = 0;
    let groupCount = 0;
    let bins = binsLeft;
    for (let position = first; position < end; position++) {
      const entry = entryAt(order, position);
      const index: i32 = load<u16>(entry);
      const place = index & along;
      const before = place === 0 ? 0 : load<i32>((index - stride) << 2, SUMS);
      const held = place === nearCorner ? before : load<i32>((index - stride) << 2, HELD);
      const left = leftOf(entry);
      const above = aboveOf(entry);
      const significance = contexts + SIGNIFICANCE + <i32>(left !== 0) + <i32>(above !== 0);
      const isPastBudget = bins < 4;
      const isImplied = position === end - 1 && groupCount === 0;
      const lower = lowerAt(index);
      const nearest = lower + <i32>(exactAt(index) - <f64>lower > 0.5);

      let sum = before;
      let own = inline.always(errorOf(index, before, weight));
      own += isPastBudget ? <f64>remainderBits(0, RICE) : binCost(significance, 0);
      let least = place === along ? own : own + inline.always(costFrom(index + stride, before));
      for (let tried = optimises ? lower : nearest; tried <= (optimises ? lower + 1 : nearest); tried++) {
        const level = tried - before;
        if (level === 0) continue;
        let bits = <f64>(1 + remainderBits(abs(level), RICE));
        if (!isPastBudget) {
          bits = binCost(contexts + DIFFERENCE_SIGN + inline.always(signLeaning(left, above)), <i32>(level < 0));
          bits += inline.always(codeBits(abs(level), contexts, DIFFERENCE_ABOVE_1));
          if (!isImplied) bits += binCost(significance, 1);
        }
        const triedOwn = inline.always(errorOf(index, tried, weight)) + bits;
        const whole = place === along ? triedOwn : triedOwn + inline.always(costFrom(index + stride, tried));
        if (whole < least || !optimises) {
          least = whole;
          own = triedOwn;
          sum = tried;
        }
      }

      if (!isPastBudget) bins -= <i32>!isImplied + (sum === before ? 0 : codeBins(abs(sum - before)));
      if (sum !== before) groupCount = position + 1;
      store<i16>(position << 1, sum - before, KNOWN);
      store<i32>(index << 2, sum, SUMS);
      store<i32>(index << 2, held, HELD);
      cost += own;
      emptyCost += inline.always(errorOf(index, held, weight));
      if (place === farCorner && place !== along && sum !== held) {
        laterCost += costFrom(index + stride, sum) - costFrom(index + stride, held);
      }
    }
    const isCoded = groupCount > 0 && (!optimises || cost + laterCost < emptyCost);
    store<u8>(group, isCoded, CODED);
    total += isCoded ? cost : emptyCost;
    if (isCoded) {
      count = groupCount;
      binsLeft = bins;
    }
    for (let position = first; position < end && groupCount > 0 && !isCoded; position++) {
      const at = (<usize>load<u16>(entryAt(order, position))) << 2;
      store<i32>(at, load<i32>(at, HELD), SUMS);
      store<i16>(position << 1, 0, KNOWN);
    }
  }
  if (optimises && !(total < 0)) count = 0;
  store<f64>(order, count > 0 ? total : 0, ORDER_COST);
  const kept = i16x8.splat(count > 0 ? -1 : 0);
  for (let i: usize = 0; i < <usize>(area << 1); i += 16) v128.store(levels + i, v128.and(v128.load(i, KNOWN), kept));
  return count;
}

// Rate-distortion optimised quantisation of a residual that is not transformed. Costs are in bits, over leaving the
// block without levels. Levels are chosen one at a time in coding order, and a group is dropped where that pays.
import { binCost, CONTEXTS } from 'intralab/core/kernels/public';
import { remainderBits } from '../../../shared/vvc-levels/assembly/bins';
import { codeBins, codeBits } from './codes';
import { aboveOf, CODED, codeOf, entryAt, groupContext, KNOWN, leftOf, signLeaning } from './neighbours';
import { ABOVE_1, ORDER_AREA, ORDER_BUDGET, ORDER_COST, ORDER_GROUP_SIZE, RICE, SIGN, SIGNIFICANCE } from './records';

/**
 * Returns the count of levels, and leaves their cost in the order. `errorBits` is the worth of a squared error of 1.
 * Unless it `optimises`, a level is taken from two thirds of the way to it.
 */
export function quantise(
  levels: usize,
  residual: usize,
  order: usize,
  firstContext: i32,
  step: f64,
  errorBits: f64,
  flagBits: f64,
  optimises: bool,
): i32 {
  const contexts: usize = CONTEXTS + firstContext;
  const area = load<i32>(order, ORDER_AREA);
  const groupSize = load<i32>(order, ORDER_GROUP_SIZE);
  const reciprocal = 1 / step;
  const weight = step * step * errorBits;
  const rounding: f64 = optimises ? 0.5 : 1.0 / 3;
  const limit = <i32>((1 - rounding) * step);
  let total = flagBits;
  let count = 0;
  let binsLeft = load<i32>(order, ORDER_BUDGET);
  for (let first = 0, group = 0; first < area; first += groupSize, group++) {
    const end = first + groupSize;
    const flagContext = contexts + groupContext(entryAt(order, first));
    let peak = 0;
    for (let position = first; position < end; position++) {
      peak = max(peak, abs(<i32>load<i16>(residual + ((<usize>load<u16>(entryAt(order, position))) << 1))));
    }
    let cost = count > 0 || end < area ? binCost(flagContext, 1) : 0;
    let groupCount = 0;
    let bins = binsLeft;
    for (let position = first; position < end && peak > limit; position++) {
      const entry = entryAt(order, position);
      const sample: i32 = load<i16>(residual + ((<usize>load<u16>(entry)) << 1));
      const left = leftOf(entry);
      const above = aboveOf(entry);
      const neighbours = <i32>(left !== 0) + <i32>(above !== 0);
      const isPastBudget = bins < 4;
      const isImplied = position === end - 1 && groupCount === 0;
      let best: f64 = isPastBudget ? remainderBits(0, RICE) : binCost(contexts + SIGNIFICANCE + neighbours, 0);
      let level = 0;
      if (!isPastBudget && !isImplied) bins--;
      if (abs(sample) > limit) {
        const exact = <f64>abs(sample) * reciprocal;
        const rounded = max(<i32>(exact + rounding), 1);
        const predicted = max(abs(left), abs(above));
        const signBits = binCost(contexts + SIGN + inline.always(signLeaning(left, above)), <i32>(sample < 0));
        const presentBits = signBits + (isImplied ? 0 : binCost(contexts + SIGNIFICANCE + neighbours, 1));
        // The magnitude above is worth a try only where it is the predicted one.
        const highest = optimises && predicted === rounded + 1 ? predicted : rounded;
        if (!optimises) best = Infinity;
        for (let magnitude = optimises ? max(rounded - 1, 1) : rounded; magnitude <= highest; magnitude++) {
          const bits = isPastBudget
            ? <f64>(1 + remainderBits(magnitude, RICE))
            : presentBits + inline.always(codeBits(codeOf(magnitude, predicted), contexts, ABOVE_1 + neighbours));
          const levelCost = <f64>magnitude * (<f64>magnitude - 2 * exact) * weight + bits;
          if (levelCost < best) {
            best = levelCost;
            level = magnitude;
          }
        }
        if (level > 0) {
          groupCount = position + 1;
          if (!isPastBudget) bins -= codeBins(codeOf(level, predicted));
        }
      }
      store<i16>(position << 1, sample < 0 ? -level : level, KNOWN);
      cost += best;
    }
    const isCoded = groupCount > 0 && (!optimises || cost < binCost(flagContext, 0));
    store<u8>(group, isCoded, CODED);
    total += isCoded ? cost : binCost(flagContext, 0);
    if (isCoded) {
      count = groupCount;
      binsLeft = bins;
    } else {
      v128.store(first << 1, i16x8.splat(0), KNOWN);
      v128.store(first << 1, i16x8.splat(0), KNOWN + 16);
    }
  }
  if (optimises && !(total < 0)) count = 0;
  store<f64>(order, count > 0 ? total : 0, ORDER_COST);
  const kept = i16x8.splat(count > 0 ? -1 : 0);
  for (let i: usize = 0; i < <usize>(area << 1); i += 16) v128.store(levels + i, v128.and(v128.load(i, KNOWN), kept));
  return count;
}

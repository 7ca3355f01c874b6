// The plain twins of the kernels.
import { NO_LEVELS, type Quantised, type Task } from '../../shared/vvc-levels/plain/rates.js';
import { remainderBits } from '../../shared/vvc-levels/remainder.js';
import {
  DIFFERENCE_ABOVE_1,
  DIFFERENCE_SIGN,
  GROUP_FLAG,
  NO_POSITION,
  RICE,
  SIGNIFICANCE,
} from '../../transforms/vvc-skip/assembly/records.js';
import type { Order } from '../../transforms/vvc-skip/order.js';
import { leaningOf, magnitudeBins } from '../../transforms/vvc-skip/plain.js';

/** The position before each one on its line, or NO_POSITION. */
function previousOf({ area, entries }: Order, isVertical: boolean): number[] {
  return Array.from({ length: area }, (_, position) => entries[4 * position + (isVertical ? 2 : 1)]);
}

/** The sums of levels along their lines. Both are in scan order. */
export function accumulate(order: Order, levels: readonly number[], isVertical: boolean): number[] {
  const sums: number[] = [];
  for (const [position, previous] of previousOf(order, isVertical).entries())
    sums.push(Math.min(Math.max((sums[previous] ?? 0) + (levels[position] ?? 0), -32768), 32767));
  return sums;
}

/** `line` is the row above, or the left column from the top down. */
export function score(
  source: ArrayLike<number>,
  line: ArrayLike<number>,
  width: number,
  isVertical: boolean,
  toll: number,
): number {
  return Array.from(source).reduce((sum, sample, i) => {
    const before = isVertical ? (i < width ? line[i] : source[i - width]) : i % width ? source[i - 1] : line[i / width];
    return sum + 2 * Math.abs(sample - before) + (sample === before ? 0 : toll);
  }, 0);
}

export function quantise(
  order: Order,
  { coefficients: samples, step, errorBits, flagBits, bitsOf }: Omit<Task, 'scan'>,
  isVertical: boolean,
  optimises: boolean,
): Quantised {
  const { area, groupSize, budget, entries } = order;
  if (Array.from(samples).every((sample) => 2 * Math.abs(sample) <= step)) return NO_LEVELS;
  const previous = previousOf(order, isVertical);
  const next = new Map(previous.map((before, position) => [before, position]));
  const exact = Array.from(samples, (sample) => sample * (1 / step));
  const errorOf = (position: number, sum: number) => sum * (sum - 2 * exact[position]) * (step * step * errorBits);
  const sumsNear = (position: number) => [Math.floor(exact[position]), Math.floor(exact[position]) + 1];
  const magnitudeBits = (magnitude: number): number =>
    magnitudeBins(magnitude, DIFFERENCE_ABOVE_1).reduce((sum, bin) => sum + bitsOf(...bin), 0) +
    (magnitude > 9 ? remainderBits((magnitude - 10) >> 1, RICE) : 0);

  const outlooks: number[][] = [];
  const roughBits = (level: number): number =>
    level === 0
      ? bitsOf(SIGNIFICANCE + 1, 0)
      : bitsOf(SIGNIFICANCE + 1, 1) + 1 + magnitudeBits(Math.min(Math.abs(level), 10));
  const costAfter = (position: number, sum: number): number => {
    const after = next.get(position);
    return after === undefined
      ? 0
      : Math.min(...sumsNear(after).map((to, i) => roughBits(to - sum) + outlooks[after][i]));
  };
  for (let position = area - 1; position >= 0; position--)
    outlooks[position] = sumsNear(position).map((sum) => errorOf(position, sum) + costAfter(position, sum));

  const levels = new Array<number>(NO_POSITION + 1).fill(0);
  const sumAt = (position: number): number =>
    position === NO_POSITION ? 0 : levels[position] + sumAt(previous[position]);
  const hasLevels = (group: number): boolean => levels.slice(group * groupSize, (group + 1) * groupSize).some(Boolean);

  /** Sets a level, and returns its own cost and its context-coded bins. */
  const choose = (position: number, isImplied: boolean, isPastBudget: boolean): { cost: number; bins: number } => {
    const [left, above] = [levels[entries[4 * position + 1]], levels[entries[4 * position + 2]]];
    const significance = SIGNIFICANCE + Number(left !== 0) + Number(above !== 0);
    const before = sumAt(previous[position]);
    const options = (optimises ? [before, ...sumsNear(position)] : [Math.ceil(exact[position] - 0.5)]).map((sum) => {
      const magnitude = Math.abs(sum - before);
      let bits = bitsOf(significance, 0);
      if (isPastBudget) bits = Math.sign(magnitude) + remainderBits(magnitude, RICE);
      else if (magnitude > 0) {
        bits = bitsOf(DIFFERENCE_SIGN + leaningOf(left, above), Number(sum < before)) + magnitudeBits(magnitude);
        if (!isImplied) bits += bitsOf(significance, 1);
      }
      const bins = Number(!isImplied) + (magnitude > 0 ? 1 + magnitudeBins(magnitude, 0).length : 0);
      const cost = errorOf(position, sum) + bits;
      return { sum, cost, whole: cost + costAfter(position, sum), bins: isPastBudget ? 0 : bins };
    });
    const best = options.reduce((kept, option) => (option.whole < kept.whole ? option : kept));
    levels[position] = best.sum - before;
    return best;
  };

  let total = flagBits;
  let binsLeft = budget;
  for (let first = 0; first < area; first += groupSize) {
    const group = first / groupSize;
    const positions = Array.from({ length: groupSize }, (_, i) => first + i);
    const end = first + groupSize;
    const context = GROUP_FLAG + [entries[4 * first + 3], entries[4 * first + 7]].filter(hasLevels).length;
    const exits = positions.filter((position) => (next.get(position) ?? 0) >= end);
    const laterCost = () => exits.reduce((sum, position) => sum + costAfter(position, sumAt(position)), 0);
    const emptyCost = positions.reduce((sum, position) => sum + errorOf(position, sumAt(position)), bitsOf(context, 0));
    const emptyLater = laterCost();
    let cost = end < area || levels.some(Boolean) ? bitsOf(context, 1) : 0;
    let bins = binsLeft;
    for (const position of positions) {
      const chosen = choose(position, position === end - 1 && !hasLevels(group), bins < 4);
      cost += chosen.cost;
      bins -= chosen.bins;
    }
    const isCoded = hasLevels(group) && (!optimises || cost + laterCost() < emptyCost + emptyLater);
    total += isCoded ? cost : emptyCost;
    if (isCoded) binsLeft = bins;
    else levels.fill(0, first, end);
  }
  const count = levels.findLastIndex(Boolean) + 1;
  return count === 0 || (optimises && total >= 0) ? NO_LEVELS : { levels: levels.slice(0, count), cost: total };
}

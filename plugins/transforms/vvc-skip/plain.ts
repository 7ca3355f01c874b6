// The plain twin of the quantiser's kernel.
import { NO_LEVELS, type Quantised, type Task } from '../../shared/vvc-levels/plain/rates.js';
import { remainderBits } from '../../shared/vvc-levels/remainder.js';
import { ABOVE_1, ABOVE_3, GROUP_FLAG, NO_POSITION, PARITY, RICE, SIGN, SIGNIFICANCE } from './assembly/records.js';
import type { Order } from './order.js';
import { codeOf } from './syntax.js';

type Bin = readonly [context: number, value: number];

/** Which of the sign's contexts two neighbours give. */
export function leaningOf(left: number, above: number): number {
  const sum = Math.sign(left) + Math.sign(above);
  return sum === 0 ? 0 : sum > 0 ? 1 : 2;
}

/** The context-coded bins of a code above 0, after its significance and its sign. */
export function magnitudeBins(code: number, above1Context: number): Bin[] {
  const bins: Bin[] = [[above1Context, Number(code > 1)]];
  if (code > 1) bins.push([PARITY, code & 1]);
  for (let flag = 0; flag < 4 && code > 2 * flag + 1; flag++) bins.push([ABOVE_3 + flag, Number(code > 2 * flag + 3)]);
  return bins;
}

function binsOf(code: number, isNegative: boolean, left: number, above: number): Bin[] {
  const above1Context = ABOVE_1 + Number(left !== 0) + Number(above !== 0);
  return [[SIGN + leaningOf(left, above), Number(isNegative)], ...magnitudeBins(code, above1Context)];
}

export function quantise(
  { area, groupSize, budget, entries }: Order,
  { coefficients: samples, step, errorBits, flagBits, bitsOf }: Omit<Task, 'scan'>,
  optimises: boolean,
): Quantised {
  const rounding = optimises ? 0.5 : 1 / 3;
  const levels = new Array<number>(NO_POSITION + 1).fill(0);
  const hasLevels = (group: number): boolean => levels.slice(group * groupSize, (group + 1) * groupSize).some(Boolean);

  /** Sets a level, and returns its cost and its context-coded bins. */
  const choose = (position: number, isImplied: boolean, isPastBudget: boolean): { cost: number; bins: number } => {
    const left = levels[entries[4 * position + 1]];
    const above = levels[entries[4 * position + 2]];
    const predicted = Math.max(Math.abs(left), Math.abs(above));
    const size = Math.abs(samples[position]);
    const exact = size * (1 / step);
    const rounded = size > (1 - rounding) * step ? Math.max(Math.floor(exact + rounding), 1) : 0;
    const higher = predicted === rounded + 1 ? predicted : rounded;
    const options = (optimises && rounded > 0 ? [0, rounded - 1, rounded, higher] : [rounded]).map((magnitude) => {
      const error = magnitude * (magnitude - 2 * exact) * (step * step * errorBits);
      if (isPastBudget)
        return { magnitude, cost: error + (Math.sign(magnitude) + remainderBits(magnitude, RICE)), bins: 0 };
      const code = codeOf(magnitude, predicted);
      const bins = code > 0 ? binsOf(code, samples[position] < 0, left, above) : [];
      if (!isImplied || code === 0)
        bins.push([SIGNIFICANCE + Number(left !== 0) + Number(above !== 0), Math.sign(code)]);
      const bits = bins.reduce(
        (sum, bin) => sum + bitsOf(...bin),
        code > 9 ? remainderBits((code - 10) >> 1, RICE) : 0,
      );
      return { magnitude, cost: error + bits, bins: bins.length };
    });
    const best = options.reduce((kept, option) => (option.cost < kept.cost ? option : kept));
    levels[position] = samples[position] < 0 ? 0 - best.magnitude : best.magnitude;
    return best;
  };

  let total = flagBits;
  let binsLeft = budget;
  for (let first = 0; first < area; first += groupSize) {
    const group = first / groupSize;
    const end = first + groupSize;
    const context = GROUP_FLAG + [entries[4 * first + 3], entries[4 * first + 7]].filter(hasLevels).length;
    let cost = end < area || levels.some(Boolean) ? bitsOf(context, 1) : 0;
    let bins = binsLeft;
    for (let position = first; position < end; position++) {
      const chosen = choose(position, position === end - 1 && !hasLevels(group), bins < 4);
      cost += chosen.cost;
      bins -= chosen.bins;
    }
    const isCoded = hasLevels(group) && (!optimises || cost < bitsOf(context, 0));
    total += isCoded ? cost : bitsOf(context, 0);
    if (isCoded) binsLeft = bins;
    else levels.fill(0, first, end);
  }
  const count = levels.findLastIndex(Boolean) + 1;
  return count === 0 || (optimises && total >= 0) ? NO_LEVELS : { levels: levels.slice(0, count), cost: total };
}

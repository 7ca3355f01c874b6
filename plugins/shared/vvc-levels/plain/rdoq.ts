// The plain twin of the quantiser that chooses levels one by one.
import { MOST_EXACT, PARTS } from '../assembly/records.js';
import { binsOf, NO_LEVELS, type Quantised, Rates, signed, type Task } from './rates.js';

export function quantiseOneByOne(
  { scan, coefficients, step, errorBits, flagBits, bitsOf }: Task,
  optimises: boolean,
): Quantised {
  const rounding = optimises ? 0.5 : 1 / 3;
  const isLoud = (coefficient: number): boolean => Math.abs(coefficient) > (1 - rounding) * step;
  const top = coefficients.findLastIndex(isLoud);
  if (top < 0) return NO_LEVELS;
  const size = 1 << scan.groupLog2;
  const weight = step * step * errorBits * PARTS;
  const rates = new Rates(scan, bitsOf);
  const magnitudes = new Array<number>(top + 1).fill(0);
  // `change` is the least that the total changes by when the block ends at an earlier level, the `count`th.
  let now = { total: 0, change: Infinity, count: 0, binsLeft: scan.budget };

  const choose = (position: number, isImplied: boolean): void => {
    const template = rates.templateAt(magnitudes, position);
    const exact = Math.min(Math.abs(coefficients[position]) * (1 / step), MOST_EXACT);
    const rounded = isLoud(coefficients[position]) ? Math.max(Math.floor(exact + rounding), 1) : 0;
    const errorChange = (magnitude: number): number => magnitude * (magnitude - 2 * exact) * weight;
    const rateOf = (magnitude: number): number => {
      if (position === top) return rates.lastLevel(magnitude);
      if (now.binsLeft < 4) return rates.whole(template, 0, magnitude);
      if (magnitude === 0) return rates.significance(position, template, 0, 0);
      return (
        (isImplied ? 0 : rates.significance(position, template, 0, 1)) + rates.level(position, template, magnitude)
      );
    };
    const costOf = (magnitude: number): number => errorChange(magnitude) + rateOf(magnitude);
    const level = (optimises ? [0, Math.max(rounded - 1, 0), rounded] : [rounded])
      .filter((magnitude) => magnitude > 0 || position < top)
      .reduce((best, magnitude) => (costOf(magnitude) < costOf(best) ? magnitude : best));
    now.total += costOf(level);
    if (level > 0 && (optimises || position === top)) {
      const change = errorChange(level) + (rates.lastLevel(level) + rates.lastPlace(position)) - now.total;
      if (change < now.change) now = { ...now, change, count: position + 1 };
    }
    magnitudes[position] = level;
    now.binsLeft -= Number(!isImplied) + binsOf(level);
  };

  for (let group = top >> scan.groupLog2; group >= 0; group--) {
    const first = group * size;
    const isFlagged = group > 0 && first + size <= top;
    const hasLevel = (): boolean => magnitudes.slice(first, first + size).some(Boolean);
    const ifEmpty = { ...now, total: now.total + rates.groupFlag(magnitudes, group, 0) };
    if (isFlagged) now.total += rates.groupFlag(magnitudes, group, 1);
    for (let position = Math.min(top, first + size - 1); position >= first; position--) {
      choose(position, position === top || (isFlagged && position === first && !hasLevel()));
    }
    const pays = hasLevel() && (!optimises || now.total + now.change < ifEmpty.total + ifEmpty.change);
    if (isFlagged && !pays) {
      magnitudes.fill(0, first, first + size);
      now = ifEmpty;
    }
  }
  const cost = flagBits + (now.total + now.change) / PARTS;
  return optimises && cost >= 0 ? NO_LEVELS : { levels: signed(magnitudes.slice(0, now.count), coefficients), cost };
}

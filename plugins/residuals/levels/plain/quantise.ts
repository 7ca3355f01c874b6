// Plain twins of the quantisation kernels. Coefficients and levels are both in scan order here.
// The twin of `countResidual` is the residual syntax itself, run through a bit counter.
import { roundingOf, type Step } from '../step.js';
import { type BinCost, GroupRates, lastBits, type PlainScan } from './rates.js';

export function quantise(
  coefficients: Int16Array,
  scan: PlainScan,
  step: Step,
  binCost: BinCost,
  flagCost: number,
): { levels: Int16Array; cost: number } {
  const { multiplier, rounding, shift } = roundingOf(step);
  const levels = coefficients.map((value) => Math.min((Math.abs(value) * multiplier + rounding) >>> shift, 32767));
  const last = levels.findLastIndex((level) => level > 0);
  /** By position: distortion and level bits, and the significance flag's. By group: its flag's. */
  const levelCosts = new Float64Array(levels.length);
  const flagCosts = new Float64Array(levels.length);
  const groupCosts = new Float64Array(levels.length / 16);
  const total = (costs: Float64Array, from: number, to: number): number =>
    costs.slice(from, to).reduce((a, b) => a + b, 0);
  let previousHadLarge = false;
  for (let group = last >> 4; group >= 0; group--) {
    const rates: GroupRates = new GroupRates(scan, binCost, group, levels, previousHadLarge);
    const start = 16 * group;
    const isFlagged = group > 0 && group < last >> 4;
    for (let at = Math.min(start + 15, last); at >= start; at--) {
      const exact = Math.abs(coefficients[at]) / step.size;
      const costOf = (level: number): number => ((exact - level) ** 2 - exact ** 2) * step.weight + rates.level(level);
      const rounded = levels[at];
      const on = isFlagged && at === start && rates.earlier.length === 0 ? 0 : rates.significance(at - start, 1);
      const off = rates.significance(at - start, 0);
      if (step.optimise && rounded > 1 && costOf(rounded - 1) < costOf(rounded)) levels[at]--;
      if (step.optimise && rounded > 0 && rounded < 3 && at < last && off < on + costOf(levels[at])) levels[at] = 0;
      flagCosts[at] = levels[at] > 0 ? on : off;
      if (levels[at] === 0) continue;
      levelCosts[at] = costOf(levels[at]);
      rates.earlier.push(levels[at]);
    }
    const kept = rates.groupFlag(1) + total(levelCosts, start, start + 16) + total(flagCosts, start, start + 16);
    const isDropped = isFlagged && (rates.earlier.length === 0 || (step.optimise && rates.groupFlag(0) < kept));
    if (isFlagged) groupCosts[group] = rates.groupFlag(isDropped ? 0 : 1);
    if (isDropped) for (const array of [levels, levelCosts, flagCosts]) array.fill(0, start, start + 16);
    else previousHadLarge = rates.hasLarge;
  }

  let best = { count: 0, cost: step.optimise || last < 0 ? 0 : Infinity };
  for (let at = last; at >= 0; at--) {
    if (levels[at] === 0) continue;
    const before = total(levelCosts, 0, at + 1) + total(flagCosts, 0, at) + total(groupCosts, 0, at >> 4);
    const cost = flagCost + before + lastBits(scan, at, binCost);
    if (cost < best.cost) best = { count: at + 1, cost };
    if (levels[at] > 1 || !step.optimise) break;
  }
  return {
    levels: levels.map((level, at) => (at < best.count ? level * Math.sign(coefficients[at]) : 0)),
    cost: best.cost,
  };
}

export function hideSigns(
  levels: Int16Array,
  coefficients: Int16Array,
  scan: PlainScan,
  step: Step,
  binCost: BinCost,
): void {
  const end = levels.findLastIndex((level) => level !== 0);
  let previousHadLarge = false;
  for (let group = end >> 4; group >= 0; group--) {
    const own = levels.subarray(16 * group, 16 * group + 16);
    const first = own.findIndex((level) => level !== 0);
    if (first < 0) continue;
    const isOdd = own.reduce((sum, level) => sum + Math.abs(level), 0) % 2 === 1;
    if (own.findLastIndex((level) => level !== 0) - first >= 4 && isOdd !== own[first] < 0) {
      const rates = new GroupRates(scan, binCost, group, levels, previousHadLarge);
      let best = { cost: Infinity, n: 0, level: 0 };
      for (let n = Math.min(15, end - 16 * group); n >= 0; n--) {
        const coefficient = coefficients[16 * group + n];
        const now = Math.abs(own[n]);
        const error = (level: number): number => (Math.abs(coefficient) / step.size - level) ** 2 * step.weight;
        const bits = (level: number): number =>
          rates.significance(n, Math.min(level, 1)) + (level > 0 ? rates.level(level) : 0);
        for (const level of [now + 1, now - 1]) {
          const flipsHiddenSign = n < first ? coefficient < 0 !== own[first] < 0 : n === first && level === 0;
          if (level < 0 || level > 32767 || flipsHiddenSign) continue;
          const shortens = level === 0 && 16 * group + n === end ? 4 : 0;
          const cost = error(level) - error(now) + (step.optimise ? bits(level) - bits(now) - shortens : 0);
          if (cost < best.cost - 1e-9) best = { cost, n, level: coefficient < 0 ? -level : level };
        }
        if (now > 0) rates.earlier.push(now);
      }
      own[best.n] = best.level;
    }
    previousHadLarge = own.some((level) => Math.abs(level) > 1);
  }
}

/** `positions` gives the scan position of each coefficient. */
export function dequantise(levels: Int16Array, positions: Uint16Array, scale: number, shift: number): Int16Array {
  return Int16Array.from(positions, (position) =>
    Math.min(Math.max(Math.floor((levels[position] * scale) / 2 ** shift + 0.5), -32768), 32767),
  );
}

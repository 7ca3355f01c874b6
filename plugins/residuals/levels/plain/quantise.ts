// Plain twins of the quantisation kernels. Coefficients and levels are both in scan order here.
// The twin of `countResidual` is the residual syntax itself, run through a bit counter.
import { DOUBTFUL, MOST_WEIGHT, PARTS, SHORTER_BLOCK_SAVING, SURE } from '../assembly/records.js';
import { roundingOf, type Step } from '../step.js';
import { type BinCost, GroupRates, lastCost, type PlainScan } from './rates.js';

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
const asByte = (magnitude: number): number => Math.min(magnitude, 255);

/** The distortion, in parts, that a change of 1 or −1 in a coefficient's magnitude adds. */
function harmOf(coefficient: number, magnitude: number, change: number, step: Step): number {
  const { multiplier, shift } = roundingOf(step);
  const weight = Math.min(Math.round(step.weight * PARTS), MOST_WEIGHT);
  const error = Math.min(((Math.abs(coefficient) * multiplier) >>> (shift - 8)) - 256 * magnitude, 511);
  return weight - change * ((error * weight + 64) >> 7);
}

interface Choice {
  readonly magnitude: number;
  /** In parts. For a level that is not sure, less the error that it takes away. */
  readonly cost: number;
  readonly isSure: boolean;
}

/** `last` is the position of the block's last rounded level, counted from this group's first. */
function chooseLevels(
  coefficients: Int16Array,
  rounded: number[],
  last: number,
  rates: GroupRates,
  step: Step,
): Choice[] {
  const harms = rounded.map((magnitude, n) => harmOf(coefficients[n], magnitude, -1, step));
  const guessed = rounded.map((magnitude, n) => Math.max(asByte(magnitude) - (harms[n] < DOUBTFUL ? 1 : 0), 0));
  return rounded.map((magnitude, n) => {
    const kept = rates.level(n, asByte(magnitude), guessed);
    if (magnitude === 0) return { magnitude, cost: n < last ? kept : 0, isSure: false };
    const lesser = rates.level(n, asByte(magnitude) - 1, guessed);
    const falls = step.optimise && lesser + harms[n] < kept && (magnitude > 1 || n < last);
    if (falls) return { magnitude: magnitude - 1, cost: lesser, isSure: magnitude > 1 };
    const isSure = magnitude > 1 || harms[n] > SURE;
    return { magnitude, cost: isSure ? kept : kept - harms[n], isSure };
  });
}

export function quantise(
  coefficients: Int16Array,
  scan: PlainScan,
  step: Step,
  binCost: BinCost,
  flagBits: number,
): { levels: Int16Array; cost: number } {
  const { multiplier, rounding, shift } = roundingOf(step);
  const levels = coefficients.map((value) => Math.min((Math.abs(value) * multiplier + rounding) >>> shift, 32767));
  const last = levels.findLastIndex((level) => level > 0);
  /** The cost of all that is coded before each place, and what ending at the best one so far changes in the total. */
  let total = 0;
  let best = { count: 0, change: Infinity };
  let mayEnd = true;
  let gain = 0;
  let previousHadLarge = false;
  for (let group = last >> 4; group >= 0; group--) {
    const start = 16 * group;
    const rates = new GroupRates(scan, binCost, group, levels, previousHadLarge);
    const own = levels.subarray(start, start + 16);
    const choices = chooseLevels(coefficients.subarray(start), [...own], last - start, rates, step);
    const isFlagged = group > 0 && group < last >> 4;
    const isEmpty = choices.every(({ magnitude }) => magnitude === 0);
    const mayDrop = step.optimise && !choices.some(({ isSure }) => isSure);
    const kept = rates.groupFlag(1) + sum(choices.map(({ cost }) => cost));
    if (isFlagged && (isEmpty || (mayDrop && rates.groupFlag(0) < kept))) {
      own.fill(0);
      total += rates.groupFlag(0);
      continue;
    }
    if (isFlagged) total += rates.groupFlag(1);
    for (let n = 15; n >= 0; n--) {
      const { magnitude, cost, isSure } = choices[n];
      own[n] = magnitude;
      if (mayEnd && magnitude > 0) {
        const change = lastCost(scan, start + n, binCost) - total - rates.significance(n, 1);
        if (change < best.change) best = { count: start + n + 1, change };
        mayEnd = step.optimise && !isSure;
      }
      total += cost;
      if (isSure) gain += step.weight * magnitude * ((2 * Math.abs(coefficients[start + n])) / step.size - magnitude);
    }
    previousHadLarge = own.some((magnitude) => magnitude > 1);
  }
  const cost = flagBits + (total + best.change) / PARTS - gain;
  if (last < 0 || (step.optimise && cost >= 0)) return { levels: levels.fill(0), cost: 0 };
  return { levels: levels.map((level, at) => (at < best.count ? level * Math.sign(coefficients[at]) : 0)), cost };
}

/** Changes one of a group's levels by one. `last` is as for `chooseLevels`. */
function mendParity(own: Int16Array, coefficients: Int16Array, last: number, rates: GroupRates, step: Step): void {
  const first = own.findIndex((level) => level !== 0);
  const bytes = Array.from(own, (level) => asByte(Math.abs(level)));
  let best = { cost: Infinity, n: 0, level: 0 };
  for (let n = Math.min(15, last); n >= 0; n--) {
    const now = Math.abs(own[n]);
    for (const change of [1, -1]) {
      const level = now + change;
      const flipsHiddenSign = n < first ? coefficients[n] < 0 !== own[first] < 0 : n === first && level === 0;
      if (level < 0 || level > 32767 || flipsHiddenSign) continue;
      const shortens = level === 0 && n === last ? (SHORTER_BLOCK_SAVING * PARTS) / 8 : 0;
      const bits = rates.level(n, asByte(bytes[n] + change), bytes) - rates.level(n, bytes[n], bytes) - shortens;
      const cost = harmOf(coefficients[n], now, change, step) + (step.optimise ? bits : 0);
      if (cost < best.cost) best = { cost, n, level: coefficients[n] < 0 ? -level : level };
    }
  }
  own[best.n] = best.level;
}

export function hideSigns(
  levels: Int16Array,
  coefficients: Int16Array,
  scan: PlainScan,
  step: Step,
  binCost: BinCost,
): void {
  const last = levels.findLastIndex((level) => level !== 0);
  let previousHadLarge = false;
  for (let group = last >> 4; group >= 0; group--) {
    const own = levels.subarray(16 * group, 16 * group + 16);
    const first = own.findIndex((level) => level !== 0);
    if (first < 0) continue;
    const isOdd = sum(Array.from(own, Math.abs)) % 2 === 1;
    if (own.findLastIndex((level) => level !== 0) - first >= 4 && isOdd !== own[first] < 0) {
      const rates = new GroupRates(scan, binCost, group, levels, previousHadLarge);
      mendParity(own, coefficients.subarray(16 * group), last - 16 * group, rates, step);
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

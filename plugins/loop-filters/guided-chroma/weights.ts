// How the corrections of a plane are summed, and how the encoder finds their weights.
import { Equations } from '../alf/search/wiener.js';
import { type Grid, PARTS } from './grid.js';

/** Weights are in 16ths, up to this many. */
const WEIGHT_PARTS = 16;
export const LARGEST_WEIGHT = 127;
const WHOLE = PARTS * WEIGHT_PARTS;

export function corrected(
  plane: Grid,
  corrections: readonly Int16Array[],
  weights: readonly number[],
  maxValue: number,
): Grid {
  const sums = new Int32Array(plane.length).fill(WHOLE / 2);
  for (const [index, weight] of weights.entries()) {
    const correction = corrections[index];
    for (let i = 0; weight !== 0 && i < sums.length; i++) sums[i] += weight * correction[i];
  }
  return plane.map((sample, i) => Math.min(Math.max(sample + Math.floor(sums[i] / WHOLE), 0), maxValue));
}

function dot(a: Int16Array, b: Int16Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The least-squares weights, moved a step at a time while that lowers the error ÷ `lambda` plus their bits. */
export function fitWeights(
  corrections: readonly Int16Array[],
  errors: Int16Array,
  lambda: number,
  bitsOf: (weight: number) => number,
): number[] {
  const { length } = corrections;
  const equations = new Equations(length);
  for (const [i, correction] of corrections.entries()) {
    equations.target[i] = dot(correction, errors) / (WHOLE * lambda);
    for (let j = 0; j <= i; j++) {
      const product = dot(correction, corrections[j]) / (WHOLE * WHOLE * lambda);
      equations.matrix[i * length + j] = equations.matrix[j * length + i] = product;
    }
  }
  const limited = (weight: number): number =>
    Math.min(Math.max(Math.round(weight), -LARGEST_WEIGHT), LARGEST_WEIGHT) + 0;
  const costOf = (weights: number[]): number =>
    weights.reduce((sum, weight) => sum + bitsOf(weight), equations.costAt(weights));
  let best = Array.from(equations.solve(), limited);
  for (let i = 0, unmoved = 0; unmoved < length; i = (i + 1) % length, unmoved++) {
    for (const weight of [0, best[i] - 1, best[i] + 1]) {
      const tried = best.with(i, limited(weight));
      if (costOf(tried) >= costOf(best)) continue;
      best = tried;
      unmoved = -1;
    }
  }
  return best;
}

import type { AlfFilter } from '../parameters.js';
import type { Sums } from './sums.js';

/** Coefficients are in 128ths. */
const UNIT = 1 / 128;

/** In bits for a squared coefficient. It stands in for the coefficients' rate, and keeps the equations solvable. */
const RIDGE = 0.004;

/** The Wiener-Hopf equations of one filter. Coefficients c change the cost by c·(matrix × c) − 2 c·target. */
export class Equations {
  readonly matrix: Float64Array;
  readonly target: Float64Array;
  private readonly factor: Float64Array;
  private readonly partial: Float64Array;

  constructor(readonly size: number) {
    this.matrix = new Float64Array(size * size);
    this.target = new Float64Array(size);
    this.factor = new Float64Array(size * size);
    this.partial = new Float64Array(size);
  }

  /** For the samples of `sums`, and of `more`, with these clipping indices. */
  load(clips: readonly number[], sums: Sums, more?: Sums): this {
    const { size, matrix, target } = this;
    const { termCount, values } = sums;
    const others = (more ?? sums).values;
    const share = more ? UNIT : UNIT / 2;
    for (let i = 0; i < size; i++) {
      const row = (clips[i] * size + i) * termCount;
      for (let j = 0; j <= i; j++) {
        const at = row + clips[j] * size + j;
        matrix[i * size + j] = matrix[j * size + i] = (values[at] + others[at]) * share * UNIT;
      }
      target[i] = (values[row + termCount - 1] + others[row + termCount - 1]) * share;
    }
    return this;
  }

  /** What the best real coefficients would save, by Cholesky's method. */
  bestGain(): number {
    const { size, matrix, target, factor, partial } = this;
    let gain = 0;
    for (let i = 0; i < size; i++) {
      const row = i * size;
      let pivot = matrix[row + i] + RIDGE;
      let rest = target[i];
      for (let j = 0; j < i; j++) {
        let sum = matrix[row + j];
        for (let k = 0; k < j; k++) sum -= factor[row + k] * factor[j * size + k];
        sum *= factor[j * size + j];
        factor[row + j] = sum;
        pivot -= sum * sum;
        rest -= sum * partial[j];
      }
      // The diagonal holds reciprocals.
      factor[row + i] = 1 / Math.sqrt(Math.max(pivot, RIDGE));
      partial[i] = rest * factor[row + i];
      gain += partial[i] * partial[i];
    }
    return gain;
  }

  solve(): Float64Array {
    const { size, factor } = this;
    this.bestGain();
    const solution = this.partial.slice();
    for (let i = size - 1; i >= 0; i--) {
      for (let j = i + 1; j < size; j++) solution[i] -= factor[j * size + i] * solution[j];
      solution[i] *= factor[i * size + i];
    }
    return solution;
  }

  /** How a filter would change the error of some samples, leaving rounding aside. */
  costOf({ coefficients, clips }: AlfFilter, sums: Sums): number {
    return this.load(clips, sums).costAt(coefficients);
  }

  costAt(coefficients: readonly number[]): number {
    const { size, matrix, target } = this;
    let cost = 0;
    for (let i = 0; i < size; i++) {
      let sum = -2 * target[i];
      for (let j = 0; j < size; j++) sum += matrix[i * size + j] * coefficients[j];
      cost += sum * coefficients[i];
    }
    return cost;
  }

  /** Moves one tap's clipping index at a time, a step at a time, while that gains. */
  bestClips(sums: Sums, start: readonly number[]): number[] {
    const clips = [...start];
    let best = this.load(clips, sums).bestGain();
    for (let tap = 0, unmoved = 0; unmoved < this.size; tap = (tap + 1) % this.size, unmoved++) {
      const held = clips[tap];
      let chosen = held;
      for (let index = held > 0 ? held - 1 : 1; index <= held + 1 && index < sums.clipCount; index += 2) {
        clips[tap] = index;
        const gain = this.load(clips, sums).bestGain();
        if (gain <= best + 0.01) continue;
        best = gain;
        chosen = index;
        unmoved = -1;
      }
      clips[tap] = chosen;
    }
    return clips;
  }
}

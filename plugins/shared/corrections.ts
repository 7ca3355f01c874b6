// For loop filters that propose several corrections of a plane: how those are summed, and how the encoder finds and
// signals their weights.
import { type Coder, type FilterSearch, type PicturePlane, StreamError, type Syntax } from 'intralab/plugin';
import { Equations } from '../loop-filters/alf/search/wiener.js';

/** Whole numbers, row after row. Doubles hold them because sums of products pass 32 bits. */
export type Grid = Float64Array;

/** A plane's weights, or none where it is left alone. */
export type Weights = readonly number[];

/** Corrections are in this many parts of a sample value. */
export const PARTS = 16;
/** Weights are in 16ths, up to this many. */
export const WEIGHT_PARTS = 16;
const LARGEST_WEIGHT = 127;
const WHOLE = PARTS * WEIGHT_PARTS;

export function gridOf({ samples, origin, stride, width, height }: PicturePlane): Grid {
  const grid = new Float64Array(width * height);
  for (let y = 0; y < height; y++)
    grid.set(samples.subarray(origin + y * stride, origin + y * stride + width), y * width);
  return grid;
}

export function putGrid({ samples, origin, stride, width, height }: PicturePlane, grid: Grid): void {
  for (let y = 0; y < height; y++) samples.set(grid.subarray(y * width, (y + 1) * width), origin + y * stride);
}

export function corrected(plane: Grid, corrections: readonly Int16Array[], weights: Weights, maxValue: number): Grid {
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

function squaredError(a: Grid, b: Grid): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) * (a[i] - b[i]);
  return sum;
}

export class WeightSyntax {
  private readonly number: ReturnType<Syntax['golomb']>;

  constructor(
    syntax: Syntax,
    private readonly count: number,
  ) {
    this.number = syntax.golomb(2);
  }

  code(coder: Coder, held: Weights = []): Weights {
    if (!coder.bypass(Number(held.length > 0), 1)) return [];
    const weights = Array.from({ length: this.count }, (_, i) => this.number.codeSigned(coder, held[i] ?? 0));
    if (weights.some((weight) => Math.abs(weight) > LARGEST_WEIGHT))
      throw new StreamError("a weight of a loop filter's corrections is out of range");
    return weights;
  }

  choose(picture: FilterSearch, plane: number, corrections: readonly Int16Array[], maxValue: number): Weights {
    const { looking } = picture;
    const [coded, original] = [gridOf(picture.planes[plane]), gridOf(picture.source[plane])];
    const lambda = picture.lambdas[plane];
    const bitsOf = (weight: number): number => {
      this.number.codeSigned(looking, weight);
      return looking.take();
    };
    const errors = new Int16Array(original).map((sample, i) => sample - coded[i]);
    const weights = fitWeights(corrections, errors, lambda, bitsOf);
    // Rounding to whole values takes away some of the gain, so the choice goes by the true error.
    const after = squaredError(corrected(coded, corrections, weights, maxValue), original);
    const bits = weights.reduce((sum, weight) => sum + bitsOf(weight), 0);
    return after + lambda * bits < squaredError(coded, original) ? weights : [];
  }
}

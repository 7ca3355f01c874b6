// Logistic mixing, in whole numbers. Each of a bin's contexts holds a weight, and their sum is the bin's log-odds.
import type { DirectCoder } from 'intralab/plugin';

/** An input of 1. A context that is simply present has this input. */
export const UNIT = 16;
/** Weights are in 2^−16 nats, and are stored in 2^−5. */
const STORED_SHIFT = 11;
/** Log-odds are looked up in 64ths of a nat, up to this many. */
const REACH = 511;
const LARGEST_WEIGHT = 1 << 19;

/** The probability of a 1 in 4096ths, by log-odds + REACH. */
function squashTable(): Uint16Array {
  const table = new Uint16Array(2 * REACH + 1);
  // Each step multiplies the odds of a 0 by e^(−1/64).
  for (let step = 0, odds = 2 ** 30; step <= REACH; step++, odds = Math.floor((odds * 1032319) / 2 ** 20)) {
    table[REACH + step] = Math.round(2 ** 42 / (2 ** 30 + odds));
    table[REACH - step] = 4096 - table[REACH + step];
  }
  return table;
}

/** The shape of one syntax element's model. */
export interface Model {
  /** How many values each context can take. */
  readonly contexts: readonly number[];
  /** How many kinds of bin the element has. Each has its own weights. */
  readonly bins: number;
  /** How far a bin moves the weights, in 4096ths of the gradient. */
  readonly rate: number;
  /** The same for the first context, if that is the search's own. The search favours what that context has lately seen. */
  readonly firstRate?: number;
}

export class Mixer {
  readonly weights: Int32Array;
  /** By context: the place of its first weight, and what that is multiplied by. */
  readonly rows: Int32Array;
  readonly inputs: Int32Array;
  private readonly firstRows: Int32Array;
  private readonly starts: Int32Array;
  private readonly rates: Int32Array;
  private readonly squash = squashTable();

  /** `stored` has a signed byte for each weight, in base 64. Without it they start at 0. */
  constructor(
    readonly model: Model,
    stored = '',
  ) {
    let size = 0;
    this.firstRows = Int32Array.from(model.contexts, (count) => {
      size += count * model.bins;
      return size - count * model.bins;
    });
    this.rows = this.firstRows.slice();
    this.inputs = new Int32Array(model.contexts.length).fill(UNIT);
    this.rates = new Int32Array(model.contexts.length).fill(model.rate).fill(model.firstRate ?? model.rate, 0, 1);
    const bytes = atob(stored);
    this.starts = new Int32Array(size);
    for (let i = 0; i < Math.min(bytes.length, size); i++)
      this.starts[i] = (bytes.charCodeAt(i) << 24) >> (24 - STORED_SHIFT);
    this.weights = this.starts.slice();
  }

  restart(): void {
    this.weights.set(this.starts);
  }

  /** Gives a context its value for the bins that follow. */
  select(context: number, value: number): void {
    this.rows[context] = this.firstRows[context] + value * this.model.bins;
  }

  /** The same with an input, which is held within ±32. */
  feed(context: number, value: number, input: number): void {
    this.select(context, value);
    this.inputs[context] = Math.min(Math.max(input, -32 * UNIT), 32 * UNIT);
  }

  /** Codes a bin of one kind, and then moves its weights towards what came. */
  code(coder: DirectCoder, kind: number, value: number): number {
    const { weights, rows, inputs, rates } = this;
    let sum = 0;
    for (let i = 0; i < rows.length; i++) sum += (weights[rows[i] + kind] * inputs[i]) >> 4;
    const probability = this.squash[REACH + Math.min(Math.max((sum + 512) >> 10, -REACH), REACH)];
    const bin = coder.direct(probability, value);
    const error = 4096 * bin - probability;
    for (let i = 0; i < rows.length; i++) {
      const moved = weights[rows[i] + kind] + ((error * rates[i] * inputs[i] + 2048) >> 12);
      weights[rows[i] + kind] = Math.min(Math.max(moved, -LARGEST_WEIGHT), LARGEST_WEIGHT);
    }
    return bin;
  }
}

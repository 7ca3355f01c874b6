import { Contexts } from '../codec/entropy/contexts.js';
import type { Counter } from '../plugin/syntax.js';
import { inject, injectable } from '../plugin/tokens.js';

/** Adds up what bins would cost. One that adapts moves the contexts as writing would; one that does not only looks. */
export class BitCounter implements Counter {
  /** In 2^−15 bits, which keeps the sum a small integer. */
  private sum = 0;
  private readonly costs: Int32Array;
  private readonly estimates: Uint8Array;

  constructor(
    private readonly contexts: Contexts,
    private readonly adapts: boolean,
  ) {
    this.costs = Int32Array.from(contexts.costs, (bits) => bits * 32768);
    this.estimates = contexts.estimates;
  }

  bin(context: number, value: number): number {
    this.sum += this.costs[this.estimates[context] ^ value];
    if (this.adapts) this.contexts.adapt(context, value);
    return value;
  }

  bypass(value: number, count: number): number {
    this.sum += count << 15;
    return value;
  }

  /** What a bin would cost, without counting it. */
  bitsOf(context: number, value: number): number {
    return this.costs[this.estimates[context] ^ value] / 32768;
  }

  take(): number {
    const { sum } = this;
    this.sum = 0;
    return sum / 32768;
  }
}

@injectable()
export class Counters {
  /** For comparing candidates. */
  readonly looking: BitCounter;
  /** For the candidate that is taken. */
  readonly adapting: BitCounter;

  constructor(@inject(Contexts) contexts: Contexts) {
    this.looking = new BitCounter(contexts, false);
    this.adapting = new BitCounter(contexts, true);
  }
}

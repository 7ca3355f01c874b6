import { Contexts } from '../codec/entropy/contexts.js';
import { BIN_COSTS, NEXT_CONTEXTS } from '../codec/entropy/tables.js';
import type { Coder } from '../plugin/syntax.js';
import { inject, injectable } from '../plugin/tokens.js';

/** Adds up what bins would cost. One that adapts moves the contexts as writing would; one that does not only looks. */
export class BitCounter implements Coder {
  /** In 2^−15 bits, which keeps the sum a small integer. */
  private sum = 0;
  private readonly costs = Int32Array.from(BIN_COSTS, (bits) => bits * 32768);

  constructor(
    private readonly states: Uint8Array,
    private readonly adapts: boolean,
  ) {}

  bin(context: number, value: number): number {
    const state = this.states[context];
    this.sum += this.costs[state ^ value];
    if (this.adapts) this.states[context] = NEXT_CONTEXTS[2 * state + value];
    return value;
  }

  bypass(value: number, count: number): number {
    this.sum += count << 15;
    return value;
  }

  /** The bits since the last call. */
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
    this.looking = new BitCounter(contexts.states, false);
    this.adapting = new BitCounter(contexts.states, true);
  }
}

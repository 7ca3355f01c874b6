import type { CodedBlock } from '../codec/coded-block.js';
import type { SampleBuffer, ValueBuffer } from '../kernels/heap.js';
import type { Address } from '../kernels/wasm.js';
import type { Tradeoff } from '../plugin/residual.js';

/** One way to code a block, kept so that the best need not be worked out again. Costs are bits plus distortion in bits' worth. */
export class Trial implements Tradeoff {
  lineChoice = 0;
  data: unknown = undefined;
  /** What is transformed is `target` − `baseline`: the original less the prediction, or a mapped residual less zeros. */
  target: Address = 0;
  baseline: Address = 0;
  /** Of the original less the prediction. */
  energy = 0.5;
  lambda = 0.5;
  /** Unless it is 1, `cost` is not a true cost. */
  lean = 0.5;
  flagBits = 0.5;
  /** Whether the block's transform is signalled after the levels. Such levels are finished as soon as they are chosen. */
  isLate = false;
  /** Whether the same prediction has been tried with its transform skipped. */
  hasTriedSkip = false;
  modeBits = 0.5;
  /** Estimated from the coefficients; and the same with the bits of the mode. */
  cost = 0.5;
  total = 0.5;

  constructor(
    readonly block: CodedBlock,
    /** The prediction; once kept, the reconstruction. */
    readonly samples: SampleBuffer,
    readonly coefficients: ValueBuffer,
  ) {
    this.lean = 1;
  }
}

/** The cheapest few trials by their totals, in order. */
export class Ranking {
  count = 0;
  /** The one after the last is free for the next attempt. */
  readonly trials: Trial[] = [];
  private limit = 0;

  constructor(private readonly createTrial: () => Trial) {}

  get spare(): Trial {
    return this.trials[this.count];
  }

  clear(limit: number): void {
    this.count = 0;
    this.limit = limit;
    while (this.trials.length <= limit) this.trials.push(this.createTrial());
  }

  /** Gives the spare trial its place, if it has one. */
  rankSpare(): void {
    const { trials, spare } = this;
    if (spare.total === Infinity) return;
    let place = this.count;
    for (; place > 0 && spare.total < trials[place - 1].total; place--) trials[place] = trials[place - 1];
    trials[place] = spare;
    if (this.count < this.limit) this.count++;
  }
}

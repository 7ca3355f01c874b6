// Takes a block's coefficients through all of a residual plugin's methods, and holds each to the others.
import { Contexts } from '../../codec/entropy/contexts.js';
import type { ValueBuffer } from '../../kernels/heap.js';
import { CONTEXTS } from '../../kernels/public/addresses.js';
import type { PluginContext } from '../../plugin/definition.js';
import type { Levels, Residual, Tradeoff } from '../../plugin/residual.js';
import type { TransformBlock } from '../../plugin/transform.js';
import { firstDifference } from '../auditor.js';
import { at, describeBlock, Fault } from '../fault.js';
import { Sampler } from '../sampler.js';
import { type Bin, BYPASS, read, write } from '../tape.js';
import { override } from '../wrap.js';

/** A cost is far from true if it misses by this many bits, plus these shares of the levels' bits and of what they save. */
const SLACK = { bits: 8, ofBits: 0.4, ofSaving: 0.05 };
/** An estimate may be far off now and then. It fails once it has been so this often, and for this share of the blocks. */
const FAR_OFF = { count: 16, share: 0.25 };

/** A block's coefficients on their way to levels. */
export interface Quantising {
  readonly block: TransformBlock;
  readonly coefficients: ValueBuffer;
  readonly levels: Levels;
  readonly tradeoff: Tradeoff;
  /** How many times larger the coefficients are than an orthonormal transform's. */
  readonly gain: number;
}

export const usualGain = (bitDepth: number, area: number): number => 2 ** (15 - bitDepth) / Math.sqrt(area);

const valuesOf = ({ values }: ValueBuffer, { width, height }: TransformBlock) => values.slice(0, width * height);

export class ResidualExaminer {
  private readonly scaled: ValueBuffer;
  private readonly contexts: Contexts;
  private costed = 0;
  private farOff = 0;

  /** `owner` goes before a method's name in messages. */
  constructor(
    private readonly residual: Residual,
    private readonly context: PluginContext<unknown>,
    private readonly owner = '',
  ) {
    this.scaled = context.kernels.createValues();
    this.contexts = context.resolve(Contexts);
  }

  /** Leaves the contexts and the coefficients as they were, but not the levels. */
  examine(work: Quantising): void {
    const { block, coefficients, levels, tradeoff } = work;
    const [original, before] = [valuesOf(coefficients, block), this.states().slice()];
    const cost = this.quantise(work, original);
    if (Buffer.compare(before, this.states()) !== 0) {
      throw new Fault('writes where it may not', `${this.place('quantise', block)}: it adapts a context`);
    }
    if (levels.count > 0) {
      at(this.place('finish', block), () => this.residual.finish?.(block, coefficients, levels, tradeoff));
      this.requireCount('finish', work, 1);
      const bits = this.checkPrice(work, this.checkCode(work), before);
      const saving = this.savingOf(work, original);
      if (tradeoff.lean === 1) this.judgeCost(work, cost, bits, saving);
    }
    coefficients.values.set(original);
  }

  private place(method: string, block: TransformBlock): string {
    return `${this.owner}${method}(), ${describeBlock(block)}`;
  }

  private states(): Uint8Array {
    return this.context.kernels.memory.bytes.subarray(CONTEXTS, CONTEXTS + this.contexts.byteCount);
  }

  private requireCount(method: string, { block, levels: { count } }: Quantising, least: number): void {
    const area = block.width * block.height;
    if (Number.isInteger(count) && count >= least && count <= area) return;
    throw new Fault(
      'illegal levels',
      `${this.place(method, block)}: the count is ${count}, not from ${least} to ${area}`,
    );
  }

  private quantise(work: Quantising, original: Int16Array): number {
    const { block, coefficients, levels, tradeoff } = work;
    const where = this.place('quantise', block);
    const [first, second] = [0, 1].map(() => {
      coefficients.values.set(original);
      const cost = at(where, () => this.residual.quantise(block, coefficients, levels, tradeoff));
      if (!Number.isFinite(cost)) throw new Fault('not a number', `${where}: the cost is ${cost}`);
      this.requireCount('quantise', work, 0);
      return { cost, summary: `${levels.count} levels at a cost of ${cost}` };
    });
    if (first.summary === second.summary) return second.cost;
    throw new Fault(
      'hidden state or randomness',
      `${where}: on the same input, ${first.summary}, then ${second.summary}`,
    );
  }

  /** What the levels stand for. */
  private scale({ block, levels }: Quantising): Int16Array {
    const where = this.place('scale', block);
    const [first, second] = [0x5a5a, -0x5a5a].map((marker) => {
      this.scaled.values.fill(marker, 0, block.width * block.height);
      at(where, () => this.residual.scale(block, levels, this.scaled));
      return valuesOf(this.scaled, block);
    });
    const index = firstDifference(first, second);
    if (index < 0) return first;
    const coefficient = `coefficient (${index % block.width}, ${Math.floor(index / block.width)})`;
    if (first[index] === 0x5a5a)
      throw new Fault('sample left unwritten', `${where}: ${coefficient} is not given a value`);
    throw new Fault(
      'hidden state or randomness',
      `${where}: on the same input, ${coefficient} goes from ${first[index]} to ${second[index]}`,
    );
  }

  /** Returns the bins. The levels are then as the decoder has them. */
  private checkCode(work: Quantising): Bin[] {
    const { block, levels } = work;
    const where = this.place('code', block);
    const [count, expected] = [levels.count, this.scale(work)];
    const { bins } = at(where, () => write((coder) => this.residual.code(coder, block, levels)));
    levels.values.fill(0, 0, expected.length);
    levels.count = 0;
    const judge = (): string | false => {
      if (levels.count !== count) return `the decoder gets a count of ${levels.count}`;
      const found = this.scale(work);
      const i = firstDifference(expected, found);
      const place = `(${i % block.width}, ${Math.floor(i / block.width)})`;
      return i >= 0 && `coefficient ${place} is ${expected[i]} in the encoder and ${found[i]} in the decoder`;
    };
    at(where, () =>
      read(
        `${where}: a count of ${count} is written`,
        bins,
        (coder) => this.residual.code(coder, block, levels),
        judge,
      ),
    );
    return bins;
  }

  /** Returns the bits that the bins take. */
  private checkPrice({ block, levels }: Quantising, bins: readonly Bin[], before: Uint8Array): number {
    const { contexts, residual } = this;
    let bits = 0;
    for (const { context, value } of bins) {
      bits += context === BYPASS ? 1 : contexts.bitsOf(context, value);
      if (context !== BYPASS) contexts.adapt(context, value);
    }
    const after = this.states().slice();
    this.states().set(before);
    if (!residual.price) return bits;
    const where = this.place('price', block);
    const price = at(where, () => residual.price?.(block, levels) as number) + contexts.countListedBins();
    if (!(Math.abs(price - bits) <= 1e-4 * (bits + 1))) {
      throw new Fault('wrong price', `${where}: gives ${price.toFixed(3)} bits, but code() writes ${bits.toFixed(3)}`);
    }
    if (Buffer.compare(after, this.states()) !== 0) {
      throw new Fault(
        'wrong price',
        `${where}: the contexts are not left as code() leaves them. Pass each bin to countBin()`,
      );
    }
    this.states().set(before);
    return bits;
  }

  /** The squared error that the levels take away, in bits' worth. */
  private savingOf(work: Quantising, original: Int16Array): number {
    const removed = this.scale(work).reduce((sum, value, i) => sum + original[i] ** 2 - (original[i] - value) ** 2, 0);
    return removed / work.gain ** 2 / work.tradeoff.lambda;
  }

  private judgeCost({ block, tradeoff: { flagBits } }: Quantising, cost: number, bits: number, saving: number): void {
    const truth = flagBits + bits - saving;
    this.costed++;
    if (Math.abs(cost - truth) <= SLACK.bits + SLACK.ofBits * bits + SLACK.ofSaving * Math.abs(saving)) return;
    if (++this.farOff < Math.max(FAR_OFF.count, FAR_OFF.share * this.costed)) return;
    const [given, whole, flag, coded, saved] = [cost, truth, flagBits, bits, saving].map((value) => value.toFixed(1));
    throw new Fault(
      'wrong cost',
      `${this.place('quantise', block)}: gives ${given}, but the cost is ${whole}: ${flag} for the flag, plus ${coded} ` +
        `that code() writes, less ${saved} for the error that scale() takes away. It is far off for ${this.farOff} of ${this.costed} blocks`,
    );
  }
}

export function guardResidual(residual: Residual, context: PluginContext<unknown>): Residual {
  const examiner = new ResidualExaminer(residual, context);
  const sampler = new Sampler();
  return override(residual, {
    quantise(block, coefficients, levels, tradeoff) {
      const gain = usualGain(context.format.bitDepth, block.width * block.height);
      if (sampler.isDue(block.transform, block.shape))
        examiner.examine({ block, coefficients, levels, tradeoff, gain });
      return at(`quantise(), ${describeBlock(block)}`, () => residual.quantise(block, coefficients, levels, tradeoff));
    },
  });
}

import { Heap } from '../../kernels/heap.js';
import * as place from '../../kernels/public/addresses.js';
import type { Address } from '../../kernels/wasm.js';
import type { Entropy } from '../../plugin/entropy.js';
import type { ContextStart, Syntax } from '../../plugin/syntax.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { type CodecSetup, SETUP } from '../setup.js';
import { codeUnary, codeUniform, golombElement } from './binarisation.js';
import { binCosts, isValidStart, startingState, unlikelyRanges } from './model.js';

/** All of a codec's contexts, in memory that the kernels share: each one's estimate, then any fuller state. */
@injectable()
export class Contexts {
  readonly estimates: Uint8Array;
  /** See `model.ts`. */
  readonly costs: Float64Array;
  readonly ranges = new Uint8Array(1024);
  /** The bytes from `place.CONTEXTS` on that the contexts take, once all are declared. */
  byteCount = 0;
  /** The plugin that declares contexts now, and that of each context so far. */
  owner = '';
  readonly owners: string[] = [];
  private readonly nextStates: Uint8Array;
  private readonly starts: ContextStart[] = [];
  private entropy = undefined as unknown as Entropy;
  private adaptsByTable = true;
  private states: Int32Array = new Int32Array(0);
  private atSliceStart: Uint8Array | undefined;

  readonly syntax: Syntax = {
    flag: (starts) => {
      const first = this.declare(starts);
      const { length } = starts;
      return {
        code(coder, value, context = 0) {
          if (context >>> 0 >= length) throw new RangeError(`the flag has no context ${context}`);
          return coder.bin(first + context, value ? 1 : 0) === 1;
        },
      };
    },
    unary: (starts) => {
      const first = this.declare(starts);
      const { length } = starts;
      return { code: (coder, value, count) => codeUnary(coder, value, count, first, length) };
    },
    uniform: () => ({ code: codeUniform }),
    golomb: golombElement,
    contexts: (starts) => this.declare(starts),
    addressOf: (context) => place.CONTEXTS + context,
    bitsOf: (context, bin) => this.bitsOf(context, bin),
  };

  constructor(
    @inject(SETUP) private readonly setup: CodecSetup,
    @inject(Heap) private readonly heap: Heap,
  ) {
    this.estimates = new Uint8Array(heap.buffer, place.CONTEXTS, place.MAX_CONTEXTS);
    this.costs = new Float64Array(heap.buffer, place.BIN_COSTS, 256);
    this.nextStates = new Uint8Array(heap.buffer, place.NEXT_STATES, 512);
  }

  get count(): number {
    return this.starts.length;
  }

  use(entropy: Entropy, name: string): void {
    const { heap } = this;
    this.entropy = entropy;
    this.adaptsByTable = entropy.estimate === undefined;
    this.ranges.set(unlikelyRanges(entropy, name));
    this.costs.set(binCosts(this.ranges));
    new Float32Array(heap.buffer, place.BIN_COSTS_F32, 256).set(this.costs);
    heap.ints[place.ADAPTS_BY_TABLE / 4] = this.adaptsByTable ? 1 : 0;
    heap.ints[place.LISTED_BIN_COUNT / 4] = 0;
    for (let i = 0; this.adaptsByTable && i < 512; i++) this.nextStates[i] = entropy.next(i >> 1, i & 1);
  }

  /** Returns the number of the first of the new contexts. */
  declare(starts: readonly ContextStart[], owner = this.owner): number {
    if (this.atSliceStart) throw new Error('syntax elements must be declared while the plugin is created');
    if (!starts.every(isValidStart))
      throw new RangeError('an initValue is from 0 to 255, and a probability from 1 to 32767');
    if (this.count + starts.length > place.MAX_CONTEXTS)
      throw new RangeError(`a codec has at most ${place.MAX_CONTEXTS} contexts`);
    this.owners.push(...starts.map(() => owner));
    return this.starts.push(...starts) - starts.length;
  }

  seal(): void {
    const { entropy, count } = this;
    const estimateBytes = (count + 15) & ~15;
    this.states = new Int32Array(this.heap.buffer, place.CONTEXTS + estimateBytes, this.adaptsByTable ? 0 : count);
    this.byteCount = estimateBytes + this.states.byteLength;
    for (const [context, start] of this.starts.entries()) {
      const state = startingState(entropy, start, this.setup.qp);
      if (!this.adaptsByTable) this.states[context] = state;
      this.estimates[context] = entropy.estimate?.(state) ?? state;
    }
    this.atSliceStart = this.heap.bytes.slice(place.CONTEXTS, place.CONTEXTS + this.byteCount);
  }

  /** The state at the start of a slice. */
  reset(): void {
    this.heap.bytes.set(this.atSliceStart as Uint8Array, place.CONTEXTS);
  }

  /** Room for `save`. */
  createStore(): Address {
    return this.heap.allocate(this.byteCount);
  }

  save(store: Address): void {
    this.heap.wasm.copyBytes(store, place.CONTEXTS, this.byteCount);
  }

  restore(store: Address): void {
    this.heap.wasm.copyBytes(place.CONTEXTS, store, this.byteCount);
  }

  bitsOf(context: number, bin: number): number {
    return this.costs[this.estimates[context] ^ bin];
  }

  adapt(context: number, bin: number): void {
    const { estimates, entropy } = this;
    if (this.adaptsByTable) {
      estimates[context] = this.nextStates[2 * estimates[context] + bin];
      return;
    }
    const state = entropy.next(this.states[context], bin);
    this.states[context] = state;
    estimates[context] = entropy.estimate?.(state) as number;
  }

  /** Adapts to the bins that a kernel has listed since the last call, and returns their bits. */
  countListedBins(): number {
    if (this.adaptsByTable) return 0;
    const { ints, shorts } = this.heap;
    const count = ints[place.LISTED_BIN_COUNT >> 2];
    ints[place.LISTED_BIN_COUNT >> 2] = 0;
    if (this.entropy.countBins)
      return this.entropy.countBins(place.LISTED_BINS, count, this.states.byteOffset, place.CONTEXTS);
    let bits = 0;
    for (let at = place.LISTED_BINS >> 1, end = at + count; at < end; at++) {
      bits += this.bitsOf(shorts[at] >> 1, shorts[at] & 1);
      this.adapt(shorts[at] >> 1, shorts[at] & 1);
    }
    return bits;
  }
}

import { Heap } from '../../kernels/heap.js';
import type { Address } from '../../kernels/wasm.js';
import type { Syntax } from '../../plugin/syntax.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { codeUnary, codeUniform } from './binarisation.js';
import { BIN_COSTS, initialContext, NEXT_CONTEXTS } from './tables.js';

export const MAX_CONTEXTS = 2048;

/** All of a codec's contexts, the core's and the plugins', in memory that the kernels share. */
@injectable()
export class Contexts {
  readonly address: Address;
  readonly states: Uint8Array;
  private readonly initValues: number[] = [];
  private isSealed = false;

  readonly syntax: Syntax = {
    flag: (initValues) => {
      const first = this.declare(initValues);
      const { length } = initValues;
      return {
        code(coder, value, context = 0) {
          if (context >>> 0 >= length) throw new RangeError(`the flag has no context ${context}`);
          return coder.bin(first + context, value ? 1 : 0) === 1;
        },
      };
    },
    unary: (initValues) => {
      const first = this.declare(initValues);
      const { length } = initValues;
      return { code: (coder, value, count) => codeUnary(coder, value, count, first, length) };
    },
    uniform: () => ({ code: codeUniform }),
  };

  constructor(@inject(Heap) heap: Heap) {
    this.address = heap.allocate(MAX_CONTEXTS);
    this.states = new Uint8Array(heap.buffer, this.address, MAX_CONTEXTS);
    heap.floats.set(BIN_COSTS, heap.wasm.BIN_COSTS.value / 8);
    heap.bytes.set(NEXT_CONTEXTS, heap.wasm.NEXT_CONTEXT.value);
  }

  get count(): number {
    return this.initValues.length;
  }

  /** Returns the number of the first of the new contexts. */
  declare(initValues: readonly number[]): number {
    if (this.isSealed) throw new Error('syntax elements must be declared while the plugin is created');
    if (initValues.some((value) => (value & 255) !== value)) throw new RangeError('an initValue is from 0 to 255');
    if (this.count + initValues.length > MAX_CONTEXTS)
      throw new RangeError(`a codec has at most ${MAX_CONTEXTS} contexts`);
    return this.initValues.push(...initValues) - initValues.length;
  }

  seal(): void {
    this.isSealed = true;
  }

  /** The state at the start of a slice. */
  reset(qp: number): void {
    for (let i = 0; i < this.count; i++) this.states[i] = initialContext(this.initValues[i], qp);
  }
}

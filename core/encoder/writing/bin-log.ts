import type { Contexts } from '../../codec/entropy/contexts.js';
import type { DirectCoder } from '../../plugin/recoder.js';

/** An entry is 2 × context + bin, or this bit with up to 14 bypass bins after a leading 1. */
const BYPASS = 0x8000;
/** Or it is this bit with 2 × probability + bin. */
const DIRECT = 0x4000;
/** Small, so that turning a page is seen before the syntax is compiled, which it would otherwise undo. */
const PAGE_SHIFT = 10;
const PAGE_MASK = (1 << PAGE_SHIFT) - 1;

/**
 * Holds a picture's bins until they can be written. Each coding tree unit starts with the loop filters' parameters,
 * which are known only once the whole picture is coded.
 */
export class BinLog implements DirectCoder {
  length = 0;
  private readonly pages: Uint16Array[] = [];
  private page: Uint16Array = new Uint16Array(0);

  constructor(private readonly contexts: Contexts) {}

  bin(context: number, value: number): number {
    this.contexts.adapt(context, value);
    this.push(2 * context + value);
    return value;
  }

  direct(probability: number, value: number): number {
    if (probability === 0 || (probability & 4095) !== probability)
      throw new RangeError(`a bin's probability is a whole number from 1 to 4095, not ${probability}`);
    this.push(DIRECT + 2 * probability + value);
    return value;
  }

  bypass(value: number, count: number): number {
    if (count > 14) this.bypass(value >> 14, count - 14);
    const lead = 1 << Math.min(count, 14);
    if (count > 0) this.push(BYPASS | lead | (value & (lead - 1)));
    return value;
  }

  replay(coder: DirectCoder, from: number, to: number): void {
    for (let i = from; i < to; i++) {
      const entry = this.pages[i >>> PAGE_SHIFT][i & PAGE_MASK];
      if (entry < DIRECT) coder.bin(entry >> 1, entry & 1);
      else if (entry < BYPASS) coder.direct((entry - DIRECT) >> 1, entry & 1);
      else coder.bypass(entry, 31 - Math.clz32(entry - BYPASS));
    }
  }

  private push(entry: number): void {
    const at = this.length & PAGE_MASK;
    if (at === 0) {
      const index = this.length >>> PAGE_SHIFT;
      this.pages[index] ??= new Uint16Array(PAGE_MASK + 1);
      this.page = this.pages[index];
    }
    this.page[at] = entry;
    this.length++;
  }
}

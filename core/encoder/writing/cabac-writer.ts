import type { Contexts } from '../../codec/entropy/contexts.js';
import { directRange } from '../../codec/entropy/model.js';
import type { DirectCoder } from '../../plugin/recoder.js';

/** The binary arithmetic encoder (CABAC). A carry runs back through the bytes already written. */
export class CabacWriter implements DirectCoder {
  private bytes = new Uint8Array(1 << 12);
  private length = 0;
  /** The interval's lower end: 9 bits at the range's scale, `pending` settled bits above those, then any carry. */
  private low = 0;
  private pending = 0;
  private range = 510;

  constructor(private readonly contexts: Contexts) {}

  bin(context: number, value: number): number {
    const { contexts } = this;
    const estimate = contexts.estimates[context];
    const unlikely = contexts.ranges[((estimate >> 1) << 3) + ((this.range >> 5) & 7)];
    contexts.adapt(context, value);
    const likely = this.range - unlikely;
    // All ones for the unlikely value. A branch here would be as hard to predict as the bins.
    const mask = ((value ^ estimate) << 31) >> 31;
    this.low += likely & mask;
    this.range = likely + ((unlikely - likely) & mask);
    this.renormalise();
    return value;
  }

  direct(probability: number, value: number): number {
    const unlikely = directRange(probability, this.range);
    this.range -= unlikely;
    if (value !== probability >> 11) {
      this.low += this.range;
      this.range = unlikely;
    }
    this.renormalise();
    return value;
  }

  bypass(value: number, count: number): number {
    if (count > 8) this.bypass(value >> 8, count - 8);
    const length = Math.min(count, 8);
    this.low = (this.low << length) + (value & ((1 << length) - 1)) * this.range;
    this.pending += length;
    if (this.pending >= 8) this.flushByte();
    return value;
  }

  /** The bin that says whether the slice ends. */
  terminate(isLast: boolean): void {
    this.range -= 2;
    if (isLast) {
      this.low += this.range;
      this.range = 2;
    }
    this.renormalise();
  }

  /** After the last `terminate`: two more bits, the second of which is the stop bit, then zeros to a whole byte. */
  finish(): Uint8Array {
    this.low |= 0x80;
    this.shift(2);
    if (this.pending > 0) this.shift(8 - this.pending);
    return this.bytes.subarray(0, this.length);
  }

  private renormalise(): void {
    const count = Math.clz32(this.range) - 23;
    this.range <<= count;
    this.shift(count);
  }

  private shift(count: number): void {
    this.low <<= count;
    this.pending += count;
    if (this.pending >= 8) this.flushByte();
  }

  private flushByte(): void {
    if (this.length === this.bytes.length) {
      const larger = new Uint8Array(2 * this.length);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    const kept = this.pending + 1;
    const byte = this.low >> kept;
    if (byte > 255) for (let i = this.length - 1; ++this.bytes[i] > 255; ) i--;
    this.bytes[this.length++] = byte;
    this.low &= (1 << kept) - 1;
    this.pending -= 8;
  }
}

import { Contexts } from '../codec/entropy/contexts.js';
import { directRange } from '../codec/entropy/model.js';
import { StreamError } from '../errors.js';
import type { DirectCoder } from '../plugin/recoder.js';
import { inject, injectable } from '../plugin/tokens.js';

const RANGE_BITS = Float64Array.from({ length: 512 }, (_, range) => Math.log2(range));

/** The binary arithmetic decoder (CABAC), with a range of nine bits. */
@injectable()
export class CabacReader implements DirectCoder {
  private bytes: Uint8Array = new Uint8Array(0);
  private position = 0;
  private range = 510;
  /** The offset into the range, followed by `spare` bits that were read ahead. */
  private value = 0;
  private spare = 0;

  constructor(@inject(Contexts) private readonly contexts: Contexts) {}

  /** Bits used so far, with their fraction. */
  get bitsRead(): number {
    return 8 * this.position - this.spare - RANGE_BITS[this.range];
  }

  start(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.position = this.value = 0;
    this.range = 510;
    this.spare = -9;
    while (this.spare < 8) this.refill();
    if (this.value >> this.spare >= 510) throw new StreamError('the slice data is damaged');
  }

  bin(context: number): number {
    const { contexts } = this;
    const estimate = contexts.estimates[context];
    const unlikely = contexts.ranges[((estimate >> 1) << 3) + ((this.range >> 5) & 7)];
    let range = this.range - unlikely;
    let bin = estimate & 1;
    if (this.value >= range << this.spare) {
      this.value -= range << this.spare;
      range = unlikely;
      bin ^= 1;
    }
    contexts.adapt(context, bin);
    this.renormalise(range);
    return bin;
  }

  direct(probability: number): number {
    const unlikely = directRange(probability, this.range);
    const likely = this.range - unlikely;
    const isUnlikely = this.value >= likely << this.spare;
    if (isUnlikely) this.value -= likely << this.spare;
    this.renormalise(isUnlikely ? unlikely : likely);
    return (probability >> 11) ^ Number(isUnlikely);
  }

  bypass(_value: number, count: number): number {
    let bins = 0;
    for (let i = 0; i < count; i++) {
      const scaled = this.range << --this.spare;
      const isOne = (scaled - 1 - this.value) >>> 31;
      this.value -= scaled * isOne;
      bins = 2 * bins + isOne;
      if (this.spare < 8) this.refill();
    }
    return bins;
  }

  /** The bin that says whether the slice ends. At the end, checks that the last bit read is the stop bit. */
  terminate(): boolean {
    const range = this.range - 2;
    if (this.value < range << this.spare) {
      this.renormalise(range);
      return false;
    }
    const last = 8 * this.position - this.spare - 1;
    const stopBit = 0x80 >> (last & 7);
    const isStopped = (this.bytes[last >> 3] & (2 * stopBit - 1)) === stopBit;
    if (!isStopped || this.bytes.subarray((last >> 3) + 1).some((byte) => byte !== 0)) {
      throw new StreamError('the slice data is damaged: it does not end where it says');
    }
    return true;
  }

  private renormalise(range: number): void {
    const count = Math.clz32(range) - 23;
    this.range = range << count;
    this.spare -= count;
    if (this.spare < 8) this.refill();
  }

  private refill(): void {
    const { bytes, position } = this;
    if (position > bytes.length + 2) throw new StreamError('the slice data is cut short or damaged');
    this.value = (this.value << 8) | (position < bytes.length ? bytes[position] : 0);
    this.position++;
    this.spare += 8;
  }
}

import { Contexts } from '../codec/entropy/contexts.js';
import { directRange } from '../codec/entropy/model.js';
import { StreamError } from '../errors.js';
import type { DirectCoder } from '../plugin/recoder.js';
import { inject, injectable } from '../plugin/tokens.js';

/** Zeros after the data, since the reader takes two bytes at a time. */
const PADDING = 3;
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
  private readonly estimates: Uint8Array;
  private readonly ranges: Uint8Array;

  constructor(@inject(Contexts) private readonly contexts: Contexts) {
    this.estimates = contexts.estimates;
    this.ranges = contexts.ranges;
  }

  /** Bits used so far, with their fraction. */
  get bitsRead(): number {
    return 8 * this.position - this.spare - RANGE_BITS[this.range];
  }

  start(bytes: Uint8Array): void {
    this.bytes = new Uint8Array(bytes.length + PADDING);
    this.bytes.set(bytes);
    this.position = this.value = 0;
    this.range = 510;
    this.spare = -9;
    this.refill();
    if (this.value >> this.spare >= 510) throw new StreamError('the slice data is damaged');
  }

  bin(context: number): number {
    const estimate = this.estimates[context];
    const unlikely = this.ranges[((estimate >> 1) << 3) + ((this.range >> 5) & 7)];
    const bin = (estimate & 1) ^ this.isUnlikely(unlikely);
    this.contexts.adapt(context, bin);
    return bin;
  }

  direct(probability: number): number {
    return (probability >> 11) ^ this.isUnlikely(directRange(probability, this.range));
  }

  bypass(_value: number, count: number): number {
    let bins = 0;
    for (let i = 0; i < count; i++) {
      if (--this.spare < 0) this.refill();
      const scaled = this.range << this.spare;
      const isOne = (scaled - 1 - this.value) >>> 31;
      this.value -= scaled * isOne;
      bins = 2 * bins + isOne;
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

  /** 1 if the offset lies in the upper part of the range, of this size. A branch would be as hard to predict as the bins. */
  private isUnlikely(unlikely: number): number {
    const likely = this.range - unlikely;
    const scaled = likely << this.spare;
    const mask = (scaled - 1 - this.value) >> 31;
    this.value -= scaled & mask;
    this.renormalise(likely + ((unlikely - likely) & mask));
    return mask & 1;
  }

  private renormalise(range: number): void {
    const count = Math.clz32(range) - 23;
    this.range = range << count;
    this.spare -= count;
    if (this.spare < 0) this.refill();
  }

  private refill(): void {
    const { bytes, position } = this;
    if (position >= bytes.length - 1) throw new StreamError('the slice data is cut short or damaged');
    this.value = (this.value << 16) | (bytes[position] << 8) | bytes[position + 1];
    this.position += 2;
    this.spare += 16;
  }
}

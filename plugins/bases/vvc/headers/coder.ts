// The descriptors of H.266 7.2. Each header is described once, for a coder that either reads or writes: a method takes
// the value in hand and returns the value that was coded. A field that intra pictures have no use for is written as 0.
import { StreamError } from 'intralab/plugin';
import { BitReader } from '../../../shared/bit-reader.js';
import { BitWriter } from '../../../shared/bit-writer.js';

/** A feature that changes the layout of the rest of its header, so that reading cannot go on. The message is its name. */
export class Unsupported extends Error {}

export abstract class HeaderCoder {
  constructor(private readonly name: string) {}

  /** u(n), for up to 32 bits. */
  abstract bits(value: number, count: number): number;
  /** ue(v). */
  protected abstract unsigned(value: number): number;
  protected abstract readonly bitCount: number;

  flag(value: boolean): boolean {
    return this.bits(value ? 1 : 0, 1) === 1;
  }

  /** ue(v) of a value's distance from `least`. */
  number(value: number, least: number, most: number): number {
    return this.within(this.unsigned(value - least) + least, least, most);
  }

  /** The same for the logarithms of three powers of two. */
  size(value: number, least: number, most: number): number {
    return 1 << this.number(log2(value), log2(least), log2(most));
  }

  /** se(v). */
  signed(value: number, limit: number): number {
    const code = this.number(value > 0 ? 2 * value - 1 : -2 * value, 0, 2 * limit);
    return code & 1 ? (code + 1) >> 1 : 0 - (code >> 1);
  }

  skipFlag(): boolean {
    return this.flag(false);
  }

  skipBits(count: number): void {
    for (let i = 0; i < count; i++) this.skipFlag();
  }

  /** Passes that many fields of ue(v) or se(v). */
  skipNumbers(count: number): void {
    for (let i = 0; i < count; i++) this.unsigned(0);
  }

  align(): void {
    this.skipBits(-this.bitCount & 7);
  }

  within(value: number, least: number, most: number): number {
    this.expect(value >= least && value <= most);
    return value;
  }

  expect(condition: boolean): void {
    if (!condition) throw new StreamError(`the ${this.name} is damaged: a value is out of range`);
  }
}

export class HeaderReader extends HeaderCoder {
  private readonly from: BitReader;

  constructor(bytes: Uint8Array, name: string) {
    super(name);
    this.from = new BitReader(bytes, name);
  }

  protected get bitCount(): number {
    return this.from.position;
  }

  bits(_value: number, count: number): number {
    return this.from.bits(count);
  }

  /** Reads the stop bit and its padding; returns what follows. */
  rest(): Uint8Array {
    return this.from.rest();
  }

  protected unsigned(): number {
    return this.from.unsigned();
  }
}

class HeaderWriter extends HeaderCoder {
  readonly to = new BitWriter();

  protected get bitCount(): number {
    return this.to.length;
  }

  bits(value: number, count: number): number {
    this.to.bits(value, count);
    return value;
  }

  protected unsigned(value: number): number {
    this.to.unsigned(value);
    return value;
  }
}

/** A header's bytes, with its stop bit. */
export function written(code: (coder: HeaderCoder) => unknown): Uint8Array {
  const writer = new HeaderWriter('header being written');
  code(writer);
  return writer.to.finish();
}

export function log2(value: number): number {
  return 31 - Math.clz32(value);
}

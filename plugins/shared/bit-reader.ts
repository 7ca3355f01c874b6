import { StreamError } from 'intralab/plugin';

/** Reads the fixed and Exp-Golomb fields of a header, H.265 7.2 and 9.2. */
export class BitReader {
  /** In bits. */
  position = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly name: string,
  ) {}

  bits(count: number): number {
    if (this.position + count > 8 * this.bytes.length) throw new StreamError(`the ${this.name} is cut short`);
    let value = 0;
    for (let i = 0; i < count; i++, this.position++) {
      value = 2 * value + ((this.bytes[this.position >> 3] >> (7 - (this.position & 7))) & 1);
    }
    return value;
  }

  flag(): boolean {
    return this.bits(1) === 1;
  }

  unsigned(most = 2 ** 32 - 2): number {
    let length = 0;
    while (!this.flag()) this.expect(++length < 32);
    const value = 2 ** length - 1 + this.bits(length);
    this.expect(value <= most);
    return value | 0;
  }

  signed(): number {
    const code = this.unsigned(1024);
    return code & 1 ? (code + 1) >> 1 : 0 - (code >> 1);
  }

  /** Skips that many Exp-Golomb fields. */
  skipUnsigned(count: number): void {
    for (let i = 0; i < count; i++) this.unsigned();
  }

  expect(condition: boolean): void {
    if (!condition) throw new StreamError(`the ${this.name} is damaged: a value is out of range`);
  }

  /** Reads a one bit and zeros up to a whole byte; returns what follows. */
  rest(): Uint8Array {
    this.expect(this.flag() && this.bits(-this.position & 7) === 0);
    return this.bytes.subarray(this.position >> 3);
  }
}

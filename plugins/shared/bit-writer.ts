/** Writes the fixed and Exp-Golomb fields of headers, H.265 7.2 and 9.2. */
export class BitWriter {
  private readonly bytes: number[] = [];
  /** In bits. */
  length = 0;

  bits(value: number, count: number): this {
    for (let i = count - 1; i >= 0; i--, this.length++) {
      if (this.length % 8 === 0) this.bytes.push(0);
      this.bytes[this.length >> 3] |= ((value >>> i) & 1) << (7 - (this.length & 7));
    }
    return this;
  }

  flag(value: boolean): this {
    return this.bits(value ? 1 : 0, 1);
  }

  /** A run of flags that are all off. */
  off(count: number): this {
    return this.bits(0, count);
  }

  unsigned(value: number): this {
    const length = 32 - Math.clz32(value + 1);
    return this.off(length - 1).bits(value + 1, length);
  }

  signed(value: number): this {
    return this.unsigned(value > 0 ? 2 * value - 1 : -2 * value);
  }

  /** Ends with a one bit and zeros up to a whole byte. */
  finish(): Uint8Array {
    return Uint8Array.from(this.flag(true).bytes);
  }
}

export function joined(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

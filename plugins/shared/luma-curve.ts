// The curve of luma mapping with chroma scaling (LMCS), H.266 7.4.3.19: 16 straight pieces of equal width.
import { z } from 'intralab/plugin';

export const PIECE_COUNT = 16;

/** Slopes are fixed-point numbers with this many bits after the point. */
export const SLOPE_BITS = 11;

export const CODEWORDS = z
  .array(z.int().min(0))
  .length(PIECE_COUNT)
  .optional()
  .describe('How many values each sixteenth of the luma range is mapped to (lmcsCW); by default the ends give up half');

export class LumaCurve {
  /** A piece's width before the mapping, and each piece's after it. */
  readonly pieceWidth: number;
  readonly codewords: readonly number[];
  /** Where each piece starts after the mapping, and where the last ends. */
  private readonly pivots = [0];
  private readonly first: number;
  private readonly last: number;
  private readonly maxValue: number;

  constructor(codewords: readonly number[] | undefined, bitDepth: number) {
    const width = (1 << bitDepth) / PIECE_COUNT;
    const usual = (piece: number) => (piece % (PIECE_COUNT - 1) === 0 ? width / 2 : width + width / 16);
    this.pieceWidth = width;
    this.maxValue = (1 << bitDepth) - 1;
    this.codewords = codewords ?? Array.from({ length: PIECE_COUNT }, (_, piece) => usual(piece));
    this.first = this.codewords.findIndex((count) => count > 0);
    this.last = this.codewords.findLastIndex((count) => count > 0);
    for (const [piece, count] of this.codewords.entries()) this.pivots.push(this.pivots[piece] + count);
    if (this.first < 0 || this.pivots[PIECE_COUNT] > this.maxValue) {
      throw new Error(`the codewords must add up to between 1 and ${this.maxValue} at ${bitDepth} bits`);
    }
    for (const count of this.codewords.slice(this.first, this.last + 1)) {
      this.checkCount(count, 'between the first and the last piece in use, the codewords');
    }
  }

  checkCount(count: number, what: string): void {
    const [least, most] = [this.pieceWidth / 8, 8 * this.pieceWidth - 1];
    if (count < least || count > most) throw new Error(`${what} must be from ${least} to ${most}, not ${count}`);
  }

  /** The slope that takes `count` values back to a piece's width. */
  inverseSlope(count: number): number {
    return Math.floor((this.pieceWidth << SLOPE_BITS) / count);
  }

  /** The piece that a mapped value lies in, 8.8.2.3. */
  pieceOf(mapped: number): number {
    let piece = this.first;
    while (piece <= this.last && mapped >= this.pivots[piece + 1]) piece++;
    return Math.min(piece, PIECE_COUNT - 1);
  }

  /** 8.7.5.2. */
  map(value: number): number {
    const piece = Math.floor(value / this.pieceWidth);
    const slope = (this.codewords[piece] << SLOPE_BITS) / this.pieceWidth;
    return this.along(this.pivots[piece], slope, value - piece * this.pieceWidth);
  }

  /** 8.8.2.2. */
  unmap(mapped: number): number {
    const piece = this.pieceOf(mapped);
    const slope = this.codewords[piece] === 0 ? 0 : this.inverseSlope(this.codewords[piece]);
    return this.along(piece * this.pieceWidth, slope, mapped - this.pivots[piece]);
  }

  private along(start: number, slope: number, distance: number): number {
    return Math.min(start + ((slope * distance + (1 << (SLOPE_BITS - 1))) >> SLOPE_BITS), this.maxValue);
  }
}

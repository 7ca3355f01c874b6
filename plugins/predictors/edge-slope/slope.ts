import type { Block, ReferenceLine } from 'intralab/plugin';

/** Returns 2^c × dividend / divisor for gradients of 0 or more; the divisor is not 0. */
export type Divide = (dividend: number, divisor: number) => number;

export function exactDivision(c: number): Divide {
  return (dividend, divisor) => Math.floor((dividend * 2 ** c + (divisor >> 1)) / divisor) | 0;
}

/** Multiplies by `table[divisor]` = 2^c / divisor, after shifting both gradients down until the divisor fits. */
export function tableDivision(c: number, tableSize: number): Divide {
  const table = Int32Array.from({ length: tableSize + 1 }, (_, d) => (d > 0 ? ((1 << c) + (d >> 1)) / d : 0));
  return (dividend, divisor) => {
    let shift = 0;
    while (divisor >> shift > tableSize) shift++;
    return (dividend >> shift) * table[divisor >> shift];
  };
}

/** A direction as the side that it reads, and how far a line moves along that side for each step away from it. */
export interface Slope {
  fromLeft: boolean;
  /** In 2^−c samples; positive away from the corner. */
  along: number;
  /** For a line that runs towards the corner: the same, for the other side. */
  back: number;
}

/** Each sample follows its line to the reference line, and interpolates there. A kernel does the same. */
export function predictAlong(block: Block, line: ReferenceLine, slope: Slope, c: number, out: Uint16Array): void {
  const { samples, corner, distance } = line;
  const { fromLeft, along, back } = slope;
  const outwards = fromLeft ? -1 : 1;
  const lowest = line.first - line.overhang;
  const highest = line.last + line.overhang;
  const mask = (1 << c) - 1;
  const half = 1 << (c - 1);
  const length = fromLeft ? block.height : block.width;
  const depth = fromLeft ? block.width : block.height;
  const step = fromLeft ? block.width : 1;
  // u runs along the side that is read and v away from it, both counted from the line's corner.
  for (let v = distance + 1; v <= distance + depth; v++) {
    let at = (v - distance - 1) * (fromLeft ? 1 : block.width);
    for (let u = distance + 1; u <= distance + length; u++, at += step) {
      const ahead = (u << c) + along * v;
      const position = outwards * (ahead >= 0 ? ahead : Math.min(0 - (v << c) - back * u, 0));
      const index = corner + (position >> c);
      const near = samples[Math.min(Math.max(index, lowest), highest)];
      const far = samples[Math.min(Math.max(index + 1, lowest), highest)];
      out[at] = near + (((far - near) * (position & mask) + half) >> c);
    }
  }
}

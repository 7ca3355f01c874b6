import { MIP_LARGE, MIP_MEDIUM, MIP_SMALL } from './weights.js';

/** The matrices for one class of block sizes. */
export interface SizeClass {
  readonly matrixCount: number;
  /** How many means the two sides are reduced to, together. */
  readonly inputCount: number;
  /** The side of the square that a matrix predicts. */
  readonly side: number;
  readonly weights: Uint8Array;
}

export const SIZE_CLASSES: readonly SizeClass[] = [
  { matrixCount: 16, inputCount: 4, side: 4, weights: MIP_SMALL },
  { matrixCount: 8, inputCount: 8, side: 4, weights: MIP_MEDIUM },
  { matrixCount: 6, inputCount: 8, side: 8, weights: MIP_LARGE },
];

export function sizeClassOf(width: number, height: number): number {
  if (width === 4 && height === 4) return 0;
  return width === 4 || height === 4 || (width === 8 && height === 8) ? 1 : 2;
}

/**
 * The weight, in 64ths, of an input in sample (x, y) of the square. Mode 2m is matrix m, and mode 2m + 1 is the same
 * with the square transposed. The largest class has no weight for its first input.
 */
export function weightOf(
  { inputCount, side, weights }: SizeClass,
  mode: number,
  x: number,
  y: number,
  input: number,
): number {
  const skipped = side === 8 ? 1 : 0;
  const output = ((mode >> 1) * side + (mode & 1 ? x : y)) * side + (mode & 1 ? y : x);
  return input < skipped ? 0 : weights[output * (inputCount - skipped) + input - skipped] - 32;
}

/** For the kernels: by mode, then by four samples of the square, by pair of inputs, by sample, and by input. */
function layOut(sizeClass: SizeClass): Int16Array {
  const { matrixCount, inputCount, side } = sizeClass;
  const table = new Int16Array(2 * matrixCount * side * side * inputCount);
  let at = 0;
  for (let mode = 0; mode < 2 * matrixCount; mode++) {
    for (let first = 0; first < side * side; first += 4) {
      for (let i = 0; i < 4 * inputCount; i++) {
        const sample = first + ((i >> 1) & 3);
        table[at++] = weightOf(sizeClass, mode, sample % side, (sample / side) | 0, 2 * (i >> 3) + (i & 1));
      }
    }
  }
  return table;
}

let tables: Int16Array[] | undefined;

/** By size class. */
export function kernelTables(): readonly Int16Array[] {
  tables ??= SIZE_CLASSES.map(layOut);
  return tables;
}

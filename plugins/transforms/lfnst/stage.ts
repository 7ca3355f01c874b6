// The secondary transform of one block as a matrix and two lists of places, H.266 8.7.4.1 to 8.7.4.3.
import type { Matrix, ScanKind, TransformBlock } from 'intralab/plugin';
import { LFNST_16, LFNST_48 } from './matrices.js';

/** By scan, the key that puts the places of a 4×4 group in order. */
const RANKS: Readonly<Record<ScanKind, (x: number, y: number) => number>> = {
  diagonal: (x, y) => 4 * (x + y) + x,
  horizontal: (x, y) => 4 * y + x,
  vertical: (x, y) => 4 * x + y,
};

export type StageBlock = Pick<TransformBlock, 'width' | 'height' | 'scan'>;

export interface Stage {
  /** The places of the primary coefficients that go in, and of the secondary ones that come out. */
  readonly primary: readonly number[];
  readonly secondary: readonly number[];
  /** A row for each secondary coefficient, in 128ths. */
  readonly matrix: Matrix;
}

/** The two smallest squares keep only 8, which bounds the multiplications for each sample. */
export function secondaryCount(width: number, height: number): number {
  return width === height && width <= 8 ? 8 : 16;
}

/** `kernel` is twice the set, plus lfnst_idx − 1. */
export function stageOf({ width, height, scan }: StageBlock, kernel: number, isTransposed: boolean): Stage {
  // The first 4×4, or the first 8×8 less its last quarter.
  const [table, count, side] = width >= 8 && height >= 8 ? [LFNST_48, 48, 8] : [LFNST_16, 16, 4];
  const primary = Array.from({ length: count }, (_, i) => {
    const [x, y] = i < 32 ? [i % side, Math.floor(i / side)] : [i & 3, (i >> 2) - 4];
    return isTransposed ? x * width + y : y * width + x;
  });
  const secondary = Array.from({ length: 16 }, (_, i) => ({ x: i & 3, y: i >> 2 }))
    .sort((a, b) => RANKS[scan](a.x, a.y) - RANKS[scan](b.x, b.y))
    .slice(0, secondaryCount(width, height))
    .map(({ x, y }) => y * width + x);
  const matrix = secondary.map((_, row) => table.slice((16 * kernel + row) * count, (16 * kernel + row + 1) * count));
  return { primary, secondary, matrix };
}

export function transposed(matrix: Matrix): Matrix {
  return matrix[0].map((_, column) => matrix.map((row) => row[column]));
}

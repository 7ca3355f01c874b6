// The transform matrices of H.265 8.6.4.2, and their layout for the kernels.
import type { Heap } from './heap.js';
import type { Address } from './wasm.js';

/** Row k is basis function k. */
export type Matrix = readonly (readonly number[])[];

/** The standard's integers for 64·√2·cos(kπ/64); the first is the constant row's. */
const COSINES = [
  64, 90, 90, 90, 89, 88, 87, 85, 83, 82, 80, 78, 75, 73, 70, 67, 64, 61, 57, 54, 50, 46, 43, 38, 36, 31, 25, 22, 18,
  13, 9, 4, 0,
];

function square(size: number, entry: (row: number, column: number) => number): Matrix {
  return Array.from({ length: size }, (_, row) => Array.from({ length: size }, (_, column) => entry(row, column)));
}

const dctMatrices = new Map<number, Matrix>();

export function dctMatrix(size: number): Matrix {
  const matrix =
    dctMatrices.get(size) ??
    square(size, (row, column) => {
      const turn = (((2 * column + 1) * row * 32) / size) % 128;
      const angle = Math.min(turn, 128 - turn);
      return angle <= 32 ? COSINES[angle] : -COSINES[64 - angle];
    });
  dctMatrices.set(size, matrix);
  return matrix;
}

export const DST_MATRIX: Matrix = [
  [29, 55, 74, 84],
  [74, 74, 0, -74],
  [84, -29, -74, 55],
  [55, -84, 74, -29],
];

/** With the ordinary shifts, this scaled identity gives exactly the arithmetic of a 4×4 transform skip. */
export const SKIP_MATRIX: Matrix = square(4, (row, column) => (row === column ? 128 : 0));

/** Stores the four tables that `assembly/transform.ts` describes. */
export function storeBasis(heap: Heap, matrix: Matrix): Address {
  const size = matrix.length;
  const area = size * size;
  const address = heap.allocate(8 * area);
  const tables = heap.shorts.subarray(address / 2, address / 2 + 4 * area);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      const paired = (row & ~1) * size + 2 * column + (row & 1);
      tables[row * size + column] = tables[2 * area + paired] = matrix[row][column];
      tables[area + row * size + column] = tables[3 * area + paired] = matrix[column][row];
    }
  }
  return address;
}

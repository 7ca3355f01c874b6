import type { Matrix } from 'intralab/plugin';

/** H.265's integers for 64·√2·cos(kπ/64); the first is the constant row's. */
const COSINES = [
  64, 90, 90, 90, 89, 88, 87, 85, 83, 82, 80, 78, 75, 73, 70, 67, 64, 61, 57, 54, 50, 46, 43, 38, 36, 31, 25, 22, 18,
  13, 9, 4, 0,
];

const matrices = new Map<number, Matrix>();

/** The DCT-II of H.265 8.6.4.2, for a size up to 32. */
export function dctMatrix(size: number): Matrix {
  const entry = (row: number, column: number): number => {
    const turn = (((2 * column + 1) * row * 32) / size) % 128;
    const angle = Math.min(turn, 128 - turn);
    return angle <= 32 ? COSINES[angle] : -COSINES[64 - angle];
  };
  const indices = [...Array(size).keys()];
  const matrix = matrices.get(size) ?? indices.map((row) => indices.map((column) => entry(row, column)));
  matrices.set(size, matrix);
  return matrix;
}

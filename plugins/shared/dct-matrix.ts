import type { Matrix } from 'intralab/plugin';

/** The standards' integers for 64·√2·cos(kπ/128); the first is the constant row's. H.265 has those of even k. */
// biome-ignore format: a table
const COSINES = [
  64, 91, 90, 90, 90, 90, 90, 90, 89, 88, 88, 87, 87, 86, 85, 84, 83, 83, 82, 81, 80, 79,
  78, 77, 75, 73, 73, 71, 70, 69, 67, 65, 64, 62, 61, 59, 57, 56, 54, 52, 50, 48, 46, 44,
  43, 41, 38, 37, 36, 33, 31, 28, 25, 24, 22, 20, 18, 15, 13, 11, 9, 7, 4, 2, 0,
];

const matrices = new Map<number, Matrix>();

/** The DCT-II of H.265 8.6.4.2 and H.266 8.7.4.5, for a size up to 64. */
export function dctMatrix(size: number): Matrix {
  const entry = (row: number, column: number): number => {
    const turn = (((2 * column + 1) * row * 64) / size) % 256;
    const angle = Math.min(turn, 256 - turn);
    return angle <= 64 ? COSINES[angle] : -COSINES[128 - angle];
  };
  const indices = [...Array(size).keys()];
  const matrix = matrices.get(size) ?? indices.map((row) => indices.map((column) => entry(row, column)));
  matrices.set(size, matrix);
  return matrix;
}

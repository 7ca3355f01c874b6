import type { Matrix } from 'intralab/plugin';

/** By size, the first basis function. All other entries are these numbers again. */
// biome-ignore format: a table
const SINES: Readonly<Record<number, readonly number[]>> = {
  4: [29, 55, 74, 84],
  8: [17, 32, 46, 60, 71, 78, 85, 86],
  16: [8, 17, 25, 33, 40, 48, 55, 62, 68, 73, 77, 81, 85, 87, 88, 88],
  32: [
    4, 9, 13, 17, 21, 26, 30, 34, 38, 42, 46, 50, 53, 56, 60, 63,
    66, 68, 72, 74, 77, 78, 80, 82, 84, 85, 86, 87, 88, 89, 90, 90,
  ],
};

/** The DST-VII of H.266 8.7.4.5, for a size from 4 to 32. H.265 has that of 4. */
export function dstMatrix(size: number): Matrix {
  const halfTurn = 2 * size + 1;
  const entry = (row: number, column: number): number => {
    const angle = ((2 * row + 1) * (column + 1)) % (2 * halfTurn);
    const folded = Math.min(angle % halfTurn, halfTurn - (angle % halfTurn));
    return folded === 0 ? 0 : (angle > halfTurn ? -1 : 1) * SINES[size][folded - 1];
  };
  const indices = [...Array(size).keys()];
  return indices.map((row) => indices.map((column) => entry(row, column)));
}

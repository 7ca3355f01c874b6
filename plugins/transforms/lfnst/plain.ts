import type { Matrix } from 'intralab/plugin';

/** The twin of the kernel: row i of the matrix gives the value at `to[i]`. */
export function multiply(
  values: Int16Array,
  width: number,
  height: number,
  from: readonly number[],
  matrix: Matrix,
  to: readonly number[],
): void {
  const inputs = from.map((place) => values[place]);
  for (let y = 0; y < Math.min(height, 8); y++) values.fill(0, y * width, y * width + Math.min(width, 8));
  for (const [i, row] of matrix.entries()) {
    const sum = row.reduce((total, weight, column) => total + weight * inputs[column], 64);
    values[to[i]] = Math.min(Math.max(sum >> 7, -32768), 32767);
  }
}

/** The plain twin of the kernels that scale levels. `raster` gives each level's index in the block. */
export function scale(levels: readonly number[], raster: ArrayLike<number>, area: number, step: number): number[] {
  const coefficients = new Array<number>(area).fill(0);
  levels.forEach((level, position) => {
    coefficients[raster[position]] = Math.min(Math.max(Math.floor(level * step + 0.5), -32768), 32767);
  });
  return coefficients;
}

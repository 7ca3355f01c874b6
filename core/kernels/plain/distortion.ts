// Plain twins of the distortion kernels.

export function ssd(a: Uint16Array, b: Uint16Array, count: number): number {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += (a[i] - b[i]) * (a[i] - b[i]);
  return sum;
}

export function satd(a: Uint16Array, b: Uint16Array, width: number, height: number): number {
  const size = Math.min(width, height, 8);
  if (size < 4) return a.subarray(0, width * height).reduce((sum, sample, i) => sum + 2 * Math.abs(sample - b[i]), 0);
  const tile = new Int32Array(size * size);
  let sum = 0;
  for (let top = 0; top < height; top += size) {
    for (let left = 0; left < width; left += size) {
      for (let y = 0; y < size; y++) {
        for (let x = 0, at = (top + y) * width + left; x < size; x++) tile[y * size + x] = a[at + x] - b[at + x];
      }
      // A two-dimensional Hadamard transform is the one-dimensional one of the rows laid end to end.
      for (let span = 1; span < tile.length; span *= 2) {
        for (let i = 0; i < tile.length; i = (i + span + 1) & ~span) {
          const first = tile[i];
          tile[i] = first + tile[i + span];
          tile[i + span] = first - tile[i + span];
        }
      }
      for (let i = 0; i < tile.length; i++) sum += Math.abs(tile[i]);
    }
  }
  return Math.round((2 * sum) / size);
}

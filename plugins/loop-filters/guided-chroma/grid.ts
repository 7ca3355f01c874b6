import type { PicturePlane } from 'intralab/plugin';
import { type Grid, gridOf } from '../../shared/corrections.js';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Luma and the two chroma planes on one grid. Luma is in quarters of a sample value. */
export interface Scene extends Size {
  readonly luma: Grid;
  readonly chroma: readonly Grid[];
  /** The quantiser's step, in 64ths of a sample value. */
  readonly step: number;
}

export function sceneOf([{ samples, origin, stride }, ...chroma]: readonly PicturePlane[], step: number): Scene {
  const { width, height, shift } = chroma[0];
  const luma = new Float64Array(width * height);
  const down = shift * stride;
  for (let y = 0; y < height; y++) {
    for (let x = 0, at = origin + (y << shift) * stride; x < width; x++, at += 1 << shift)
      luma[y * width + x] = samples[at] + samples[at + shift] + samples[at + down] + samples[at + down + shift];
  }
  return { width, height, luma, chroma: chroma.map(gridOf), step };
}

/** The sum of the square around each place, with the edges repeated outwards. */
export function boxSums(grid: Grid, { width, height }: Size, radius: number): Grid {
  const sums = new Float64Array(grid.length);
  const columns = new Float64Array(width);
  for (let y = -2 * radius; y < height; y++) {
    const entering = Math.min(Math.max(y + radius, 0), height - 1) * width;
    for (let x = 0; x < width; x++) columns[x] += grid[entering + x];
    if (y < 0) continue;
    let sum = 0;
    for (let x = -radius; x < radius; x++) sum += columns[Math.min(Math.max(x, 0), width - 1)];
    for (let x = 0; x < width; x++) {
      sum += columns[Math.min(x + radius, width - 1)];
      sums[y * width + x] = sum;
      sum -= columns[Math.max(x - radius, 0)];
    }
    const leaving = Math.max(y - radius, 0) * width;
    for (let x = 0; x < width; x++) columns[x] -= grid[leaving + x];
  }
  return sums;
}

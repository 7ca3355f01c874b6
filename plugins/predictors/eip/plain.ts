// The plain twin of the kernels in assembly/.
import { fitPlainly } from '../../shared/least-squares.js';
import { ABOVE, LEFT, REACH, RIDGE, THICKNESS } from './assembly/records.js';

/** A plane's samples, from the block's first. */
type Plane = (x: number, y: number) => number;

// biome-ignore format: a table
const TAPS = [[-1, 0], [0, -1], [-1, -1], [-2, 0], [0, -2], [-2, -1], [-1, -2], [-2, -2], [1, -1], [2, -1], [1, -2]];

export function predictPlainly(
  luma: Plane,
  upShift: number,
  { width, height }: { width: number; height: number },
  { part, taps }: { part: number; taps: number },
): number[] {
  let sum = 0;
  for (let x = 0; x < width; x++) sum += luma(x, -1);
  for (let y = 0; y < height; y++) sum += luma(-1, y);
  const mean = Math.floor((sum << upShift) / (width + height));
  const known: Plane = (x, y) => (luma(x, y) << upShift) - mean;

  const rows: number[][] = [];
  for (let y = part === LEFT ? 0 : -THICKNESS; y < (part === ABOVE ? 0 : height); y++) {
    for (let x = -THICKNESS - REACH; x < (y < 0 ? width : 0) - REACH; x++)
      rows.push([...TAPS.map(([dx, dy]) => known(x + dx, y + dy)), known(x, y)]);
  }
  const filter = fitPlainly(rows, taps, RIDGE);

  const made: number[] = [];
  const at: Plane = (x, y) => (x >= width ? at(width - 1, y) : x < 0 || y < 0 ? known(x, y) : made[y * width + x]);
  for (let i = 0; i < width * height; i++) {
    const [x, y] = [i % width, Math.floor(i / width)];
    const value =
      filter.reduce((total, weight, tap) => total + weight * at(x + TAPS[tap][0], y + TAPS[tap][1]), 2048) >> 12;
    made.push(Math.min(Math.max(value, -mean), ((1023 >> upShift) << upShift) - mean));
  }
  return made.map((value) => (value + mean + ((1 << upShift) >> 1)) >> upShift);
}

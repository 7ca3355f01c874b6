// The plain twin of the kernels in assembly/, for a block that has the whole range around it.
import type { Size } from '../../shared/derivation/geometry.js';
import { templateOf } from './template.js';

/** A plane's samples, from the block's first. */
type Plane = (x: number, y: number) => number;

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

export function predictPlainly(
  luma: Plane,
  maxValue: number,
  size: Size,
  range: number,
  { first, end }: { first: number; end: number },
): number[] {
  const { width, height } = size;
  const template = templateOf(size);
  const borderAt = (dx: number, dy: number) => {
    const samples = template.map(([x, y]) => luma(x + dx, y + dy));
    const mean = Math.round(sum(samples) / samples.length);
    return { mean, rest: samples.map((sample) => sample - mean) };
  };
  const own = borderAt(0, 0);
  const places = [];
  for (let dy = -height - range; dy <= 0; dy++) {
    for (let dx = -width - range; dx <= (dy <= -height ? range : -width); dx++) {
      const { mean, rest } = borderAt(dx, dy);
      const cost = Math.min(sum(rest.map((value, i) => Math.abs(value - own.rest[i]))), 32767);
      places.push({ dx, dy, cost, rise: own.mean - mean });
    }
  }
  const best = places.sort((a, b) => a.cost - b.cost).slice(first, end);
  const ratios = best.map(({ cost }) => Math.floor((32 * (best[0].cost + 8)) / (cost + 8)));
  const cubes = ratios.map((ratio) => ratio * ratio * ratio);
  const weights = cubes.map((cube) => Math.floor((32767 * cube) / sum(cubes)));
  return Array.from({ length: width * height }, (_, at) => {
    const [x, y] = [at % width, Math.floor(at / width)];
    const parts = best.map(({ dx, dy, rise }, i) => (8 * (luma(x + dx, y + dy) + rise) * weights[i] + 16384) >> 15);
    return Math.min(Math.max((sum(parts) + 4) >> 3, 0), maxValue);
  });
}

// Plain twins of the kernels in assembly/index.ts. A block is the index of its first sample.
import type { PlaneView } from 'intralab/plugin';
import type { Vector } from './matcher.js';

export interface Match extends Vector {
  readonly cost: number;
}

const lengthOf = (value: number): number => 32 - Math.clz32(Math.abs(value));

/** Every vector from `first` to `last`, the cheapest first. A probe is an offset in samples and a value. */
export function scan(
  { samples, stride }: PlaneView,
  block: number,
  [first, last]: readonly [Vector, Vector],
  probes: readonly (readonly [number, number])[],
  weight: number,
): Match[] {
  const matches: Match[] = [];
  for (let dy = last.dy; dy >= first.dy; dy--) {
    for (let dx = first.dx; dx <= last.dx; dx++) {
      let cost = weight * (lengthOf(dx) + lengthOf(dy));
      for (const [offset, value] of probes) cost += Math.abs(samples[block + dy * stride + dx + offset] - value);
      matches.push({ cost, dx, dy });
    }
  }
  return matches.sort((a, b) => a.cost - b.cost);
}

export function gather({ samples, stride }: PlaneView, block: number, width: number, height: number): number[] {
  return Array.from(
    { length: width * height },
    (_, i) => samples[block + Math.floor(i / width) * stride + (i % width)],
  );
}

/** The sums of the absolute and of the squared differences. */
export function compare(a: readonly number[], b: readonly number[]): number[] {
  return [1, 2].map((power) => a.reduce((sum, sample, i) => sum + Math.abs(sample - b[i]) ** power, 0));
}

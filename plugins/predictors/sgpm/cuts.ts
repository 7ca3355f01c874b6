// The straight lines that may part a block.
import type { Direction } from 'intralab/plugin';
import { FULL_WEIGHT } from '../../shared/derivation/assembly/records.js';
import type { Size } from '../../shared/derivation/geometry.js';

/** The second part's weight at (x, y) is start + x × across + y × down. It passes a half on the line. */
export interface Cut {
  readonly start: number;
  readonly across: number;
  readonly down: number;
  /** Along the line. */
  readonly direction: Direction;
}

/** Eight normals of length 32, for a square. A rectangle stretches them, so that its diagonals are among the lines. */
// biome-ignore format: a table
const NORMALS = [[32, 0], [30, 12], [23, 23], [12, 30], [0, 32], [-12, 30], [-23, 23], [-30, 12]];
/** From the centre, in quarters of the side. */
const OFFSETS = [0, -1, 1];
export const CUT_COUNT = NORMALS.length * OFFSETS.length;

export function cutsOf({ width, height }: Size): Cut[] {
  // The parts blend over half of the shorter side.
  const steepness = (2 * FULL_WEIGHT) / Math.min(width, height);
  return OFFSETS.flatMap((offset) =>
    NORMALS.map(([right, below]) => {
      const [x, y] = [right * height, below * width];
      const length = Math.max(Math.abs(x), y) + ((3 * Math.min(Math.abs(x), y)) >> 3);
      const [across, down] = [((steepness * x) / length) | 0, ((steepness * y) / length) | 0];
      const shift = ((8 * offset * width * height * steepness) / length) | 0;
      const start = ((FULL_WEIGHT - (width - 1) * across - (height - 1) * down) >> 1) - shift;
      return { start, across, down, direction: x > 0 ? { dx: y, dy: -x } : { dx: -y, dy: x } };
    }),
  );
}

export function isInSecondPart({ start, across, down }: Cut, x: number, y: number): boolean {
  return 2 * (start + x * across + y * down) > FULL_WEIGHT;
}

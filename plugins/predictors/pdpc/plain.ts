// The correction, a sample at a time. The kernels do the same.
import type { ReferenceLine } from 'intralab/plugin';

type Line = Pick<ReferenceLine, 'samples' | 'corner'>;

/** In 64ths. It reaches 0 at a distance of 3 << scale. */
function weightAt(scale: number, distance: number): number {
  return distance < 3 << scale ? 32 >> ((2 * distance) >> scale) : 0;
}

/** Planar and DC: towards the sample left of the row and the one above the column. */
export function towardsBoth({ samples, corner }: Line, scale: number, out: Uint16Array, width: number): void {
  for (const [at, value] of out.entries()) {
    const [x, y] = [at % width, Math.floor(at / width)];
    const leftwards = weightAt(scale, x) * (samples[corner - 1 - y] - value);
    const upwards = weightAt(scale, y) * (samples[corner + 1 + x] - value);
    out[at] = value + ((leftwards + upwards + 32) >> 6);
  }
}

/**
 * A slanted direction is followed backwards to the other side, which it meets `inverse` 512ths of a sample further
 * along for each sample of distance. A straight one, whose `inverse` is 0, takes on that side's change from the corner.
 */
export function towardsSide(
  { samples, corner }: Line,
  side: 'left' | 'above',
  inverse: number,
  scale: number,
  max: number,
  out: Uint16Array,
  width: number,
): void {
  for (const [at, value] of out.entries()) {
    const [x, y] = [at % width, Math.floor(at / width)];
    const [distance, along, outwards] = side === 'left' ? [x, y, -1] : [y, x, 1];
    if (weightAt(scale, distance) === 0) continue;
    const behind = samples[corner + outwards * (1 + along + (((distance + 1) * inverse + 256) >> 9))];
    const change = (weightAt(scale, distance) * (behind - (inverse > 0 ? value : samples[corner])) + 32) >> 6;
    out[at] = Math.min(Math.max(value + change, 0), max);
  }
}

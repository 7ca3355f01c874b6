// The distinct colours of a patch of the original.
import type { PlaneView } from 'intralab/plugin';
import { inPlane, type Patch, sampleOf } from './block.js';

export const MAX_AREA = 64 * 64;

/** The squared distance between two colours, in these planes. */
export function distance(a: number, b: number, planes: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < planes.length; i++) sum += (sampleOf(a, planes[i]) - sampleOf(b, planes[i])) ** 2;
  return sum;
}

export class Tally {
  /** Each colour once, and how many samples have it. */
  readonly colours: number[] = [];
  readonly counts: number[] = [];
  /** For each sample, row after row: the place of its colour in those. */
  readonly places = new Uint16Array(MAX_AREA);
  private readonly placeOf = new Map<number, number>();

  take({ x, y, width, height, planes }: Patch, source: readonly PlaneView[]): void {
    const { colours, counts, places, placeOf } = this;
    colours.length = counts.length = 0;
    placeOf.clear();
    for (let row = 0, at = 0, place = -1; row < height; row++) {
      for (let column = 0; column < width; column++) {
        let colour = 0;
        for (let i = 0; i < planes.length; i++) {
          const { samples, origin, stride } = source[planes[i]];
          colour |= inPlane(samples[origin + (y + row) * stride + x + column], planes[i]);
        }
        if (place < 0 || colour !== colours[place]) place = placeOf.get(colour) ?? colours.length;
        if (place === colours.length) {
          placeOf.set(colour, place);
          colours.push(colour);
          counts.push(0);
        }
        counts[place]++;
        places[at++] = place;
      }
    }
  }
}

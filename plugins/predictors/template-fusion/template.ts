import type { Size } from '../../shared/derivation/geometry.js';

/** The template lies within this many lines of the block. */
export const THICKNESS = 2;

/** The x and y of the template's samples: 16 for 4×4, and otherwise 32, spread over the two lines of both sides. */
export function templateOf({ width, height }: Size): [number, number][] {
  const count = width + height === 8 ? 16 : 32;
  const length = THICKNESS * (width + height);
  return Array.from({ length: count }, (_, i) => {
    const distance = 1 + (i % THICKNESS);
    const along = (((i * length) / count) | 0) >> 1;
    return along < width ? [along, -distance] : [-distance, along - width];
  });
}

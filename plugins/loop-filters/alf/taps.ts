// The shapes of the filters, H.266 8.8.5.2, 8.8.5.4 and 8.8.5.7.

/** Columns to the right, and rows down. */
export type Tap = readonly [number, number];

/** The lower half of a 7×7 diamond. Each tap stands for its mirror image too. */
// biome-ignore format: the shape
export const LUMA_TAPS: readonly Tap[] = [
  [0, 3],
  [1, 2], [0, 2], [-1, 2],
  [2, 1], [1, 1], [0, 1], [-1, 1], [-2, 1],
  [3, 0], [2, 0], [1, 0],
];

/** The same for 5×5. */
export const CHROMA_TAPS: readonly Tap[] = LUMA_TAPS.filter(([dx, dy]) => Math.abs(dx) + dy <= 2);

/** The luma samples that correct a chroma sample, from the one at its place. */
// biome-ignore format: the shape
export const CROSS_TAPS: readonly Tap[] = [[0, -1], [-1, 0], [1, 0], [-1, 1], [0, 1], [1, 1], [0, 2]];

/** The coefficient at each luma tap, for a filter as it is, transposed, mirrored and rotated. */
export const ORIENTATIONS: readonly (readonly number[])[] = [
  [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11],
  [9, 4, 10, 8, 1, 5, 11, 7, 3, 0, 2, 6],
  [0, 3, 2, 1, 8, 7, 6, 5, 4, 9, 10, 11],
  [9, 8, 10, 4, 3, 7, 11, 5, 1, 0, 2, 6],
];

export const CLIP_COUNT = 4;

/** The largest difference from the centre that a tap with this clipping index passes on. */
export function clippingValue(index: number, bitDepth: number): number {
  return 1 << (index === 0 ? bitDepth : bitDepth - 1 - 2 * index);
}

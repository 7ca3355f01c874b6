// The layout of a tile of 32-bit values. This file compiles in both languages.
export const TILE = 64;
/** A block is judged with those one place away, so the filter reaches this far. */
export const MARGIN = 4;
export const STRIDE = TILE + 2 * MARGIN;
/** Filters run over a whole tile, and past its ends into rows of zeros. What they spoil stays within the margin. */
export const FIRST = MARGIN * STRIDE;
export const END = FIRST + STRIDE * STRIDE;

export const CURVE_LENGTH = 65;
export const SHARE_BITS = 10;

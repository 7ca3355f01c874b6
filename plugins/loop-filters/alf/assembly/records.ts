// Layouts that the kernels and their callers share, in bytes. This file compiles in both languages.

/** A filter starts with its 16-bit coefficients. Each tap's clipping value follows, four times over. */
export const FILTER_CLIPS = 32;
export const FILTER_BYTES = 128;

/** The sums of products are a square of 64-bit floats with this many in a row, of which the lower triangle counts. */
export const SUMS_SIDE = 52;

// What the kernels, their twin and the plugin agree on. This file compiles in both languages.

/** A place's key: its cost, then its dy and its dx, each plus `OFFSET_BIAS` in 7 bits. A lower key is better. */
export const OFFSET_BITS = 7;
export const OFFSET_BIAS = 64;
export const NO_PLACE = 0x7fffffff;
/** How many of the best places are kept. */
export const KEPT = 8;

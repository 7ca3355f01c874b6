// What the kernels, their twin and the plugin agree on. This file compiles in both languages.

/** The filter is fitted to this many rows above the block, and as many columns on its left. */
export const THICKNESS = 8;
/** Its taps lie up to this far from a sample. So the fitted columns keep that distance from what is not yet coded. */
export const REACH = 2;
/** The first eight taps are the rest of a square of 3×3. The others lie above and to the right. */
export const TAP_COUNT = 11;
/** What is added to each tap's sum of squares, in 10-bit samples. */
export const RIDGE = 800;

/** Which samples of the template the filter is fitted to. */
export const WHOLE = 0;
export const ABOVE = 1;
export const LEFT = 2;

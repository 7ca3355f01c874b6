// What TypeScript lays out and the kernels read. This file compiles in both languages.

// The contexts of the level syntax, counted from its first.
/** By how many of the two neighbours, to the left and above, have levels. */
export const GROUP_FLAG = 0;
export const SIGNIFICANCE = 3;
export const ABOVE_1 = 6;
export const PARITY = 9;
/** Then above 5, 7 and 9. */
export const ABOVE_3 = 10;
/** By the neighbours' signs: balanced, positive, or negative. */
export const SIGN = 14;
/** Levels that are differences (BDPCM) have these in place of ABOVE_1's three, and of SIGN's. */
export const DIFFERENCE_ABOVE_1 = 17;
export const DIFFERENCE_SIGN = 18;

export const RICE = 1;

// An order: one shape's scan. These are byte offsets. The header's fields are 32-bit.
export const ORDER_AREA = 0;
export const ORDER_GROUP_SIZE = 4;
/** How many context-coded bins the levels may take. */
export const ORDER_BUDGET = 8;
/** 64-bit float: the cost of the levels last chosen. */
export const ORDER_COST = 16;
/** For each scan position, four 16-bit numbers: its raster index, and the scan positions to its left and above it. */
export const ORDER_ENTRIES = 32;
/** The fourth is, for a group's first position, the group to its left, and for its second the group above. */
export const ENTRY_BYTES = 8;
/** Stand for neighbours outside the block. */
export const NO_POSITION = 1024;
export const NO_GROUP = 64;

// A plane has a 16-bit cell for each 4×4 luma area. It describes the transform block there. This file compiles in both
// languages.

/** Three bits for the block's width and its left edge. Those for its height and its top edge follow. */
export const SIDE_BITS = 3;
export const STARTS_HERE = 1;
export const AT_LEAST_8 = 2;
export const AT_LEAST_32 = 4;

/** The high byte is the block's QP plus this, which keeps it positive. */
export const QP_BIAS = 32;

// A plane has a 16-bit cell for each 4×4 luma area. It describes the transform block there. This file compiles in both
// languages.

/** Four bits for the block's width and its left edge. Those for its height and its top edge follow. */
export const SIDE_BITS = 4;
/** The two lowest are the strength of the edge, which is 0 inside a block. */
export const WEAK = 1;
export const STRONG = 2;
export const AT_LEAST_8 = 4;
export const AT_LEAST_32 = 8;

/** Seven bits of the high byte are the block's QP plus this, which keeps it positive. */
export const QP_BIAS = 32;
export const QP_COUNT = 128;

/** The filter leaves the block's samples as they are. */
export const UNTOUCHED = 0x8000;

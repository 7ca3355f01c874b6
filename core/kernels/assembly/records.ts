// The records that TypeScript fills in and the kernels read. This file compiles in both languages.
// Every number is a byte offset from the record's start unless it says otherwise.

// A reference line. The header fields are 32-bit.
export const LINE_WIDTH = 0;
export const LINE_HEIGHT = 4;
export const LINE_DISTANCE = 8;
/** Samples on the row after the corner, and on the column. */
export const LINE_ROW_LENGTH = 12;
export const LINE_COLUMN_LENGTH = 16;
export const LINE_MAX_VALUE = 20;
/** Flatness below which smoothing becomes bilinear; 0 where it never does. */
export const LINE_FLAT_THRESHOLD = 24;
/** Which working copies are up to date: bit 0 the plain one, bit 1 the smoothed one. */
export const LINE_PREPARED = 28;
/** 16-bit samples from below-left through the corner to above-right. */
export const LINE_SAMPLES = 32;
export const LINE_SAMPLE_COUNT = 400;
/** Index of the corner among those samples. */
export const LINE_CORNER_INDEX = 200;
/** Four working arms that run away from the corner: row and column, plain and smoothed. */
export const LINE_ARMS = 896;
export const LINE_ARM_BYTES = 896;
export const LINE_BYTES = 4480;
/** The most generated samples past each end of a line. */
export const LINE_MAX_OVERHANG = 48;

// A ray: one direction of angular prediction. Its numbers are 32-bit.
/** Samples moved along the reference for each one away from it, in 32nds. */
export const RAY_SLOPE = 0;
/** 8192 / |slope|. */
export const RAY_INVERSE = 4;
export const RAY_FROM_LEFT = 8;
export const RAY_SMOOTH = 12;
export const RAY_EDGE_FILTER = 16;
/** Address of 32 × 4 16-bit taps, or 0 for linear interpolation. */
export const RAY_TAPS = 20;
/** Whether the ray has no filter and a slope of at most 32. */
export const RAY_IS_PLAIN = 24;
/** For such a ray, a byte for each sample of a 4×4 block: the places in its window of the two that it lies between. */
export const RAY_NEAR_PLACES = 32;
export const RAY_FAR_PLACES = 48;
export const RAY_BYTES = 64;

// A basis is preceded by this many bytes. The first 32 bits are how many of its rows are not all zero, rounded up to 8.
export const BASIS_HEADER_BYTES = 16;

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
export const LINE_SAMPLE_COUNT = 224;
/** Index of the corner among those samples. */
export const LINE_CORNER_INDEX = 112;
/** Four working arms that run away from the corner: row and column, plain and smoothed. */
export const LINE_ARMS = 512;
export const LINE_ARM_BYTES = 512;
export const LINE_BYTES = 2560;

// A ray: one direction of angular prediction. All fields are 32-bit.
/** Samples moved along the reference for each one away from it, in 32nds. */
export const RAY_SLOPE = 0;
/** 8192 / |slope|. */
export const RAY_INVERSE = 4;
export const RAY_FROM_LEFT = 8;
export const RAY_SMOOTH = 12;
export const RAY_EDGE_FILTER = 16;
/** Address of 32 × 4 16-bit taps, or 0 for linear interpolation. */
export const RAY_TAPS = 20;
export const RAY_BYTES = 24;

// A scan: the order and the contexts of one shape's coefficients. The header fields are 32-bit.
export const SCAN_WIDTH = 0;
export const SCAN_HEIGHT = 4;
/** Number of 4×4 groups. */
export const SCAN_GROUPS = 8;
export const SCAN_GROUP_CONTEXT = 12;
export const SCAN_GREATER1_CONTEXT = 16;
export const SCAN_GREATER2_CONTEXT = 20;
/** Context set of every group but the first: 2 for luma, 0 for chroma. */
export const SCAN_LATER_SET = 24;
/** Per group in scan order, a byte: column + 16 × row. */
export const SCAN_GROUP_PLACES = 32;
/** Per scan position in a group, a byte: column + 4 × row. */
export const SCAN_PLACES = 96;
/** Context of each bin of the last position's prefix, a byte each, for columns and for rows. */
export const SCAN_LAST_X_CONTEXTS = 112;
export const SCAN_LAST_Y_CONTEXTS = 128;
/** Four byte shuffles that put a group in scan order, and four that put it back. */
export const SCAN_SHUFFLES = 144;
export const SCAN_UNSHUFFLES = 208;
/** Significance contexts, a byte each: [first group, later group][right + 2 × below coded][scan position]. */
export const SCAN_SIGNIFICANCE = 272;
export const SCAN_BYTES = 400;

// A step: how one shape is quantised. level = (|coefficient| × multiplier + rounding) >> shift.
export const STEP_MULTIPLIER = 0;
export const STEP_ROUNDING = 4;
export const STEP_SHIFT = 8;
/** Whether levels are chosen by rate and distortion, or by rounding alone. */
export const STEP_OPTIMISE = 12;
/** 64-bit float: levels for each unit of coefficient. */
export const STEP_RECIPROCAL = 16;
/** 64-bit float: the worth in bits of a squared error of one level. */
export const STEP_WEIGHT = 24;
export const STEP_BYTES = 32;

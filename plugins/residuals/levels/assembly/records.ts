// The records that TypeScript fills in and the kernels read. This file compiles in both languages.
// Every number is a byte offset from the record's start unless it says otherwise.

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
/** 64-bit floats: the worth in bits of a squared error of one level, and the cost of the levels last chosen. */
export const STEP_WEIGHT = 24;
export const STEP_COST = 32;
/** 64-bit float: the squared error in the samples of an error of one level. */
export const STEP_ERROR = 40;
/** A level is worth scale / 2^shift units of coefficient. */
export const STEP_SCALE = 48;
export const STEP_SCALE_SHIFT = 52;
/** The largest magnitude that is rounded to 0. */
export const STEP_DEAD_ZONE = 56;
export const STEP_BYTES = 60;

/** The quantiser counts in this many parts of a bit. */
export const PARTS = 32;
/** The most parts that a squared error of one level may count for in a choice, which keeps sums within 16 bits. */
export const MOST_WEIGHT = 4095;
/** A level is guessed to be lowered if that adds less than this many parts of distortion. */
export const DOUBTFUL = 80;
/** A level that was rounded to 2 or more is never dropped with its group or the tail, nor one that saves more than this. */
export const SURE = 1024;
/** Roughly what a nearer last position saves, in eighths of a bit. */
export const SHORTER_BLOCK_SAVING = 32;

// What the kernels, their twin and the plugin agree on. This file compiles in both languages.

/** The columns of the table. A model takes the first few as its terms. */
export const BIAS = 0;
export const CENTRE = 1;
export const ACROSS = 2;
export const DOWN = 3;
export const SQUARE = 4;
export const CURVE_ACROSS = 5;
export const CURVE_DOWN = 6;
export const COLUMN = 7;
export const ROW = 8;
export const TARGET = 9;
export const BIAS_VALUE = 512;

/** Which samples of the template a model is fitted to. `SPLIT` has one model for dark luma and one for bright. */
export const WHOLE = 0;
export const ABOVE = 1;
export const LEFT = 2;
export const SPLIT = 3;

/** The model's errors are taken at up to this many places along each of the two sides. */
export const ANCHORS_A_SIDE = 8;
/** The weight of "no error" among the anchors', which are up to 127. */
export const NO_ERROR_WEIGHT = 16;

/** The template's most rows and columns, and the most that they run past the block. */
export const THICKNESS = 8;
export const RUN = 8;
/** What is added to each term's sum of squares, in 10-bit samples. */
export const RIDGE = 4096;

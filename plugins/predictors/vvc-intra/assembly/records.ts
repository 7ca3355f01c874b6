// A plan: the shape of a block, then a recipe for each mode. The fields are those of ../recipes.ts, 32 bits each, and
// the numbers are byte offsets. This file compiles in both languages.
export const PLAN_WIDTH = 0;
export const PLAN_HEIGHT = 4;
export const PLAN_DISTANCE = 8;
export const PLAN_MAX_VALUE = 12;
/** The row's length, then the column's. */
export const PLAN_LENGTHS = 16;
export const PLAN_RECIPES = 24;

/** The arm that the mode reads: 0 for the row or 1 for the column, plus 2 if smoothed. */
export const RECIPE_ARM = 0;
export const RECIPE_SLOPE = 4;
export const RECIPE_INVERSE = 8;
/** The address of 32 × 4 16-bit taps. */
export const RECIPE_TAPS = 12;
export const RECIPE_SCALE = 16;
export const RECIPE_BYTES = 20;

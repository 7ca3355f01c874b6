// What TypeScript lays out and the kernels read. This file compiles in both languages.

// The contexts of the level syntax, counted from its first.
export const SIGNIFICANCE = 0;
export const PARITY = 60;
export const ABOVE_1 = 92;
export const ABOVE_3 = 124;
export const LAST_X = 156;
export const LAST_Y = 179;
export const GROUP_FLAG = 202;
/** Where chroma's contexts begin, among those of significance and among each set of 32 for magnitudes. */
export const CHROMA_SIGNIFICANCE = 36;
export const CHROMA_MAGNITUDE = 21;

// A scan: the order and the contexts of one shape's levels. These are byte offsets. The header's fields are 32-bit.
export const SCAN_AREA = 0;
export const SCAN_GROUP_COUNT = 4;
export const SCAN_GROUP_LOG2 = 8;
/** How many context-coded bins the levels may take. */
export const SCAN_BUDGET = 12;
/** 1 for chroma. */
export const SCAN_CHROMA = 16;
/** The addresses of two tables by scan position: the 16-bit raster index, and a place (below). */
export const SCAN_RASTER = 20;
export const SCAN_PLACES = 24;
/** A group's coefficients are read as four runs of four: the byte offsets of the runs from the group's corner. */
export const SCAN_RUNS = 32;
/** Four byte shuffles that put those runs in scan order: [first half, second][vector]. */
export const SCAN_SHUFFLES = 48;
/** For the last position's column and row: the longest prefix, then the context of each of its bins. Bytes. */
export const SCAN_LAST_X = 112;
export const SCAN_LAST_Y = 128;
/** For each position in a group, 8 bytes: byte i is 255 if the template of the position i + 1 before it holds it. */
export const SCAN_READERS = 144;
/**
 * For each position in a group, 5 bytes: its template's cells in other groups, as 16 × group + position, where the
 * groups are those to the right, below, and below right. Cells within the group or past the block are NO_CELL.
 */
export const SCAN_OUTER_CELLS = 272;
/** For each group, 4 bytes: the numbers of those three groups, or NO_GROUP. */
export const SCAN_NEIGHBOURS = 352;
export const SCAN_BYTES = 608;
export const NO_CELL = 48;
export const NO_GROUP = 68;

// A place: a byte each for the column, the row, and the first of the position's contexts of either kind.
export const PLACE_X = 0;
export const PLACE_Y = 1;
export const PLACE_SIGNIFICANCE = 2;
export const PLACE_MAGNITUDE = 3;

// A model: one codec's contexts, and what the kernels keep about them.
/** 32-bit: the number of the first context. */
export const MODEL_FIRST_CONTEXT = 0;
/** 32-bit: 0 until the tables below have been filled. */
export const MODEL_IS_FILLED = 4;
/** 64-bit float: the cost of the levels last chosen. */
export const MODEL_COST = 8;
/** The estimates that the tables were made from. */
export const MODEL_SEEN = 16;
/** 8 bytes for each significance context: at the first of a class lie 16 rates of a 0, then 16 of a 1. */
export const MODEL_SIGNIFICANCE = 192;
/** 32 bytes for each magnitude context: at the first of a class lie the rates of levels 1, 3 and 5, then of 2 and 4. */
export const MODEL_MAGNITUDES = 576;
export const MODEL_BYTES = 1600;

/** The trellis counts in this many parts of a bit. */
export const PARTS = 32;
/** In half steps. A group is left empty, and a block does not end at a coefficient, unless it is larger than these. */
export const LEAST_IN_GROUP = 1.0;
export const LEAST_AT_END = 1.0;
/** No path begins in a group if the coefficients before it, as zeros, cost this many parts more than the best path. */
export const HOPELESS = 512;
/** The most bits that a squared error of one half step may count for, which keeps sums within 31 bits. */
export const MOST_WEIGHT = 32;
/** The largest magnitude that a quantiser aims at, which keeps its candidates within 16 bits. */
export const MOST_EXACT = 32760;

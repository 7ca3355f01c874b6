// The fixed places in a codec's memory, as byte addresses. This file compiles in both languages.

/** A module that does not say where its own data lies is taken to keep it below this. */
export const DEFAULT_STATIC_END = 2097152;

/** The bits of a bin, indexed by its context's estimate ^ its value: 256 64-bit floats, and the same as 32-bit ones. */
export const BIN_COSTS = 2097152;
export const BIN_COSTS_F32 = 2099200;
/** Where a context's state is its estimate: the state after a bin, a byte for each 2 × state + value. */
export const NEXT_STATES = 2100224;
/** 32-bit: 1 if that table holds. If not, `countBin` lists bins for the entropy plugin. */
export const ADAPTS_BY_TABLE = 2100736;
/** 32-bit: how many bins are listed. */
export const LISTED_BIN_COUNT = 2100740;
/** Each context's estimate, a byte. Any further state follows the last of them. */
export const CONTEXTS = 2100800;
export const MAX_CONTEXTS = 4096;
/** 16 bits each: 2 × context + value. */
export const LISTED_BINS = 2129920;
export const MAX_LISTED_BINS = 16384;

/** The built-in kernels keep their own data from the first of these up to the second. */
export const BUILT_IN_START = 2162688;
export const BUILT_IN_END = 8388608;
/** Modules that are linked elsewhere may use the rest, up to where the codec's allocations begin. */
export const STATIC_END = 16777216;

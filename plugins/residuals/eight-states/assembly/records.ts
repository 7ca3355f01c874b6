// The machine of states, and the trellis's units. This file compiles in both languages.

/**
 * The state is a shift register of three bits, as in Ungerboeck's code of eight states. Its lowest bit picks the
 * quantiser. That bit is fed back into the first of these, and the level's parity into the second.
 */
export const FEEDBACK = 7;
export const PARITY_FEED = 2;
/** Two bits a state: its set of contexts for significance. State 5 has its own, because zeros never leave it. */
export const SIGNIFICANCE_SETS = 0b0100100001000100;

/** Coefficients are measured in this many parts of a half step. */
export const FINE = 256;
/** The cost of a squared half step is in this many parts of a bit, up to the most that 16 bits hold. */
export const WEIGHT_PARTS = 2048;
export const MOST_COST = 32767;

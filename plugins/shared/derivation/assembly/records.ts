// What the kernels and their callers agree on. This file compiles in both languages.
export const MODE_COUNT = 67;
/** The most places in a template, and so the length of a row of offsets, of errors and of a mask. */
export const PLACES = 32;
/** A ramp's weight runs from 0 up to this, less 1. */
export const FULL_WEIGHT = 2048;

// A state's top seven bits are its pace. This file compiles in both languages.
// Up to 15 the pace is H.266's shiftIdx. A context that comes without one counts down from YOUNGEST, a step a bin.
export const YOUNGEST = 127;
/** Meanwhile the quick average has this shift. The slow one starts with the same, and gains 1 below each of two paces. */
export const YOUNG_SHIFT = 4;
export const FIRST_SLOWING = 112;
export const SECOND_SLOWING = 80;
/** From this pace it goes to that shiftIdx, for good. */
export const OLDEST = 16;
export const USUAL_RATE = 8;

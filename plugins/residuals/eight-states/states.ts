import { FEEDBACK, PARITY_FEED, SIGNIFICANCE_SETS } from './assembly/records.js';

export const STATES = 8;

/** Four zeros lead back to the same state, so an empty group of levels does not change it. */
export function nextState(state: number, magnitude: number): number {
  return (state >> 1) ^ (FEEDBACK * (state & 1)) ^ (PARITY_FEED * (magnitude & 1));
}

export function significanceSet(state: number): number {
  return (SIGNIFICANCE_SETS >> (2 * state)) & 3;
}

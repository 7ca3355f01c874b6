import type { Effort } from 'intralab/plugin';
import { FIXED_SET_COUNT, MAX_CHROMA_FILTERS, MAX_CROSS_FILTERS, MAX_LUMA_SETS } from '../parameters.js';
import { CLIP_COUNT } from '../taps.js';

export interface TrainingLimits {
  /** How many of the clipping values are tried, from the widest. */
  readonly clipCount: number;
  /** How many of the fixed sets, the best for the whole picture, are tried on each unit. */
  readonly fixedSets: number;
  /** The most that are signalled. */
  readonly lumaSets: number;
  readonly chromaFilters: number;
  readonly crossFilters: number;
  /** How often filters are trained again on the units that chose them. */
  readonly rounds: number;
  /** One more filter is tried only if those so far have saved this many times their own bits... */
  readonly growsFrom: number;
  /** ...and if the last of them brought this share of the saving. */
  readonly lastShare: number;
}

const ALL = { lumaSets: MAX_LUMA_SETS, chromaFilters: MAX_CHROMA_FILTERS, crossFilters: MAX_CROSS_FILTERS };

export const EFFORTS: Record<Effort, TrainingLimits> = {
  fast: {
    clipCount: 3,
    fixedSets: 2,
    lumaSets: 1,
    chromaFilters: 1,
    crossFilters: 1,
    rounds: 1,
    growsFrom: 0,
    lastShare: 0,
  },
  standard: { ...ALL, clipCount: CLIP_COUNT, fixedSets: 6, rounds: 2, growsFrom: 4, lastShare: 0.1 },
  thorough: { ...ALL, clipCount: CLIP_COUNT, fixedSets: FIXED_SET_COUNT, rounds: 8, growsFrom: 0, lastShare: 0.005 },
};

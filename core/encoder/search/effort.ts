import type { Effort } from '../../plugin/partitioner.js';

/** How widely the search looks. Lists are by block area: 16, 32, 64, 128, 256, 512 and 1024 samples. */
export interface SearchLimits {
  /** The most directions scored in the first pass; the others are reached by halving steps around the best. */
  readonly coarseDirections: number;
  /** How many of the best directions are refined in that way. */
  readonly refined: number;
  /** How many modes are scored again with each choice of lines, and by their true prediction if first estimated. */
  readonly rescored: number;
  /** How many candidates are quantised... */
  readonly quantised: readonly number[];
  /** ...if their rough cost is within this factor of the best. */
  readonly margin: number;
  /** How many likely modes are quantised as well, within their own margin. */
  readonly likely: number;
  readonly likelyMargin: number;
  /** How many of the quantised are coded in full, if within `finalMargin` bits of the best. */
  readonly finalists: number;
  readonly finalMargin: number;
  /** How many candidates are tried for a region that is too large to be one block. */
  readonly spanning: number;
  /** How many chroma modes are quantised, besides that of luma. */
  readonly chroma: number;
  /** Whether blocks that came out without levels also try transform skip. */
  readonly alwaysTrySkip: boolean;
}

export const SEARCH_LIMITS: Readonly<Record<Effort, SearchLimits>> = {
  fast: {
    coarseDirections: 9,
    refined: 2,
    rescored: 3,
    quantised: [2, 2, 2, 2, 1, 1, 1],
    margin: 1.15,
    likely: 1,
    likelyMargin: 1.2,
    finalists: 1,
    finalMargin: 0,
    spanning: 1,
    chroma: 1,
    alwaysTrySkip: false,
  },
  standard: {
    coarseDirections: 33,
    refined: 3,
    rescored: 6,
    quantised: [6, 6, 6, 4, 3, 3, 3],
    margin: 1.3,
    likely: 2,
    likelyMargin: 1.5,
    finalists: 3,
    finalMargin: 3,
    spanning: 2,
    chroma: 2,
    alwaysTrySkip: false,
  },
  thorough: {
    coarseDirections: 33,
    refined: 6,
    rescored: 12,
    quantised: [14, 14, 14, 12, 10, 8, 8],
    margin: 2,
    likely: 3,
    likelyMargin: 3,
    finalists: 3,
    finalMargin: 6,
    spanning: 4,
    chroma: 8,
    alwaysTrySkip: true,
  },
};

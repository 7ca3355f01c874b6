// How widely the encoder searches at each effort.
import type { Effort, EffortLimits, SearchLimits } from 'intralab/plugin';

const FAST: SearchLimits = {
  coarseDirections: 9,
  refined: 1,
  rescored: 3,
  withLines: 1,
  quantised: [2, 2, 2, 2, 2, 2, 2],
  margin: 1.1,
  lineFactor: 2,
  likely: 1,
  likelyMargin: 1.12,
  finalists: 1,
  finalMargin: 0,
  requantised: 0,
  recalls: true,
  spanning: 1,
  chroma: 1,
  chromaFloor: 120,
  exactChroma: false,
  skipFrom: 10,
  skipWithin: 1.05,
  transformed: 1,
  stripped: 1,
};

const STANDARD: SearchLimits = {
  ...FAST,
  coarseDirections: 33,
  refined: 3,
  rescored: 10,
  withLines: 10,
  quantised: [6, 6, 6, 4, 3, 3, 3],
  margin: 1.3,
  lineFactor: 3,
  likely: 2,
  likelyMargin: 1.5,
  finalists: 3,
  finalMargin: 4.5,
  spanning: 2,
  chroma: 2,
  chromaFloor: 12,
  skipFrom: 1,
  skipWithin: 1.15,
  transformed: 2,
  stripped: 2,
};

/** There are many times more rectangles than squares to try. */
const STANDARD_RECTANGLES: SearchLimits = {
  ...STANDARD,
  coarseDirections: 17,
  refined: 2,
  rescored: 4,
  withLines: 3,
  quantised: [4, 4, 4, 3, 2, 2, 2],
  margin: 1.2,
  lineFactor: 2,
  likelyMargin: 1.3,
  chroma: 1,
};

const THOROUGH: SearchLimits = {
  coarseDirections: 33,
  refined: 6,
  rescored: 14,
  withLines: 12,
  quantised: [14, 14, 14, 12, 10, 8, 8],
  margin: 2,
  lineFactor: 2,
  likely: 3,
  likelyMargin: 3,
  finalists: 5,
  finalMargin: 8,
  requantised: 2,
  recalls: false,
  spanning: 4,
  chroma: 4,
  chromaFloor: 0,
  exactChroma: true,
  skipFrom: 0,
  transformed: 4,
  stripped: 4,
};

export const EFFORT_LIMITS: Readonly<Record<Effort, EffortLimits>> = {
  fast: { square: FAST, oblong: FAST, roughWeight: 1.8, deepenWithin: 1, leastShare: 0.4, crowdedAt: 0.75 },
  standard: {
    square: STANDARD,
    oblong: STANDARD_RECTANGLES,
    roughWeight: 1.8,
    deepenWithin: 1.02,
    leastShare: 0.4,
    crowdedAt: 0.5,
  },
  thorough: { square: THOROUGH, oblong: { ...STANDARD, recalls: false }, deepenWithin: 1.15, crowdedAt: 0 },
};

/** How widely the modes of a block are searched. */
export interface SearchLimits {
  /** The most directions scored in the first pass; the others are reached by halving steps around the best. */
  readonly coarseDirections: number;
  /** How many of the best directions are refined in that way. */
  readonly refined: number;
  /** How many modes are scored again by their true prediction, where the first score was an estimate. */
  readonly rescored: number;
  /** How many of those are also scored with each other choice of reference lines. */
  readonly withLines: number;
  /** How many candidates are quantised, by block area from 16 samples up, the last entry serving all larger... */
  readonly quantised: readonly number[];
  /** ...if their rough cost is within this factor of the best. */
  readonly margin: number;
  /** How many times as many are quantised where lines are a choice, lest one mode's choices crowd out other modes. */
  readonly lineFactor: number;
  /** How many likely modes are quantised as well, within their own margin. */
  readonly likely: number;
  readonly likelyMargin: number;
  /** How many of the quantised are coded in full, if within `finalMargin` bits of the best. */
  readonly finalists: number;
  readonly finalMargin: number;
  /** How many finalists are also coded with RDOQ leaning to fewer, and to more, levels. */
  readonly requantised: number;
  /** Whether a rectangle that was searched before starts from what was found then. */
  readonly recalls: boolean;
  /** Whether one that has chroma alone takes the mode that won then, and tries no other. */
  readonly recallsChroma?: boolean;
  /** How many candidates are tried for a region that is too large to be one block. */
  readonly spanning: number;
  /** How many chroma modes are quantised, besides that of luma and those of predictors with their own flags. */
  readonly chroma: number;
  /** How many of each such predictor's, up to four. By default one. */
  readonly chromaOwn?: number;
  /** The fixed chroma modes are not looked at while the rough cost of luma's mode is under this many bits. */
  readonly chromaFloor: number;
  /** Whether chroma candidates are all coded in full, and chroma has a say in the first split of a transform tree. */
  readonly exactChroma: boolean;
  /** Transform skip is tried on a block whose levels reach this far along the scan. */
  readonly skipFrom: number;
  /** How many of the quantised candidates also try each of the other transforms. */
  readonly transformed: number;
  /** How many of them are also tried in strips. */
  readonly stripped: number;
  /** Neither is tried unless the block's best estimate is within this factor of the cost to beat. By default always. */
  readonly refineWithin?: number;
  /** Other candidates try a transform only if they, and it on the best candidate, are within this factor. By default all. */
  readonly transformMargin?: number;
  /** Strips are tried on a block that costs at least this many bits. By default on any. */
  readonly stripsFrom?: number;
  /** Of a predictor with its own flag, this many modes, the best by SATD, are priced and go on. By default all. */
  readonly priced?: number;
}

export interface EffortLimits {
  readonly square: SearchLimits;
  readonly oblong: SearchLimits;
  /** In a rough cost, a bit counts as this times √λ of SATD. By default 1.5. */
  readonly roughWeight?: number;
  /**
   * A split into rectangles is first tried with its parts left whole. They may split further only if that came within
   * this factor of the cost to beat.
   */
  readonly deepenWithin: number;
  /** It must also be within this factor of the best that has no deeper splits, and among this many best. By default any. */
  readonly shallowWithin?: number;
  readonly deepened?: number;
  /** A kept block does not try a skip if its residual's absolute sum is over this many times its coefficients'. By default it does. */
  readonly skipWithin?: number;
  /** A split is given up once its remaining parts could cost only this share of what their area allows. By default 0. */
  readonly leastShare?: number;
  /** A node of 32 or more is not tried whole if its two neighbours' sides add up to at most this share of its width. */
  readonly crowdedAt: number;
}

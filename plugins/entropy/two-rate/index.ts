// H.266's probability estimator (9.3.4.3.2). A context keeps two running averages of its bins, a quick one that follows
// local changes and a slow one that is precise. Their mean is its estimate. Each context has its own pair of rates.
// One that comes with no rates was not tuned for these, so its slow average starts quick and slows down as bins come.
import { ALL_SIDES, defineEntropy, kernelModule } from 'intralab/plugin';
import { FIRST_SLOWING, OLDEST, SECOND_SLOWING, USUAL_RATE, YOUNG_SHIFT, YOUNGEST } from './assembly/records.js';

const KERNELS = kernelModule<{
  countBins(bins: number, count: number, states: number, estimates: number): number;
}>(new URL('kernels.wasm', import.meta.url));

/** From the lowest bit up: the quick average in 10 bits, the slow one in 14, and the pace in 7. */
function pack(quick: number, slow: number, pace: number): number {
  return quick | (slow << 10) | (pace << 24);
}

function average(state: number, bin: number, quickShift: number, slowShift: number): number {
  const quickChange = ((1023 * bin) >> quickShift) - ((state & 1023) >> quickShift);
  const slowChange = ((16383 * bin) >> slowShift) - (((state >> 10) & 16383) >> slowShift);
  return (state + quickChange + (slowChange << 10)) | 0;
}

function nextWhileYoung(state: number, bin: number, pace: number): number {
  const slowShift = YOUNG_SHIFT + Number(pace < FIRST_SLOWING) + Number(pace < SECOND_SLOWING);
  return (average(state, bin, YOUNG_SHIFT, slowShift) & 0xffffff) | ((pace > OLDEST ? pace - 1 : USUAL_RATE) << 24);
}

function next(state: number, bin: number): number {
  const pace = state >> 24;
  if (pace >= OLDEST) return nextWhileYoung(state, bin, pace);
  return average(state, bin, 2 + (pace >> 2), 5 + (pace >> 2) + (pace & 3));
}

/** The coder tells 64 probabilities apart, so certainty is from 0 to 31. */
function estimate(state: number): number {
  const sixtyFourths = (16 * (state & 1023) + ((state >> 10) & 16383)) >> 9;
  // Below a half this is 62 − 2 × sixty-fourths, and from there on 2 × sixty-fourths − 63.
  const leaning = 2 * sixtyFourths - 63;
  return leaning ^ (leaning >> 31);
}

export default defineEntropy({
  name: 'two-rate',
  version: '1',
  description: "H.266's probability estimate: the mean of a quick and a slow average",
  sides: ALL_SIDES,
  create: ({ kernels }) => ({
    start(probability, rate) {
      if (rate !== undefined && (rate & 15) !== rate)
        throw new RangeError(`a context's rate is a whole number from 0 to 15, not ${rate}`);
      return pack(probability >> 5, probability >> 1, rate ?? YOUNGEST);
    },
    next,
    estimate,
    unlikelyRange: (certainty, range) => (((range >> 5) * Math.max(31 - certainty, 0)) >> 1) + 4,
    countBins: kernels.link(KERNELS).countBins,
  }),
});

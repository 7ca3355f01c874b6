/** How far a mean over inputs can be trusted to hold for other inputs like them. */

export type Verdict = 'gain' | 'loss' | 'not distinguishable';

/** What prints as 0.00. Merely reordering a stream's bins moves its length by this much. */
const NEGLIGIBLE = 0.005;

export interface MeanEstimate {
  readonly mean: number;
  /** The 95% interval; null for a single value. */
  readonly interval: readonly [number, number] | null;
}

const RESAMPLES = 2000;
/** 24 MB of draws. */
const MAX_KEPT_VALUES = 3000;
const NORMAL_QUANTILE = 1.959964;

/**
 * The mean with a percentile bootstrap interval, or null for no values. The same values in any order give the same
 * interval. A plain percentile interval is far too narrow for the few inputs of a codec test,
 * so it is widened about the mean by √(n/(n−1)) · t/z, the factor that corrects it for normal data.
 */
export function bootstrapMean(values: readonly number[], seed = 1): MeanEstimate | null {
  const sorted = Float64Array.from(values).sort();
  const n = sorted.length;
  if (n === 0) return null;
  const mean = sorted.reduce((sum, value) => sum + value) / n;
  if (n === 1) return { mean, interval: null };

  const deviations = sorted.map((value) => value - mean);
  const shifts = new Float64Array(RESAMPLES);
  const drawn = draws(n, seed);
  for (let resample = 0; resample < RESAMPLES; resample++) {
    shifts[resample] = meanOf(deviations, drawn?.[resample] ?? draw(n, seed, resample));
  }
  shifts.sort();
  const tail = RESAMPLES * 0.025;
  // Resampled means of two or three values cannot reach z standard errors, only about √n.
  const reach = Math.min(NORMAL_QUANTILE, Math.sqrt(n));
  const widening = (Math.sqrt(n / (n - 1)) * studentQuantile(n - 1)) / reach;
  return { mean, interval: [mean + widening * shifts[tail - 1], mean + widening * shifts[RESAMPLES - tail]] };
}

/** A gain or a loss only when the whole interval lies clear of zero. BD-rate is better lower, BD-PSNR higher. */
export function verdict(interval: MeanEstimate['interval'], better: 'lower' | 'higher' = 'lower'): Verdict {
  if (interval && Math.min(Math.abs(interval[0]), Math.abs(interval[1])) < NEGLIGIBLE) return 'not distinguishable';
  if (!interval || (interval[0] <= 0 && interval[1] >= 0)) return 'not distinguishable';
  return interval[1] < 0 === (better === 'lower') ? 'gain' : 'loss';
}

/** Four at a time, so that each addition need not wait for the one before. */
function meanOf(values: Float64Array, picks: Uint32Array): number {
  let sum = 0;
  let i = 0;
  for (; i + 3 < picks.length; i += 4) {
    sum += values[picks[i]] + values[picks[i + 1]] + (values[picks[i + 2]] + values[picks[i + 3]]);
  }
  for (; i < picks.length; i++) sum += values[picks[i]];
  return sum / picks.length;
}

/** Which of `n` values make up one resample. */
function draw(n: number, seed: number, resample: number): Uint32Array {
  const picks = new Uint32Array(n);
  for (let i = 0; i < n; i++) picks[i] = (scramble(seed + Math.imul(resample * n + i + 1, 0x9e3779b9)) / 2 ** 32) * n;
  return picks;
}

const keptDraws = new Map<string, Uint32Array[]>();
let keptValues = 0;

/** Every resample, if there is room to keep them. A sweep has thousands of means over the same number of inputs. */
function draws(n: number, seed: number): Uint32Array[] | undefined {
  const key = `${n} ${seed}`;
  if (!keptDraws.has(key) && keptValues + n <= MAX_KEPT_VALUES) {
    keptValues += n;
    keptDraws.set(
      key,
      Array.from({ length: RESAMPLES }, (_, resample) => draw(n, seed, resample)),
    );
  }
  return keptDraws.get(key);
}

/** MurmurHash3's finaliser, which makes a counter into uniform 32-bit numbers. */
function scramble(counter: number): number {
  let bits = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** Student's t at 97.5%: tabulated for few degrees of freedom, then the Cornish–Fisher series (within 0.1%). */
function studentQuantile(degrees: number): number {
  const tabulated = [12.7062, 4.3027, 3.1824, 2.7764, 2.5706][degrees - 1];
  return tabulated ?? NORMAL_QUANTILE + 2.37227 / degrees + 2.8225 / degrees ** 2 + 2.55585 / degrees ** 3;
}

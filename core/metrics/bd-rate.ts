/** Bjøntegaard deltas (VCEG-M33): the mean gap between two rate–quality curves where both exist. */
import { type BdMethod, integrate, interpolate, type Spline, valueAt } from './interpolate.js';

export { BD_METHODS, type BdMethod } from './interpolate.js';

export interface RatePoint {
  /** In any unit, the same for both curves. */
  readonly rate: number;
  /** Higher is better; normally in decibels. */
  readonly quality: number;
  /** How messages name the point, such as `QP 27`. */
  readonly label?: string;
}

export interface BdWarning {
  readonly kind: 'overlap' | 'crossing' | 'few-points' | 'overshoot';
  readonly message: string;
}

/** A finite figure, or the reason why there is none. */
export type BdResult =
  | { readonly value: number; readonly reason?: undefined; readonly warnings: BdWarning[] }
  | { readonly value: null; readonly reason: string; readonly warnings: BdWarning[] };

/** The share of the anchor's span that the test must cover for no warning. */
const MIN_OVERLAP = 0.75;

/** Curves count as crossing when each leads somewhere by more than this: 1% of rate, or 0.05 dB. */
const MIN_LEAD = { rate: Math.log(1.01), quality: 0.05 };

/** The PSNR that HM and VTM print for a plane without error. */
const HM_LOSSLESS = 999.99;

/** Percent more rate that `test` needs for the same quality; negative is a gain. Points may come in any order. */
export function bdRate(anchor: readonly RatePoint[], test: readonly RatePoint[], method: BdMethod = 'pchip'): BdResult {
  return meanGap(anchor, test, method, 'rate');
}

/** Quality that `test` adds at the same rate, in the points' unit; positive is a gain. */
export function bdPsnr(anchor: readonly RatePoint[], test: readonly RatePoint[], method: BdMethod = 'pchip'): BdResult {
  return meanGap(anchor, test, method, 'quality');
}

function meanGap(
  anchor: readonly RatePoint[],
  test: readonly RatePoint[],
  method: BdMethod,
  measured: 'rate' | 'quality',
): BdResult {
  const none = (reason: string): BdResult => ({ value: null, reason, warnings: [] });
  const curves = [anchor, test].map((points) => points.toSorted((a, b) => a.rate - b.rate));
  const fault = curveFault(curves[0], 'anchor', method) ?? curveFault(curves[1], 'test', method);
  if (fault) return none(fault);

  const [first, second] = curves.map((points) => {
    const logRates = points.map(({ rate }) => Math.log(rate));
    const qualities = points.map(({ quality }) => quality);
    const [x, y] = measured === 'rate' ? [qualities, logRates] : [logRates, qualities];
    return { spline: interpolate(x, y, method), low: x[0], high: x[x.length - 1] };
  });
  const axis = measured === 'rate' ? 'quality' : 'rate';
  const [from, to] = [Math.max(first.low, second.low), Math.min(first.high, second.high)];
  if (to <= from) return none(`the curves do not overlap in ${axis}`);
  const gap = (integrate(second.spline, from, to) - integrate(first.spline, from, to)) / (to - from);
  const value = measured === 'rate' ? 100 * Math.expm1(gap) : gap;
  if (!Number.isFinite(value)) return none(`the ${method} curve through these points swings out of range`);

  const warnings = shapeWarnings(first.spline, second.spline, from, to, MIN_LEAD[measured]);
  const overlap = (to - from) / (first.high - first.low);
  if (overlap < MIN_OVERLAP) {
    const message = `little overlap: the curves share only ${Math.floor(100 * overlap)}% of the anchor's ${axis} range`;
    warnings.unshift({ kind: 'overlap', message });
  }
  const count = Math.min(anchor.length, test.length);
  if (count < 4) warnings.push({ kind: 'few-points', message: `a curve has only ${count} points; four is usual` });
  return { value, warnings };
}

/** Why a curve, sorted by rate, cannot be interpolated. */
function curveFault(points: readonly RatePoint[], name: string, method: BdMethod): string | undefined {
  const needed = method === 'cubic' ? 4 : 2;
  if (points.length < needed) return `too few points: the ${name} has ${points.length}, and ${method} needs ${needed}`;
  for (const point of points) {
    if (point.quality === Infinity || point.quality === HM_LOSSLESS) {
      return `the ${name} is lossless at ${describe(point)}, so its quality is infinite (a flat picture or plane?)`;
    }
    if (!Number.isFinite(point.quality)) return `the ${name} has no quality at ${point.label ?? 'one point'}`;
    if (!(point.rate > 0 && point.rate < Infinity)) {
      return `the ${name} has no positive rate at ${point.label ?? 'one point'}`;
    }
  }
  for (let i = 1; i < points.length; i++) {
    const [lower, higher] = [points[i - 1], points[i]];
    if (higher.quality <= lower.quality || higher.rate === lower.rate) {
      return `the ${name} is not monotonic: quality does not rise with rate from ${describe(lower)} to ${describe(higher)}`;
    }
  }
  return undefined;
}

function describe({ rate, quality, label }: RatePoint): string {
  const rateText = `rate ${Number(rate.toPrecision(10))}`;
  const values = Number.isFinite(quality) ? `${rateText}, quality ${Number(quality.toFixed(4))}` : rateText;
  return `${label ?? 'the point'} (${values})`;
}

function shapeWarnings(anchor: Spline, test: Spline, from: number, to: number, minLead: number): BdWarning[] {
  const steps = 24;
  let [below, above, falls] = [false, false, false];
  let [lastAnchor, lastTest] = [-Infinity, -Infinity];
  for (let step = 0; step <= steps; step++) {
    const x = from + ((to - from) * step) / steps;
    const anchorValue = valueAt(anchor, x);
    const testValue = valueAt(test, x);
    below ||= testValue < anchorValue - minLead;
    above ||= testValue > anchorValue + minLead;
    falls ||= anchorValue < lastAnchor - 1e-9 || testValue < lastTest - 1e-9;
    lastAnchor = anchorValue;
    lastTest = testValue;
  }
  const warnings: BdWarning[] = [];
  if (below && above)
    warnings.push({ kind: 'crossing', message: 'the curves cross: the mean hides a gain and a loss' });
  if (falls) warnings.push({ kind: 'overshoot', message: 'the fitted curve overshoots between points; use pchip' });
  return warnings;
}

// One variant against another: a figure for each input, then means of the figures, never figures of mean curves.
import { type BdMethod, bdPsnr, bdRate, type RatePoint } from '../../metrics/bd-rate.js';
import { ssimDecibels } from '../../metrics/ssim.js';
import { judge } from '../../metrics/verdict.js';
import type { Design } from '../plan/plan.js';
import {
  ANCHOR,
  type Comparison,
  type Figure,
  type InputSummary,
  METRICS,
  type Mean,
  type Means,
  type Metric,
  type TimeRatio,
  type VariantSummary,
} from '../summary.js';
import type { Curve, Curves } from './curves.js';
import { losslessFramesReason } from './lossless-frames.js';
import { withoutRepeats } from './repeats.js';
import { haveComparableTimes, meanRatio, timeCaveat, timeRatio } from './times.js';

interface Row {
  readonly input: InputSummary;
  readonly metrics: Partial<Record<Metric, Figure>>;
  readonly encodeTime: TimeRatio | null;
  readonly decodeTime: TimeRatio | null;
}

const has = ({ points }: Curve, metric: Metric) => points.every(({ quality }) => quality[metric] !== undefined);

/** The metrics that a variant has for any input; all of them if it has no points to tell by. */
function offered(curves: readonly Curve[]): readonly Metric[] {
  const found = METRICS.filter((metric) => curves.some((curve) => curve.points.length > 0 && has(curve, metric)));
  return found.length > 0 ? found : METRICS;
}

function ratePoints({ points }: Curve, metric: Metric): RatePoint[] {
  const isSsim = metric.includes('ssim');
  return points.map(({ bits, quality, qp }) => {
    const value = quality[metric] ?? Infinity;
    return { rate: bits, quality: isSsim ? ssimDecibels(value) : value, label: `QP ${qp}` };
  });
}

/** A curve with a hole gives no figure: one from the remaining points would look sound and mean something else. */
function hole(name: string, { points, failures }: Curve): string | undefined {
  if (failures.length > 0) return `${name} failed at QP ${failures.map(({ qp }) => qp).join(', ')}`;
  return points.length === 0 ? `${name} has no points for this input` : undefined;
}

function figure(reference: Curve, test: Curve, metric: Metric, method: BdMethod, role: string): Figure {
  const [a, b] = [ratePoints(reference, metric), ratePoints(test, metric)];
  const rate = bdRate(a, b, method);
  if (rate.value === null) {
    const reason =
      losslessFramesReason([...reference.points, ...test.points], metric) ??
      rate.reason.replace('the anchor', `the ${role}`).replace('the test', 'the variant');
    return { bdRate: null, bdQuality: null, reason };
  }
  const warnings = rate.warnings.map(({ message }) => message);
  return { bdRate: rate.value, bdQuality: bdPsnr(a, b, method).value, ...(warnings.length > 0 && { warnings }) };
}

const distinct = (rows: readonly Row[]) => withoutRepeats(rows, ({ input }) => input);

function mean(rows: readonly Row[], metric: Metric): Mean {
  const measured = rows.filter(({ metrics }) => metrics[metric]?.bdRate != null);
  const counted = new Set(distinct(measured));
  const figures = [...counted].map(({ input, metrics }) => ({ input: input.name, ...(metrics[metric] as Figure) }));
  const qualities = figures.flatMap(({ bdQuality }) => bdQuality ?? []);
  const repeats = measured.filter((row) => !counted.has(row)).map(({ input }) => input.name);
  // The two means stand side by side, so the second is given only when it is over the same inputs.
  const isComplete = figures.length > 0 && qualities.length === figures.length;
  return {
    ...judge(figures.flatMap(({ input, bdRate }) => (bdRate === null ? [] : { input, bdRate }))),
    bdQuality: isComplete ? qualities.reduce((sum, value) => sum + value) / qualities.length : null,
    inputs: figures.length,
    leftOut: rows.filter(({ metrics }) => metrics[metric]?.bdRate === null).map(({ input }) => input.name),
    ...(repeats.length > 0 && { repeats }),
  };
}

function means(rows: readonly Row[]): Means {
  const present = METRICS.filter((metric) => rows.some(({ metrics }) => metrics[metric]));
  const meanTime = (step: 'encodeTime' | 'decodeTime') =>
    meanRatio(distinct(rows.filter((row) => row[step])).map((row) => row[step]));
  return {
    metrics: Object.fromEntries(present.map((metric) => [metric, mean(rows, metric)])),
    encodeTime: meanTime('encodeTime'),
    decodeTime: meanTime('decodeTime'),
  };
}

function areIdentical([{ points: a }, { points: b }]: readonly [Curve, Curve]): boolean {
  const same = (i: number) =>
    a[i].bits === b[i].bits && METRICS.every((key) => a[i].quality[key] === b[i].quality[key]);
  return a.length > 0 && a.length === b.length && a.every((_, i) => same(i));
}

export function compare(design: Design, curves: Curves, reference: VariantSummary, test: VariantSummary): Comparison {
  const curveOf = ({ name }: VariantSummary, input: string) => curves.get(name)?.get(input) as Curve;
  const pairs = design.inputs.map(({ name }) => [curveOf(reference, name), curveOf(test, name)] as const);
  const offers = [0, 1].map((side) => offered(pairs.map((pair) => pair[side])));
  const common = offers[0].filter((metric) => offers[1].includes(metric));
  const role = reference.name === ANCHOR ? ANCHOR : 'reference';
  const timed = haveComparableTimes(reference, test);
  const rows = design.inputs.map((input, index): Row => {
    const [a, b] = pairs[index];
    const reason = hole(test.name, b) ?? hole(reference.name, a);
    const shared = common.filter((metric) => has(a, metric) && has(b, metric));
    const applicable = a.points.length + b.points.length > 0 ? shared : (['psnr_y'] as const);
    const figureOf = (metric: Metric) =>
      reason ? { bdRate: null, bdQuality: null, reason } : figure(a, b, metric, design.method, role);
    return {
      input,
      metrics: Object.fromEntries(applicable.map((metric) => [metric, figureOf(metric)])),
      encodeTime: timed ? timeRatio(a, b, 'encode') : null,
      decodeTime: timed ? timeRatio(a, b, 'decode') : null,
    };
  });
  const classes = [...new Set(rows.flatMap((row) => row.input.class ?? []))];
  return {
    variant: test.name,
    against: reference.name,
    overall: means(rows.filter(({ input }) => !input.outsideOverall)),
    classes: classes.map((name) => ({ class: name, ...means(rows.filter((row) => row.input.class === name)) })),
    inputs: rows.map(({ input, metrics, encodeTime, decodeTime }) => ({
      input: input.name,
      metrics,
      encodeTime: encodeTime?.ratio ?? null,
      decodeTime: decodeTime?.ratio ?? null,
    })),
    timeCaveat: timeCaveat(reference, test, pairs),
    identical: pairs.every(areIdentical),
  };
}

// Adds job results up to points, and points up to one curve for each variant and input.
import { bitsPerPixel, kilobitsPerSecond } from '../../metrics/rates.js';
import type { JobResult, Outcome } from '../jobs/job.js';
import type { Cell } from '../plan/jobs.js';
import type { Design } from '../plan/plan.js';
import { type Failure, type InputSummary, METRICS, type Metric, type Point, type Seconds } from '../summary.js';
import { findLosslessFrames, pooledPsnrs } from './lossless-frames.js';

export interface Curve {
  /** By QP. */
  readonly points: Point[];
  readonly failures: Failure[];
  /** The results behind the points, by QP and then by frame; none for imported points. */
  readonly results: JobResult[];
}

/** By variant, then by input, both in the design's order. */
export type Curves = ReadonlyMap<string, ReadonlyMap<string, Curve>>;

/** Eight decimals are what `points.csv` has, so BD figures worked out from that file equal ours. */
const rounded = (value: number) => Math.round(value * 1e8) / 1e8;

function addSeconds(results: readonly JobResult[], step: 'encode' | 'decode'): Seconds {
  let [median, low, high] = [0, 0, 0];
  for (const { [step]: part } of results) {
    median += part.median;
    low += part.range?.[0] ?? Number.NaN;
    high += part.range?.[1] ?? Number.NaN;
  }
  return Number.isNaN(low)
    ? { median: rounded(median) }
    : { median: rounded(median), range: [rounded(low), rounded(high)] };
}

function meanOverFrames({ jobs }: Cell, results: readonly JobResult[], metric: Metric): number | null | undefined {
  let [total, frames] = [0, 0];
  for (let i = 0; i < jobs.length; i++) {
    const value = results[i].quality[metric];
    if (value === undefined || value === null) return value;
    total += jobs[i].frames * value;
    frames += jobs[i].frames;
  }
  return rounded(total / frames);
}

function toPoint(cell: Cell, results: readonly JobResult[], input: InputSummary, poolsError: boolean): Point {
  const quality: Point['quality'] = {};
  for (const metric of METRICS) {
    const value = meanOverFrames(cell, results, metric);
    if (value !== undefined) quality[metric] = value;
  }
  for (const [metric, value] of poolsError ? pooledPsnrs(results) : []) {
    quality[metric] = value === Infinity ? null : rounded(value);
  }
  const losslessFrames = poolsError ? undefined : findLosslessFrames(results, input);
  return {
    variant: cell.variant,
    input: cell.input,
    qp: cell.qp,
    bits: results.reduce((total, { bits, headerBits }) => total + bits - headerBits, results[0].headerBits),
    quality,
    ...(losslessFrames && { losslessFrames }),
    encode: addSeconds(results, 'encode'),
    decode: addSeconds(results, 'decode'),
  };
}

export function buildCurves(design: Design, outcomes: ReadonlyMap<string, Outcome>): Curves {
  const emptyCurves = () =>
    new Map<string, Curve>(design.inputs.map(({ name }) => [name, { points: [], failures: [], results: [] }]));
  const curves = new Map(design.variants.map(({ name }) => [name, emptyCurves()]));
  const inputs = new Map(design.inputs.map((input) => [input.name, input]));
  const withRates = (point: Point): Point => {
    const input = inputs.get(point.input) as InputSummary;
    const [bpp, kbps] = [bitsPerPixel(point.bits, input), kilobitsPerSecond(point.bits, input)].map(rounded);
    return { ...point, bpp, kbps };
  };
  for (const point of design.imported) curves.get(point.variant)?.get(point.input)?.points.push(withRates(point));
  for (const cell of design.cells) {
    const { variant, input, qp } = cell;
    const curve = curves.get(variant)?.get(input);
    const found = cell.jobs.map(({ key }) => outcomes.get(key) ?? { error: 'the job did not run' });
    const failed = found.find((outcome) => 'error' in outcome);
    if (failed) {
      curve?.failures.push({ variant, input, qp, message: failed.error });
      continue;
    }
    const point = toPoint(cell, found as JobResult[], inputs.get(input) as InputSummary, design.psnrMean === 'error');
    curve?.points.push(withRates(point));
    for (const result of found as JobResult[]) curve?.results.push(result);
  }
  return curves;
}

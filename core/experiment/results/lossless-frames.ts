// One frame without error, such as a black one, makes the mean of a clip's PSNRs infinite.
import { psnrOfMeanError, yuvPsnr } from '../../metrics/psnr.js';
import { frameIndex, type JobResult } from '../jobs/job.js';
import { type InputSummary, METRICS, type Metric, type Point } from '../summary.js';

const MAX_LISTED = 4;

/** Each PSNR that the jobs of a point have for every frame. */
function framePsnrs(results: readonly JobResult[]): [Metric, number[]][] {
  return METRICS.filter((metric) => results.every(({ framePsnr }) => framePsnr?.[metric])).map((metric) => [
    metric,
    results.flatMap(({ framePsnr }) => framePsnr?.[metric] ?? []).map((value) => value ?? Infinity),
  ]);
}

/** The PSNRs of the frames' mean error. */
export function pooledPsnrs(results: readonly JobResult[]): [Metric, number][] {
  const pooled = new Map(framePsnrs(results).map(([metric, values]) => [metric, psnrOfMeanError(values)]));
  const [y, u, v] = [pooled.get('psnr_y'), pooled.get('psnr_u'), pooled.get('psnr_v')];
  if (y !== undefined && u !== undefined && v !== undefined) pooled.set('psnr_yuv', yuvPsnr(y, u, v));
  return [...pooled];
}

export function findLosslessFrames(results: readonly JobResult[], input: InputSummary): Point['losslessFrames'] {
  const found = framePsnrs(results).flatMap(([metric, values]) => {
    const frames = values.flatMap((value, coded) => (value === Infinity ? frameIndex(input, coded) + 1 : []));
    return frames.length > 0 && frames.length < values.length ? [[metric, frames] as const] : [];
  });
  return found.length > 0 ? Object.fromEntries(found) : undefined;
}

/** Why these points give no figure, if single frames are the only cause. */
export function losslessFramesReason(points: readonly Point[], metric: Metric): string | undefined {
  const infinite = points.filter(({ quality }) => quality[metric] === null);
  if (infinite.length === 0 || !infinite.every(({ losslessFrames }) => losslessFrames?.[metric])) return undefined;
  const frames = [...new Set(infinite.flatMap(({ losslessFrames }) => losslessFrames?.[metric] ?? []))];
  const listed = frames
    .sort((a, b) => a - b)
    .slice(0, MAX_LISTED)
    .join(', ');
  const more = frames.length > MAX_LISTED ? ` and ${frames.length - MAX_LISTED} more` : '';
  const subject = frames.length === 1 ? `frame ${listed} is` : `frames ${listed}${more} are`;
  return `${subject} lossless (counting from 1); set psnrMean to 'error' for the PSNR of the mean error`;
}

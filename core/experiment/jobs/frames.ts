import type { Difference } from '../../codec/mismatch.js';
import { type FrameQuality, qualityColumns } from '../../metrics/quality.js';
import type { SourcePicture } from '../../picture/colour.js';
import type { Picture } from '../../picture/picture.js';
import { openSource, type PictureSource } from '../../picture/source.js';
import { hashOriginal, hashPicture } from '../hash.js';
import { type Assignment, frameIndex, JobError, type JobQuality, type Source } from './job.js';
import { patchwork } from './patchwork.js';

/** The last input stays open, since opening a clip takes time in proportion to its length. */
let opened: { readonly id: string; readonly file: PictureSource } | undefined;

async function open({ path, options }: Source): Promise<PictureSource> {
  const id = JSON.stringify([path, options]);
  if (opened?.id !== id) {
    const file = await openSource(path, options);
    await opened?.file.close();
    opened = { id, file };
  }
  return opened.file;
}

/** The job's frames, one at a time. Each is checked against the hash that the result will be filed under. */
export async function* readFrames({ job, source, isSample }: Assignment): AsyncGenerator<SourcePicture> {
  const file = await open(source);
  for (let i = job.firstFrame; i < job.firstFrame + job.frames; i++) {
    const picture = await file.read(frameIndex(source, i));
    if (hashPicture(picture) !== source.frameHashes[i] || hashOriginal(picture) !== source.rgbHashes?.[i]) {
      throw new JobError(`${source.path} has changed since the run was planned`);
    }
    yield isSample ? patchwork(picture, source.format) : picture;
  }
}

export function jobQuality(frames: readonly FrameQuality[], bitDepth: number): JobQuality {
  const forJson = (value: number) => (value === Infinity ? null : value);
  const means = Object.entries(qualityColumns(frames, bitDepth));
  const each = frames.map((frame) => qualityColumns([frame], bitDepth));
  const psnrs = means.map(([metric]) => metric).filter((metric) => metric.startsWith('psnr'));
  return {
    quality: Object.fromEntries(means.map(([metric, value]) => [metric, forJson(value)])),
    framePsnr: Object.fromEntries(psnrs.map((metric) => [metric, each.map((frame) => forJson(frame[metric]))])),
  };
}

/** The first sample, plane by plane in raster order, at which two pictures of one format differ. */
export function firstDifference(expected: Picture, actual: Picture): Difference | undefined {
  const bytes = (samples: Uint16Array) => Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength);
  for (const [plane, { width, samples }] of expected.planes.entries()) {
    const other = actual.planes[plane].samples;
    if (bytes(samples).equals(bytes(other))) continue;
    const at = samples.findIndex((sample, i) => sample !== other[i]);
    return { plane, x: at % width, y: Math.floor(at / width), expected: samples[at], actual: other[at] };
  }
  return undefined;
}

export function describeDifference({ plane, x, y, expected, actual }: Difference): string {
  return `${['Y', 'U', 'V'][plane]} sample (${x}, ${y}) is ${expected} in the encoder and ${actual} in the decoder`;
}

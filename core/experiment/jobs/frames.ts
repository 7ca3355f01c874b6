import type { Difference } from '../../codec/mismatch.js';
import { type FrameQuality, meanQuality } from '../../metrics/quality.js';
import type { Picture } from '../../picture/picture.js';
import { openSource, type PictureSource } from '../../picture/source.js';
import { hashPicture } from '../hash.js';
import { type Assignment, JobError, type Measurement, type Source } from './job.js';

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
export async function* readFrames({ job, source }: Assignment): AsyncGenerator<Picture> {
  const file = await open(source);
  for (let i = job.firstFrame; i < job.firstFrame + job.frames; i++) {
    const picture = await file.read(i * source.frameStep);
    if (hashPicture(picture) !== source.frameHashes[i]) {
      throw new JobError(`${source.path} has changed since the run was planned`);
    }
    yield picture;
  }
}

export function jobQuality(frames: readonly FrameQuality[], bitDepth: number): Measurement['quality'] {
  const { psnrY, psnrU, psnrV, psnrYuv, ssim, msSsim } = meanQuality(frames, bitDepth);
  const all = { psnr_y: psnrY, psnr_u: psnrU, psnr_v: psnrV, psnr_yuv: psnrYuv, ssim, ms_ssim: msSsim };
  const measured = Object.entries(all).filter(([, value]) => value !== null);
  return Object.fromEntries(measured.map(([metric, value]) => [metric, value === Infinity ? null : value]));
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

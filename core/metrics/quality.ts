/** The quality of decoded pictures: measured a frame at a time, then averaged over a clip. */
import type { SourcePicture } from '../picture/colour.js';
import type { Picture } from '../picture/picture.js';
import { meanSquaredError, psnr, yuvPsnr } from './psnr.js';
import { measureRgb, type RgbQuality } from './rgb.js';
import { structuralSimilarity } from './ssim.js';

export const MEASURES = ['psnr', 'ssim', 'ms-ssim', 'psnr-rgb', 'ms-ssim-rgb'] as const;
export type Measure = (typeof MEASURES)[number];

/** One frame's measurements. All are finite, so they survive JSON. */
export interface FrameQuality {
  /** Mean squared error of each plane. */
  readonly mse: readonly number[];
  /** Of luma; null when not asked for, or when the picture is too small. */
  readonly ssim: number | null;
  readonly msSsim: number | null;
  /** Absent when no RGB measure is asked for, or when the original is not RGB. */
  readonly rgb?: RgbQuality;
}

/** Means over frames. A PSNR is infinite when its plane is lossless in any frame; chroma is null for 4:0:0. */
export interface Quality {
  readonly psnrY: number;
  readonly psnrU: number | null;
  readonly psnrV: number | null;
  readonly psnrYuv: number | null;
  readonly ssim: number | null;
  readonly msSsim: number | null;
  readonly psnrRgb?: number;
  readonly msSsimRgb?: number;
}

/** Squared error is always measured; `measures` chooses among the dearer ones. */
export function measureFrame(
  reference: SourcePicture,
  decoded: Picture,
  bitDepth: number,
  measures: readonly Measure[] = MEASURES,
): FrameQuality {
  const [expected, found] = [reference, decoded].map(({ planes }) =>
    planes.map(({ width, height }) => `${width}×${height}`).join(', '),
  );
  if (found !== expected) throw new Error(`the decoded planes are ${found}, but the input's are ${expected}`);
  const mse = reference.planes.map((plane, index) => meanSquaredError(plane, decoded.planes[index]));
  const [single, multi] = [measures.includes('ssim'), measures.includes('ms-ssim')];
  const multiRgb = measures.includes('ms-ssim-rgb');
  const original = multiRgb || measures.includes('psnr-rgb') ? reference.original : undefined;
  const errors = { mse, ...(original && { rgb: measureRgb(original, decoded, multiRgb) }) };
  if (!single && !multi) return { ...errors, ssim: null, msSsim: null };
  const { ssim, msSsim } = structuralSimilarity(reference.planes[0], decoded.planes[0], bitDepth, multi);
  return { ...errors, ssim: single ? ssim : null, msSsim };
}

/** PSNR is the mean of the frames' PSNR, as in HM, and not the PSNR of their mean error. */
export function meanQuality(frames: readonly FrameQuality[], bitDepth: number): Quality {
  if (frames.length === 0) throw new Error('there are no frames to average');
  const mean = (of: (frame: FrameQuality) => number) => frames.reduce((sum, f) => sum + of(f), 0) / frames.length;
  const [psnrY, psnrU, psnrV] = frames[0].mse.map((_, plane) => mean(({ mse }) => psnr(mse[plane], bitDepth)));
  const optional = (key: 'ssim' | 'msSsim') => (frames.some((f) => f[key] === null) ? null : mean((f) => f[key] ?? 0));
  const chroma =
    frames[0].mse.length > 1
      ? { psnrU, psnrV, psnrYuv: yuvPsnr(psnrY, psnrU, psnrV) }
      : { psnrU: null, psnrV: null, psnrYuv: null };
  const [{ rgb }] = frames;
  return {
    psnrY,
    ...chroma,
    ssim: optional('ssim'),
    msSsim: optional('msSsim'),
    ...(rgb && { psnrRgb: mean((frame) => -10 * Math.log10(frame.rgb?.mse ?? Number.NaN)) }),
    ...(rgb && rgb.msSsim !== null && { msSsimRgb: mean((frame) => frame.rgb?.msSsim ?? Number.NaN) }),
  };
}

/** The means that apply, under the names of their columns in `points.csv`. */
export function qualityColumns(frames: readonly FrameQuality[], bitDepth: number): Record<string, number> {
  const { psnrY, psnrU, psnrV, psnrYuv, ssim, msSsim, psnrRgb, msSsimRgb } = meanQuality(frames, bitDepth);
  const planes = { psnr_y: psnrY, psnr_u: psnrU, psnr_v: psnrV, psnr_yuv: psnrYuv };
  const all = { ...planes, ssim, ms_ssim: msSsim, psnr_rgb: psnrRgb, ms_ssim_rgb: msSsimRgb };
  return Object.fromEntries(
    Object.entries(all).filter((entry): entry is [string, number] => typeof entry[1] === 'number'),
  );
}

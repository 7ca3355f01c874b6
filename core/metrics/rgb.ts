/** Quality against the RGB original, as papers on learned codecs measure it. It includes what the conversion loses. */
import { pictureToRaster, rgbPlanes, type SourcePicture } from '../picture/colour.js';
import type { Picture } from '../picture/picture.js';
import { meanSquaredError } from './psnr.js';
import { MIN_MS_SSIM_SIDE, structuralSimilarity } from './ssim.js';

export interface RgbQuality {
  /** Pooled over R, G and B, with white as 1. */
  readonly mse: number;
  /** The mean of the three channels' MS-SSIM; null when not asked for, or when the picture is too small. */
  readonly msSsim: number | null;
}

/** The decoded picture is turned back into RGB, and rounded to the depth of the original. */
export function measureRgb(
  { raster, format }: NonNullable<SourcePicture['original']>,
  decoded: Picture,
  withMsSsim: boolean,
): RgbQuality {
  const { width, height, max } = raster;
  const [expected, found] = [raster, pictureToRaster(decoded, format, max)].map(rgbPlanes);
  const overChannels = (of: (channel: number) => number) => (of(0) + of(1) + of(2)) / 3;
  const mse = overChannels((channel) => meanSquaredError(expected[channel], found[channel])) / max ** 2;
  if (!withMsSsim || Math.min(width, height) < MIN_MS_SSIM_SIDE) return { mse, msSsim: null };
  const depth = Math.log2(max + 1);
  const msSsim = overChannels(
    (channel) => structuralSimilarity(expected[channel], found[channel], depth, true).msSsim ?? 0,
  );
  return { mse, msSsim };
}

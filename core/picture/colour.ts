/** RGB to YCbCr and back, by the equations of ITU-T H.273. Samples stay in their own transfer curve. */

import { type ColourMatrix, createPicture, type Picture, type Plane, type VideoFormat } from './picture.js';
import { resample } from './resample.js';

/** Interleaved pixels. */
export interface Raster {
  readonly width: number;
  readonly height: number;
  /** Grey, RGB, or RGB and alpha. */
  readonly channels: 1 | 3 | 4;
  /** The value of white, and of full opacity. */
  readonly max: number;
  readonly samples: Uint8Array | Uint16Array;
}

/** A picture as a file gives it. If the file is RGB, its pixels come along, for measuring against. */
export interface SourcePicture extends Picture {
  /** `format` says how the planes were made of `raster`. */
  readonly original?: { readonly raster: Raster; readonly format: VideoFormat };
}

/** The weights of red and blue in luma. */
const WEIGHTS: Readonly<Record<ColourMatrix, readonly [number, number]>> = {
  bt709: [0.2126, 0.0722],
  bt601: [0.299, 0.114],
  bt2020: [0.2627, 0.0593],
  unspecified: [0.2126, 0.0722],
};

function levels({ bitDepth, fullRange }: VideoFormat) {
  const step = 1 << (bitDepth - 8);
  const max = (1 << bitDepth) - 1;
  const spans = fullRange
    ? { black: 0, lumaSpan: max, chromaSpan: max }
    : { black: 16 * step, lumaSpan: 219 * step, chromaSpan: 224 * step };
  return { ...spans, neutral: 128 * step, max };
}

/** Transparent pixels are laid over white. Subsampled chroma is the mean of its pixels, rounded once. */
export function rasterToPicture(raster: Raster, format: VideoFormat): SourcePicture {
  const { width, height, channels, samples } = raster;
  const [kr, kb] = WEIGHTS[format.matrix];
  const { black, lumaSpan, chromaSpan, neutral, max } = levels(format);
  const picture = createPicture(format);
  const [luma, cb, cr] = picture.planes.map((plane) => plane.samples);
  const step = format.chroma === '420' ? 2 : 1;
  const next = channels === 1 ? 0 : 1;

  for (let top = 0, cell = 0; top < height; top += step) {
    for (let left = 0; left < width; left += step, cell++) {
      let blue = 0;
      let red = 0;
      let count = 0;
      for (let y = top; y < top + step && y < height; y++) {
        for (let x = left; x < left + step && x < width; x++, count++) {
          const at = (y * width + x) * channels;
          const alpha = channels === 4 ? samples[at + 3] / raster.max : 1;
          const r = (alpha * samples[at]) / raster.max + (1 - alpha);
          const g = (alpha * samples[at + next]) / raster.max + (1 - alpha);
          const b = (alpha * samples[at + 2 * next]) / raster.max + (1 - alpha);
          const brightness = g + kr * (r - g) + kb * (b - g);
          luma[y * width + x] = Math.round(black + lumaSpan * brightness);
          blue += b - brightness;
          red += r - brightness;
        }
      }
      if (!cb) continue;
      cb[cell] = Math.min(max, Math.round(neutral + (chromaSpan * blue) / (2 * (1 - kb) * count)));
      cr[cell] = Math.min(max, Math.round(neutral + (chromaSpan * red) / (2 * (1 - kr) * count)));
    }
  }
  return { ...picture, original: { raster, format } };
}

/** Red, green and blue as planes. Transparent pixels are laid over white, and grey fills all three. */
export function rgbPlanes({ width, height, channels, max, samples }: Raster): Plane[] {
  return [0, 1, 2].map((colour) => {
    const plane = new Uint16Array(width * height);
    const offset = channels === 1 ? 0 : colour;
    for (let i = 0, at = 0; i < plane.length; i++, at += channels) {
      const alpha = channels === 4 ? samples[at + 3] / max : 1;
      plane[i] = Math.round(alpha * samples[at + offset] + (1 - alpha) * max);
    }
    return { width, height, samples: plane };
  });
}

/** Grey for 4:0:0, otherwise RGB, with white at `max`. An unspecified matrix is taken as BT.709. */
export function pictureToRaster(
  picture: Picture,
  format: VideoFormat,
  max = format.bitDepth > 8 ? 65_535 : 255,
): Raster {
  const { width, height } = format;
  const [kr, kb] = WEIGHTS[format.matrix];
  const { black, lumaSpan, chromaSpan, neutral } = levels(format);
  const [luma, cb, cr] = picture.planes.map((plane) => resample(plane, width, height).samples);
  const channels = cb ? 3 : 1;
  const samples = new (max > 255 ? Uint16Array : Uint8Array)(width * height * channels);
  const level = (value: number) => Math.round(max * Math.max(0, Math.min(1, value)));

  for (let i = 0; i < luma.length; i++) {
    const brightness = (luma[i] - black) / lumaSpan;
    if (!cb) {
      samples[i] = level(brightness);
      continue;
    }
    const red = (2 * (1 - kr) * (cr[i] - neutral)) / chromaSpan;
    const blue = (2 * (1 - kb) * (cb[i] - neutral)) / chromaSpan;
    samples[3 * i] = level(brightness + red);
    samples[3 * i + 1] = level(brightness - (kr * red + kb * blue) / (1 - kr - kb));
    samples[3 * i + 2] = level(brightness + blue);
  }
  return { width, height, channels, max, samples };
}

/** Brings stored video to a chroma format and a bit depth that the codec takes. */
import { type Raster, rasterToPicture, type SourcePicture } from './colour.js';
import { chromaName, type StoredFormat } from './layout.js';
import type { SourceOptions } from './options.js';
import { type Picture, type Plane, planeSizes, type VideoFormat } from './picture.js';
import { resample } from './resample.js';

/** The format to code, and a notice for each way in which it differs from the file's. */
export function codedFormat(stored: StoredFormat, options: SourceOptions): { format: VideoFormat; notices: string[] } {
  const { interlaced, rgb, ...shared } = stored;
  const chroma = options.chroma ?? (stored.chroma === '422' ? '420' : stored.chroma);
  const bitDepth = options.bitDepth ?? (stored.bitDepth > 8 ? 10 : 8);
  const notices: string[] = [];
  if (interlaced) notices.push('interlaced video is coded as frames');
  if (rgb) notices.push(`converted from ${rgb.toUpperCase()} planes to YCbCr`);
  if (chroma !== stored.chroma) notices.push(`converted from ${chromaName(stored.chroma)} to ${chromaName(chroma)}`);
  if (bitDepth !== stored.bitDepth) notices.push(`converted from ${stored.bitDepth} to ${bitDepth} bits`);
  const siting = rgb && chroma === '420' ? ({ chromaSiting: 'centre' } as const) : {};
  return { format: { ...shared, chroma, ...siting, bitDepth }, notices };
}

/** The pixels of a frame that is stored as planes of red, green and blue in the given order. */
function interleave({ planes }: Picture, order: string, bitDepth: number): Raster {
  const { width, height } = planes[0];
  const samples = new Uint16Array(3 * width * height);
  for (const [channel, colour] of [...'rgb'].entries()) {
    const source = planes[order.indexOf(colour)].samples;
    for (let i = 0; i < source.length; i++) samples[3 * i + channel] = source[i];
  }
  return { width, height, channels: 3, max: 2 ** bitDepth - 1, samples };
}

export function convertPicture(picture: Picture, from: StoredFormat, to: VideoFormat): SourcePicture {
  if (from.rgb) return rasterToPicture(interleave(picture, from.rgb, from.bitDepth), to);
  const planes = planeSizes(to).map((size, index) => {
    const plane = picture.planes[index];
    if (!plane) return { ...size, samples: new Uint16Array(size.width * size.height).fill(1 << (to.bitDepth - 1)) };
    return changeDepth(resample(plane, size.width, size.height, from.interlaced), from, to.bitDepth, index > 0);
  });
  return { planes };
}

/** Limited range scales by a power of two, as in HM. Full range keeps black, white and neutral chroma in place. */
function changeDepth(plane: Plane, from: StoredFormat, bitDepth: number, isChroma: boolean): Plane {
  if (from.bitDepth === bitDepth) return plane;
  const max = 2 ** bitDepth - 1;
  const scale = from.fullRange ? max / (2 ** from.bitDepth - 1) : 2 ** (bitDepth - from.bitDepth);
  const offset = isChroma ? 2 ** (bitDepth - 1) - scale * 2 ** (from.bitDepth - 1) : 0;
  const samples = plane.samples.map((sample) => Math.max(0, Math.min(max, Math.round(sample * scale + offset))));
  return { ...plane, samples };
}

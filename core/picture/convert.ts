/** Brings stored video to a chroma format and a bit depth that the codec takes. */
import { chromaName, type StoredFormat } from './layout.js';
import type { SourceOptions } from './options.js';
import { type Picture, type Plane, planeSizes, type VideoFormat } from './picture.js';
import { resample } from './resample.js';

/** The format to code, and a notice for each way in which it differs from the file's. */
export function codedFormat(stored: StoredFormat, options: SourceOptions): { format: VideoFormat; notices: string[] } {
  const chroma = options.chroma ?? (stored.chroma === '422' ? '420' : stored.chroma);
  const bitDepth = options.bitDepth ?? (stored.bitDepth > 8 ? 10 : 8);
  const notices: string[] = [];
  if (chroma !== stored.chroma) notices.push(`converted from ${chromaName(stored.chroma)} to ${chromaName(chroma)}`);
  if (bitDepth !== stored.bitDepth) notices.push(`converted from ${stored.bitDepth} to ${bitDepth} bits`);
  return { format: { ...stored, chroma, bitDepth }, notices };
}

export function convertPicture(picture: Picture, from: StoredFormat, to: VideoFormat): Picture {
  const planes = planeSizes(to).map((size, index) => {
    const plane = picture.planes[index];
    if (!plane) return { ...size, samples: new Uint16Array(size.width * size.height).fill(1 << (to.bitDepth - 1)) };
    return changeDepth(resample(plane, size.width, size.height), from, to.bitDepth, index > 0);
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

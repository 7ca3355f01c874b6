/** Brings stored video to a chroma format and a bit depth that the codec takes. */
import { chromaName, type StoredFormat } from './layout.js';
import type { SourceOptions } from './options.js';
import { type Picture, type Plane, planeSizes, type VideoFormat } from './picture.js';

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

/** Halves a side by averaging pairs, or doubles it bilinearly. Chroma sits midway between luma samples. */
export function resample(plane: Plane, width: number, height: number): Plane {
  if (plane.width === width && plane.height === height) return plane;
  const columns = taps(plane.width, width);
  const rows = taps(plane.height, height);
  const source = plane.samples;
  const samples = new Uint16Array(width * height);
  for (let y = 0; y < height; y++) {
    const nearRow = rows.near[y] * plane.width;
    const farRow = rows.far[y] * plane.width;
    for (let x = 0; x < width; x++) {
      const nearColumn = columns.near[x];
      const farColumn = columns.far[x];
      const near = columns.weight * source[nearRow + nearColumn] + (4 - columns.weight) * source[nearRow + farColumn];
      const far = columns.weight * source[farRow + nearColumn] + (4 - columns.weight) * source[farRow + farColumn];
      samples[y * width + x] = (rows.weight * near + (4 - rows.weight) * far + 8) >> 4;
    }
  }
  return { width, height, samples };
}

/** The two source positions of each output position, and the weight in quarters of the nearer. */
function taps(from: number, to: number): { near: Int32Array; far: Int32Array; weight: number } {
  const positions = (at: (i: number) => number) =>
    Int32Array.from({ length: to }, (_, i) => Math.max(0, Math.min(from - 1, at(i))));
  if (to < from) return { near: positions((i) => 2 * i), far: positions((i) => 2 * i + 1), weight: 2 };
  if (to > from)
    return { near: positions((i) => i >> 1), far: positions((i) => (i >> 1) + (i & 1 ? 1 : -1)), weight: 3 };
  return { near: positions((i) => i), far: positions((i) => i), weight: 4 };
}

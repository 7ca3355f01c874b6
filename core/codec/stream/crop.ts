import { type Picture, planeSizes, type VideoFormat } from '../../picture/picture.js';

/** The visible part of a coded picture, from a luma position on. */
export function cropPicture(coded: Picture, format: VideoFormat, left = 0, top = 0): Picture {
  const planes = planeSizes(format).map(({ width, height }, index) => {
    const plane = coded.planes[index];
    if (plane.width === width && plane.height === height) return plane;
    const shift = index > 0 && format.chroma === '420' ? 1 : 0;
    const samples = new Uint16Array(width * height);
    for (let y = 0, from = (top >> shift) * plane.width + (left >> shift); y < height; y++, from += plane.width) {
      samples.set(plane.samples.subarray(from, from + width), y * width);
    }
    return { width, height, samples };
  });
  return { planes };
}

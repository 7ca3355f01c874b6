// The pictures that a plugin is checked on.
import { basename } from 'node:path';
import type { SourceOptions } from '../picture/options.js';
import { createPicture, type Picture, type VideoFormat } from '../picture/picture.js';
import { openSource } from '../picture/source.js';

export interface Scene {
  readonly name: string;
  readonly format: VideoFormat;
  readonly picture: Picture;
}

/** A file's first picture. */
export async function readScene(path: string, options: SourceOptions = {}): Promise<Scene> {
  const source = await openSource(path, options);
  try {
    return { name: basename(path), format: source.format, picture: await source.read(0) };
  } finally {
    await source.close();
  }
}

/** The middle of a scene, at most this large. */
export function crop({ name, format: whole, picture: from }: Scene, width: number, height: number): Scene {
  const format = { ...whole, width: Math.min(width, whole.width), height: Math.min(height, whole.height) };
  const picture = createPicture(format);
  for (const [index, plane] of picture.planes.entries()) {
    const source = from.planes[index];
    const shift = index > 0 && format.chroma === '420' ? 0 : 1;
    const left = ((whole.width - format.width) >> 2) << shift;
    const top = ((whole.height - format.height) >> 2) << shift;
    for (let y = 0; y < plane.height; y++) {
      const start = (top + y) * source.width + left;
      plane.samples.set(source.samples.subarray(start, start + plane.width), y * plane.width);
    }
  }
  return { name, format, picture };
}

/** Rings of pure black and white, with edges at every angle, beside steep ramps: what makes arithmetic overflow. */
export function testCard(size: Pick<VideoFormat, 'width' | 'height' | 'chroma' | 'bitDepth'>): Scene {
  const format: VideoFormat = { ...size, frameRate: [25, 1], fullRange: true, matrix: 'unspecified' };
  const picture = createPicture(format);
  const maxValue = (1 << format.bitDepth) - 1;
  for (const [index, { width, height, samples }] of picture.planes.entries()) {
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        const ring = Math.floor(Math.hypot(x - width / 3, y - height / 2) / (5 + index)) & 1;
        const ramp = Math.min(Math.max(Math.abs(((x + 2 * y) % 48) - 24) - 4, 0), 16) / 16;
        samples[y * width + x] = Math.round(maxValue * (3 * x < 2 * width ? ring : ramp));
      }
    }
  }
  return { name: 'a test card', format, picture };
}

/** Writes pictures as the output's name says: raw for `.yuv`, PNG for `.png`, otherwise Y4M. */
import { InputError } from '../../errors.js';
import { encodePng } from '../../picture/image.js';
import { describeFormat, packFrame } from '../../picture/layout.js';
import type { Picture, VideoFormat } from '../../picture/picture.js';
import { y4mFrame, y4mHeader } from '../../picture/y4m.js';
import { checkOutputs, type OutputFile, openOutput } from './output-file.js';

export interface PictureWriter extends Omit<OutputFile, 'write'> {
  write(picture: Picture, format: VideoFormat): Promise<void>;
}

const FRAME_NUMBER = /%(0\d)?d(?=[^\\/]*\.png$)/i;

/** `protect` lists the files that numbered PNGs must not replace. */
export async function openPictureWriter(path: string, protect: readonly string[]): Promise<PictureWriter> {
  if (/\.(jpe?g|tiff?|webp|p[bgpn]m|bmp|gif|avif|heic|mp4|mkv|mov)$/i.test(path)) {
    throw new InputError(`${path}: pictures can be written as .y4m, .yuv or .png`);
  }
  if (FRAME_NUMBER.test(path)) return numberedPngs(path, protect);
  const output = await openOutput(path);
  let first: VideoFormat | undefined;

  async function write(picture: Picture, format: VideoFormat): Promise<void> {
    const isFirst = first === undefined;
    first ??= format;
    if (/\.png$/i.test(path)) {
      if (isFirst) return output.write(await encodePng(picture, format));
      throw new InputError(`${path}: a PNG holds one frame. Number them, as in frame-%03d.png, or pass --frames 1.`);
    }
    const [before, now] = [first, format].map((f) => `${describeFormat(f)} ${f.fullRange ? 'full' : 'limited'} range`);
    if (now !== before) {
      throw new InputError(`${path}: the format changes from ${before} to ${now}. Write frame-%03d.png instead.`);
    }
    if (/\.yuv$/i.test(path)) return output.write(packFrame(picture, format.bitDepth));
    if (isFirst) await output.write(y4mHeader(format));
    return output.write(y4mFrame(picture, format));
  }
  return { ...output, write };
}

/** One file a frame, numbered from 1. Each is put in place as soon as it is whole. */
function numberedPngs(pattern: string, protect: readonly string[]): PictureWriter {
  let count = 0;
  async function write(picture: Picture, format: VideoFormat): Promise<void> {
    const number = String(++count);
    const path = pattern.replace(FRAME_NUMBER, (_, width = '0') => number.padStart(Number(width), '0'));
    checkOutputs([path], protect);
    const output = await openOutput(path);
    try {
      await output.write(await encodePng(picture, format));
      await output.commit();
    } finally {
      await output.close();
    }
  }
  return { write, commit: async () => {}, close: async () => {} };
}

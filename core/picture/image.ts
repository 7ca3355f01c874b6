/** Still images. Their stored samples are coded: gamma and colour profiles are not applied. */
import { InputError } from '../errors.js';
import { pictureToRaster, type Raster, rasterToPicture, type SourcePicture } from './colour.js';
import { mendJpeg } from './jpeg.js';
import { checkSize, DEFAULT_FRAME_RATE } from './layout.js';
import { parseNetpbm } from './netpbm.js';
import type { SourceOptions } from './options.js';
import type { Picture, VideoFormat } from './picture.js';
import { isPlainYCbCrTiff } from './tiff.js';

/** The largest image file. */
export const MAX_IMAGE_BYTES = 2 ** 31 - 1;

/** What the JPEG decoder says of flaws that only it can find, and that lose no pixel. */
const HARMLESS_WARNING = /\d+ extraneous bytes before marker 0x\w\w|Unknown Adobe color transform code \d+/;

interface DecodedImage {
  readonly raster: Raster;
  readonly isGrey: boolean;
  readonly notices: string[];
}

export async function readImage(
  bytes: Buffer,
  name: string,
  options: SourceOptions,
): Promise<{ format: VideoFormat; picture: SourcePicture; notices: string[] }> {
  const { raster, isGrey, notices } = await decodeImage(bytes, name);
  const chroma = options.chroma ?? (isGrey ? '400' : '420');
  const format: VideoFormat = {
    width: raster.width,
    height: raster.height,
    chroma,
    ...(chroma === '420' && { chromaSiting: 'centre' }),
    bitDepth: options.bitDepth ?? (raster.max > 255 ? 10 : 8),
    frameRate: DEFAULT_FRAME_RATE,
    fullRange: options.range === 'full',
    matrix: options.matrix ?? 'bt709',
  };
  const depth = Math.ceil(Math.log2(raster.max + 1));
  if (depth > format.bitDepth) notices.push(`converted from ${depth} to ${format.bitDepth} bits`);
  if (hasTransparency(raster)) notices.push('transparent pixels are laid over white');
  return { format, picture: rasterToPicture(raster, format), notices };
}

function hasTransparency({ channels, samples, max }: Raster): boolean {
  if (channels !== 4) return false;
  for (let i = 3; i < samples.length; i += 4) if (samples[i] < max) return true;
  return false;
}

async function decodeImage(bytes: Buffer, name: string): Promise<DecodedImage> {
  if (bytes.toString('latin1', 0, 1) === 'P') {
    const image = parseNetpbm(bytes, name);
    return { ...image, isGrey: image.raster.channels === 1 };
  }
  const { bytes: mended, flaws } = bytes[0] === 0xff ? mendJpeg(bytes) : { bytes, flaws: [] };
  const image = await decodeWithSharp(mended, name, 'warning').catch((error: Error) => {
    const warning = HARMLESS_WARNING.exec(error.message);
    if (!warning) throw error;
    flaws.push(`"${warning[0]}"`);
    return decodeWithSharp(mended, name, 'error');
  });
  return { ...image, notices: [...flaws.map((flaw) => `read in spite of a flaw: ${flaw}`), ...image.notices] };
}

async function decodeWithSharp(bytes: Buffer, name: string, failOn: 'warning' | 'error'): Promise<DecodedImage> {
  const { default: sharp } = await import('sharp');
  const damaged = (error: Error): never => {
    throw new InputError(`${name}: the image is damaged or cut short (${error.message.trim().split('\n')[0]})`);
  };
  const image = sharp(bytes, { failOn, ignoreIcc: true, autoOrient: true, limitInputPixels: false });
  const info = await image.metadata().catch(damaged);
  checkSize(name, info.width, info.height);
  if (info.depth !== 'uchar' && info.depth !== 'ushort') {
    throw new InputError(`${name}: samples of type "${info.depth}" are not supported. Save it at 8 or 16 bits.`);
  }
  if (info.format === 'tiff' && isPlainYCbCrTiff(bytes)) {
    throw new InputError(`${name}: a TIFF of 4:4:4 YCbCr samples is not supported. Save it as RGB, or as Y4M.`);
  }

  const notices: string[] = [];
  const pages = info.format === 'png' ? animatedPngFrames(bytes) : (info.pages ?? 1);
  if (pages > 1) notices.push(`only the first of ${pages} images is read`);
  if ((info.orientation ?? 1) > 1) notices.push(`turned upright by its EXIF orientation ${info.orientation}`);
  if (info.space === 'cmyk' || info.space.startsWith('lab')) notices.push(`converted from ${info.space} to sRGB`);
  else if (info.icc && !isSrgb(info.icc)) notices.push('its colour profile is not applied');

  const isDeep = info.depth === 'ushort';
  const { data, info: output } = await image
    .toColourspace(isDeep ? 'rgb16' : 'srgb')
    .raw({ depth: info.depth })
    .toBuffer({ resolveWithObject: true })
    .catch(damaged);
  const { width, height, channels } = output;
  if (channels !== 3 && channels !== 4) throw new InputError(`${name}: ${info.channels} channels are not supported`);
  const samples = isDeep ? new Uint16Array(data.buffer, data.byteOffset, data.length / 2) : data;
  const raster = { width, height, channels, max: isDeep ? 65_535 : 255, samples };
  return { raster, isGrey: info.channels <= 2, notices };
}

/** sharp does not report the frames of an animated PNG, whose count is in a chunk of its own. */
function animatedPngFrames(png: Buffer): number {
  for (let at = 8; at + 12 <= png.length; at += 12 + png.readUInt32BE(at)) {
    if (png.toString('latin1', at + 4, at + 8) === 'acTL') return png.readUInt32BE(at + 8);
  }
  return 1;
}

/** A profile's description is ASCII in version 2 and UTF-16 in version 4. */
function isSrgb(profile: Buffer): boolean {
  return profile.includes('sRGB') || profile.includes('\0s\0R\0G\0B');
}

/** A PNG of the picture: grey for 4:0:0, and 16-bit for a 10-bit picture. */
export async function encodePng(picture: Picture, format: VideoFormat): Promise<Uint8Array> {
  const { default: sharp } = await import('sharp');
  const { width, height, channels, max, samples } = pictureToRaster(picture, format);
  const spaces = max > 255 ? ['grey16', 'rgb16'] : ['b-w', 'srgb'];
  const space = spaces[channels === 1 ? 0 : 1];
  return sharp(samples, { raw: { width, height, channels }, limitInputPixels: false })
    .pipelineColourspace(space)
    .toColourspace(space)
    .png()
    .toBuffer();
}

/** Planar YCbCr frames as Y4M and raw files store them: one byte a sample at 8 bits, two (little-endian) above. */
import { InputError } from '../errors.js';
import { MAX_PICTURE_SIDE, type Picture, type Plane, planeSizes, type VideoFormat } from './picture.js';

export type StoredChroma = VideoFormat['chroma'] | '422';

/** What a file holds, which may be more than the codec takes. */
export interface StoredFormat extends Omit<VideoFormat, 'chroma' | 'bitDepth'> {
  readonly chroma: StoredChroma;
  readonly bitDepth: number;
  /** The even and the odd rows of a frame are two fields. */
  readonly interlaced?: boolean;
  /** The order of the planes, if they are not Y, Cb and Cr. */
  readonly rgb?: 'rgb' | 'gbr' | 'bgr';
}

export const DEFAULT_FRAME_RATE = [25, 1] as const;

const NTSC_RATES: Readonly<Record<string, number>> = {
  '23.976': 24_000,
  '23.98': 24_000,
  '29.97': 30_000,
  '59.94': 60_000,
  '119.88': 120_000,
};

/** Reads `50`, `12.5`, `29.97`, `30000/1001` or `30000:1001`. Both terms must fit the stream's 32 bits. */
export function parseFrameRate(text: string): [number, number] | undefined {
  if (Object.hasOwn(NTSC_RATES, text)) return [NTSC_RATES[text], 1001];
  const match = /^(\d+)(?:[:/](\d+)|\.(\d{1,6}))?$/.exec(text);
  if (!match) return undefined;
  const [, whole, denominator = '1', decimals] = match;
  const rate: [number, number] = decimals
    ? [Number(whole + decimals), 10 ** decimals.length]
    : [Number(whole), Number(denominator)];
  return rate.every((term) => term > 0 && term < 2 ** 32) ? rate : undefined;
}

export function checkSize(name: string, width: number, height: number): void {
  if (width < 1 || height < 1) throw new InputError(`${name}: a picture of ${width}×${height} has no samples`);
  if (width > MAX_PICTURE_SIDE || height > MAX_PICTURE_SIDE) {
    throw new InputError(`${name}: ${width}×${height} is past the size limit of ${MAX_PICTURE_SIDE} samples a side`);
  }
}

/** `420` as `4:2:0`. */
export function chromaName(chroma: StoredChroma): string {
  return [...chroma].join(':');
}

export function describeFormat(format: StoredFormat): string {
  return `${format.width}×${format.height} ${chromaName(format.chroma)} ${format.bitDepth}-bit`;
}

function storedPlaneSizes({ width, height, chroma }: StoredFormat): Omit<Plane, 'samples'>[] {
  if (chroma !== '422') return planeSizes({ width, height, chroma });
  const colour = { width: (width + 1) >> 1, height };
  return [{ width, height }, colour, colour];
}

export function frameBytes(format: StoredFormat): number {
  const samples = storedPlaneSizes(format).reduce((sum, plane) => sum + plane.width * plane.height, 0);
  return format.bitDepth > 8 ? 2 * samples : samples;
}

/** Splits one frame's bytes into planes. `where` names the file and the frame. */
export function unpackFrame(bytes: Uint8Array, format: StoredFormat, where: string): Picture {
  let offset = 0;
  const planes = storedPlaneSizes(format).map((size) => {
    const samples = new Uint16Array(size.width * size.height);
    const target = format.bitDepth > 8 ? new Uint8Array(samples.buffer) : samples;
    target.set(bytes.subarray(offset, offset + target.length));
    offset += target.length;
    if (format.bitDepth > 8) checkDepth(samples, format.bitDepth, where);
    return { width: size.width, height: size.height, samples };
  });
  return { planes };
}

function checkDepth(samples: Uint16Array, bitDepth: number, where: string): void {
  const max = (1 << bitDepth) - 1;
  for (let i = 0; i < samples.length; i++) {
    if (samples[i] > max) {
      throw new InputError(
        `${where} has a sample of ${samples[i]}, above ${max}: this is not little-endian ${bitDepth}-bit data`,
      );
    }
  }
}

/** The bytes of one frame. */
export function packFrame(picture: Picture, bitDepth: number): Uint8Array {
  const parts = picture.planes.map(({ samples }) =>
    bitDepth > 8 ? new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength) : samples,
  );
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return bytes;
}

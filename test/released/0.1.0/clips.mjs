// The two crops in any format. The conversion is done here, so that no change to intralab's own can move a hash.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';

const [STORED_WIDTH, STORED_HEIGHT] = [136, 72];

/** Y, Cb and Cr at 10 bits: the weights of R, G and B in 64ths, and an offset. */
const PLANES = [
  [66, 129, 25, 64],
  [-38, -74, 112, 512],
  [112, -94, -18, 512],
];

export function clipOf(name, { chroma = '420', bitDepth = 8, width = STORED_WIDTH, height = STORED_HEIGHT } = {}) {
  const rgb = readFileSync(new URL(`pictures/${name}.ppm`, import.meta.url)).subarray(
    -3 * STORED_WIDTH * STORED_HEIGHT,
  );
  const planes = PLANES.slice(0, chroma === '400' ? 1 : 3).map(([r, g, b, offset], index) => {
    const step = index > 0 && chroma === '420' ? 2 : 1;
    const size = { width: Math.ceil(width / step), height: Math.ceil(height / step) };
    const samples = new Uint16Array(size.width * size.height).map((_, i) => {
      const at = 3 * step * (Math.floor(i / size.width) * STORED_WIDTH + (i % size.width));
      return (((r * rgb[at] + g * rgb[at + 1] + b * rgb[at + 2]) >> 6) + offset) >> (10 - bitDepth);
    });
    return { ...size, samples };
  });
  const format = { width, height, chroma, bitDepth, frameRate: [25, 1], fullRange: false, matrix: 'bt601' };
  return { format, pictures: [{ planes }] };
}

export function md5(bytes) {
  return createHash('md5').update(bytes).digest('hex');
}

/** Of all planes of all pictures, at two bytes a sample. */
export function samplesMd5({ pictures }) {
  const planes = pictures.flatMap((picture) => picture.planes);
  return md5(Buffer.concat(planes.map(({ samples }) => new Uint8Array(samples.slice().buffer))));
}

/** The NAL units that hold HEVC slices, without their start codes. */
export function hevcSlices(stream) {
  const units = Buffer.from(stream).toString('latin1').split('\0\0\x01').slice(1);
  return units
    .map((unit) => Buffer.from(unit.endsWith('\0') ? unit.slice(0, -1) : unit, 'latin1'))
    .filter((unit) => unit[0] >> 1 === 20);
}

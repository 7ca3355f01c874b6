// Variations of the H.266 codec, and what their streams must do.
import { expect } from 'vitest';
import { defaults } from '../../plugins/bases/vvc/defaults.js';
import { decodeAll, encodeAll, patchwork, rawBytes, visibleBytes } from '../support/codec.js';
import { ffmpeg8Decode, hasFfmpeg8 } from '../support/ffmpeg8.js';

export const STANDARD = defaults({ rdoq: true });

export const encode = (codec, format, qp, seeds = [qp]) =>
  encodeAll(
    { base: 'vvc', effort: 'fast', ...codec },
    format,
    qp,
    seeds.map((seed) => patchwork(format, seed)),
  );

export async function expectRoundTrip({ stream, reconstructions, bits }, format) {
  const decoded = await decodeAll(stream);
  const pictures = decoded.map(({ picture }) => picture);
  expect(rawBytes(pictures, format.bitDepth).equals(rawBytes(reconstructions, format.bitDepth))).toBe(true);
  expect(decoded.reduce((sum, picture) => sum + picture.bits, 0)).toBe(bits);
  expect(decoded[0].format).toEqual(format);
}

/** Without FFmpeg 8, this still shows that the headers alone tell our own decoder all it needs. */
export async function expectDecodable(encoded, format) {
  await expectRoundTrip(encoded, format);
  if (!hasFfmpeg8 || !encoded.conforms) return;
  const { raw, errors } = ffmpeg8Decode(encoded.stream);
  expect(errors).toEqual([]);
  const { reconstructions } = encoded;
  expect(visibleBytes(raw, format, reconstructions.length).equals(rawBytes(reconstructions, format.bitDepth))).toBe(
    true,
  );
}

export async function expectConformance(codec, format, qp, seeds) {
  const encoded = encode(codec, format, qp, seeds);
  expect(encoded.conforms).toBe(true);
  await expectDecodable(encoded, format);
}

const nameOf = (choice) => choice.use ?? choice;
const listOf = (name) => Object.keys(STANDARD).find((key) => [STANDARD[key]].flat().map(nameOf).includes(name));
export const without = (name) => ({ [listOf(name)]: STANDARD[listOf(name)].filter((other) => nameOf(other) !== name) });
export const having = (use, options) => ({
  [listOf(use)]: STANDARD[listOf(use)].map((other) => (nameOf(other) === use ? { use, ...options } : other)),
});
export const qtmt = (options) => ({ partitioner: { use: 'qtmt', ...options } });
export const mapped = (codewords, scaling) => ({
  loopFilters: [{ use: 'luma-mapping', codewords }, ...STANDARD.loopFilters],
  transforms: [...STANDARD.transforms, ...(scaling ? [{ use: 'chroma-scaling', codewords, ...scaling }] : [])],
});
export const UNEVEN = [0, 9, 12, 16, 20, 24, 24, 20, 18, 16, 16, 16, 14, 12, 10, 0];

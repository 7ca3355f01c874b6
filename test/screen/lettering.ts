import { createPicture } from '../../core/picture/picture.js';
import { decodeAll } from '../support/codec.js';
import { seeded } from '../support/random.js';

/** Lines of a few made-up letters at uneven places. Some are blotted or tinted, so that their copies need a residual. */
export function lettering(format, seed = 0) {
  const { int, pick } = seeded(seed);
  const picture = createPicture(format);
  const [luma, ...chroma] = picture.planes;
  const scale = 1 << (format.bitDepth - 8);
  const shift = format.chroma === '420' ? 1 : 0;
  const letters = Array.from({ length: 4 }, () => Array.from({ length: 80 }, () => pick([30, 30, 120, 220, 220])));
  luma.samples.fill(220 * scale);
  for (const { samples } of chroma) samples.fill(128 * scale);
  for (let top = 1; top + 10 <= format.height; top += pick([12, 12, 13])) {
    for (let left = 0; left + 8 <= format.width; left += pick([8, 8, 8, 9, 12])) {
      const [blot, tint] = [int(0, 5) === 0 ? int(0, 79) : -1, int(0, 5) === 0 ? 50 : 0];
      for (const [i, value] of pick(letters).entries()) {
        const [x, y] = [left + (i & 7), top + (i >> 3)];
        luma.samples[y * luma.width + x] = scale * (i === blot ? 250 - value : value);
        for (const [plane, { samples, width }] of chroma.entries()) {
          samples[(y >> shift) * width + (x >> shift)] = scale * (128 + (plane ? -1 : 1) * (tint + (value >> 3)));
        }
      }
    }
  }
  return picture;
}

/** Flat, but for one patch of noise at each of these places. */
export function withRepeats(format, side, places) {
  const { int } = seeded(1);
  const picture = createPicture(format);
  const patch = Array.from({ length: side * side }, () => int(0, 255));
  for (const { samples } of picture.planes) samples.fill(128);
  for (const [x, y] of places) {
    for (const [i, value] of patch.entries())
      picture.planes[0].samples[(y + Math.floor(i / side)) * format.width + x + (i % side)] = value;
  }
  return picture;
}

/** A predictor's blocks in each picture of a stream, with their data. */
export async function blocksOf(stream, predictor) {
  return (await decodeAll(stream, { trace: 'blocks' })).map(({ blocks }) =>
    blocks.filter((block) => block.predictor === predictor).map((block) => ({ ...block, ...JSON.parse(block.data) })),
  );
}

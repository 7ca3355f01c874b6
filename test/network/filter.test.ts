import { expect, test } from 'vitest';
import { createPicture } from '../../core/picture/picture.js';
import { Project } from '../experiment/project.js';
import { decodeAll, encodeAll, formatOf, patchwork } from '../support/codec.js';
import { filterModel, SMOOTHING } from './models.js';

function encodeWith(model, format, qp, picture) {
  const project = new Project({ 'a.model': model ?? '' });
  const loopFilters = model ? [{ use: 'learned-filter', model: project.path('a.model') }] : [];
  return encodeAll({ effort: 'fast', loopFilters }, format, qp, [picture]);
}

test.each([
  [8, {}],
  [10, { padBefore: [1, 1], padAfter: [1, 1] }],
])(
  'at %i bits, samples move by eighths of the correction, across tiles and up to the edges',
  async (bitDepth, window) => {
    const [width, height] = [136, 136];
    const format = formatOf(width, height, { bitDepth, chroma: '400' });
    const picture = createPicture(format);
    const wave = (i) => 128 + 50 * Math.sin((i % width) / 5 + Math.sin(i / width / 7) * 3);
    picture.planes[0].samples.set(picture.planes[0].samples.map((_, i) => wave(i) * 2 ** (bitDepth - 8)));
    // At QP 40 a step is 64 samples of 8 bits, so the network's inputs are exact.
    const before = encodeWith(undefined, format, 40, picture).reconstructions[0].planes[0].samples;
    const [decoded] = await decodeAll(encodeWith(filterModel(SMOOTHING, window), format, 40, picture).stream);

    const inside = (place, side) => Math.min(Math.max(place, 0), side - 1);
    const near = (i, tap) =>
      before[
        inside(Math.floor(i / width) + Math.floor(tap / 3) - 1, height) * width +
          inside((i % width) + (tap % 3) - 1, width)
      ];
    // The output has 10 bits after the point, which at 10 bits is a quarter of a sample.
    const unit = bitDepth === 8 ? 1 : 4;
    const corrections = Array.from(
      before,
      (_, i) => (unit * Math.round(SMOOTHING.reduce((sum, weight, tap) => sum + weight * near(i, tap), 0) / unit)) / 16,
    );
    const after = decoded.picture.planes[0].samples;
    const fits = (strength) =>
      after.every((sample, i) => sample === before[i] + Math.round((corrections[i] * strength) / 8));
    expect([0, 4, 5, 6, 7, 8, 10, 12].filter(fits)).toEqual([expect.toSatisfy((strength) => strength > 0)]);
  },
);

test('a network that only harms is switched off', () => {
  const format = formatOf(72, 40);
  const [plain, filtered] = [undefined, filterModel([0, 0, 0, 0, 8, 0, 0, 0, 0])].map((model) =>
    encodeWith(model, format, 32, patchwork(format)),
  );
  expect(filtered.reconstructions).toEqual(plain.reconstructions);
  expect(filtered.bits - plain.bits).toBeLessThanOrEqual(8);
});

test.each([
  ['one input, of one channel', filterModel([...SMOOTHING, ...SMOOTHING], {}, 2)],
  ['at the resolution of its input', filterModel(SMOOTHING, { stride: [2, 2] })],
])('a model of another shape is refused: %s', (message, model) => {
  expect(() => encodeWith(model, formatOf(16, 16), 32, undefined)).toThrow(message);
});

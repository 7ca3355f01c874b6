import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createPicture } from '../../core/picture/picture.js';
import { paretoFront } from '../../core/report/html/browser/pareto.js';
import { packBlocks, packPlanes, unpackBlocks, unpackPlanes } from '../../core/report/html/packing.js';
import { frameOf } from './fixtures.js';

test('the inspector gets every sample back', () => {
  const side = fc.integer({ min: 1, max: 9 });
  const formats = fc.record({ width: side, height: side, chroma: fc.constantFrom('400', '420', '444') });
  const property = fc.property(formats, fc.array(fc.nat(1023), { minLength: 7 }), (format, values) => {
    const picture = createPicture(format);
    for (const { samples } of picture.planes) samples.set(samples.map((_, i) => values[i % values.length]));
    expect(unpackPlanes(packPlanes(picture), format)).toEqual(picture);
  });
  fc.assert(property, { seed: 1 });
});

test('the inspector gets every block back', () => {
  const { blocks } = frameOf(0, 8);
  Object.assign(blocks[1], { data: '[1,2]', filtered: { sao: 3 } });
  Object.assign(blocks[2], { filtered: { sao: 1, constructor: 64 } });
  expect(unpackBlocks(JSON.parse(JSON.stringify(packBlocks(blocks))))).toEqual(blocks);
});

test('the Pareto front holds just the points that nothing beats', () => {
  const points = fc.array(fc.record({ time: fc.nat(5), rate: fc.nat(5) }));
  const property = fc.property(points, (all) => {
    const beats = (a, b) => a.time <= b.time && a.rate <= b.rate && (a.time < b.time || a.rate < b.rate);
    const unbeaten = all.filter((point) => !all.some((other) => beats(other, point)));
    expect(paretoFront(all)).toEqual(unbeaten.sort((a, b) => a.time - b.time));
  });
  fc.assert(property, { seed: 1 });
});

import { expect, test } from 'vitest';
import { formatOf } from '../../support/codec.js';
import { grid, scene } from '../../support/scene.js';
import { HEVC } from './around.js';

const codec = { predictors: [...HEVC, 'cross-component'] };
const luma = (x, y) => 4 * ((7 * x + 13 * y * y) % 60);

test.each(['420', '444'])('finds a line between luma and chroma in %s', (chroma) => {
  const shift = chroma === '420' ? 1 : 0;
  const colour = (x, y, plane) => (plane === 1 ? 20 + luma(x, y) / 2 : 200 - luma(x, y) / 4);
  const samples = (x, y, plane) => (plane === 0 ? luma(x >> shift, y >> shift) : colour(x, y, plane));
  const { predict } = scene({ codec, block: [32, 64, 16, 16], samples, format: formatOf(128, 128, { chroma }) });
  for (const mode of ['both sides', 'above', 'left']) {
    for (const plane of [1, 2]) {
      const expected = grid(16 >> shift, 16 >> shift, (x, y) => colour((32 >> shift) + x, (64 >> shift) + y, plane));
      expect(predict(mode, { plane })).toEqual(expected);
    }
  }
});

/** The first row of Cb in an 8×8 block of 4:4:4, from luma and chroma in the block's own coordinates. */
function firstRow(mode, lumaAt, chromaAt) {
  const samples = (x, y, plane) => (plane === 0 ? lumaAt : chromaAt)(x - 32, y - 64);
  const format = formatOf(128, 128, { chroma: '444' });
  return scene({ codec, block: [32, 64, 8, 8], samples, format }).predict(mode, { plane: 1 })[0];
}

test('each mode fits its own samples: both sides, or one side and its continuation', () => {
  const chroma = (x, y) => (y < 0 ? (x < 8 ? 10 : 30) : y < 8 ? 100 : 200);
  expect(['both sides', 'above', 'left'].map((mode) => firstRow(mode, () => 50, chroma)[0])).toEqual([55, 20, 150]);
});

test('a continuation that is not coded yet is left out', () => {
  const samples = (x, _y, plane) => (plane > 0 && x >= 8 ? 200 : 50);
  expect(scene({ codec, block: [8, 8, 8, 8], samples }).predict('above', { plane: 1 })).toEqual(grid(4, 4, () => 50));
});

test('a nearly flat border gives a gentle slope', () => {
  // Luma's variance is 1 and the added noise 4, so the slope is a fifth of the true 5.
  const lumaAt = (x, y) => (y < 0 ? 99 + 2 * (x & 1) : 100 + 10 * x);
  expect(firstRow('above', lumaAt, (x) => 95 + 10 * (x & 1))).toEqual([100, 110, 120, 130, 140, 150, 160, 170]);
});

test('the slope is at most 4, and the result keeps to the range of samples', () => {
  const lumaAt = (x, y) => (y < 0 ? 90 + 20 * (x & 1) : 40 + 20 * x);
  expect(firstRow('above', lumaAt, (x) => 200 * (x & 1))).toEqual([0, 0, 20, 100, 180, 255, 255, 255]);
});

test('in 4:2:0, luma is the mean of the four samples under a chroma sample', () => {
  const isInside = (x, y) => x >= 32 && y >= 64;
  const coarse = (x, y) => 40 + 160 * ((x + y) & 1);
  const lumaAt = (x, y) => (isInside(x, y) ? [0, 40, 80, 200][2 * (y & 1) + (x & 1)] : coarse(x >> 1, y >> 1));
  const samples = (x, y, plane) => (plane === 0 ? lumaAt : coarse)(x, y);
  const { predict } = scene({ codec, block: [32, 64, 8, 8], samples });
  expect(predict('both sides', { plane: 1 })).toEqual(grid(4, 4, () => 80));
});

test('gives mid-grey without a border', () => {
  expect(scene({ codec, block: [0, 0, 8, 8], samples: luma }).predict('both sides', { plane: 1 })).toEqual(
    grid(4, 4, () => 128),
  );
});

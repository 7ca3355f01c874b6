import { expect, test } from 'vitest';
import { grid } from '../../support/scene.js';
import { around, twoSides } from './around.js';

test('planar ramps between the two sides', () => {
  // ((3 − x)·100 + (x + 1)·20 + (3 − y)·20 + (y + 1)·100 + 4) >> 3
  expect(around({}, twoSides).predict('planar')).toEqual(grid(4, 4, (x, y) => 60 + 10 * (y - x)));
});

test('planar smooths the line of an 8×8 block, unless switched off', () => {
  const firstRow = (smoothing) =>
    around({ predictors: [{ use: 'planar', smoothing }] }, (x) => (x === 3 ? 64 : 0), [32, 64, 8, 8]).predict(
      'planar',
    )[0];
  // The first row is 7/16 of the line above it.
  expect(firstRow(true)).toEqual([0, 0, 7, 14, 7, 0, 0, 0]);
  expect(firstRow(false)).toEqual([0, 0, 0, 28, 0, 0, 0, 0]);
});

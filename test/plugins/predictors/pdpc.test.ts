import { expect, test } from 'vitest';
import { grid } from '../../support/scene.js';
import { around, HEVC, twoSides } from './around.js';

const codec = { predictors: [...HEVC, 'pdpc'] };
const WEIGHTS = [32, 8, 2, 0];

test("draws DC towards both sides, in place of DC's own filter", () => {
  expect(around(codec, twoSides).predict('dc')).toEqual(
    grid(4, 4, (x, y) => 60 + Math.round((40 * WEIGHTS[x] - 40 * WEIGHTS[y]) / 64)),
  );
});

test("gives a straight direction the other side's change from the corner", () => {
  expect(around(codec, twoSides).predict([0, -32])).toEqual(grid(4, 4, (x) => 20 + Math.round((40 * WEIGHTS[x]) / 64)));
});

test('follows a rising direction back to the other side, and leaves a falling one alone', () => {
  expect(around(codec, twoSides).predict([32, -32])).toEqual(
    grid(4, 4, (x) => 20 + Math.round((80 * WEIGHTS[x]) / 64)),
  );
  expect(around(codec, twoSides).predict([-13, -32])).toEqual(around({}, twoSides).predict([-13, -32]));
});

test('treats a direction from the left as one from above, transposed', () => {
  const uneven = (x, y) => 30 + ((7 * x + 31 * y + 100) % 23) * 9;
  for (const slope of [0, 13, 32]) {
    const fromAbove = around(codec, uneven, [32, 64, 8, 8]).predict([slope, -32]);
    const fromLeft = around(codec, (x, y) => uneven(y, x), [32, 64, 8, 8]).predict([-32, slope]);
    expect(fromLeft).toEqual(grid(8, 8, (x, y) => fromAbove[x][y]));
  }
});

test('a slanted direction reads the row that it meets, and a steep one is left alone', () => {
  const leftRamp = (x, y) => (x < 0 && y >= 0 ? 16 * y : 0);
  // Slope 26 has the inverse 630/512, so the first three columns meet the left one 1, 2 and 4 rows down.
  expect(around(codec, leftRamp).predict([26, -32])).toEqual(
    grid(4, 4, (x, y) => Math.round((16 * (y + [1, 2, 4, 0][x]) * WEIGHTS[x]) / 64)),
  );
  expect(around(codec, leftRamp).predict([13, -32])).toEqual(grid(4, 4, () => 0));
});

test.each([
  [8, [32, 16, 8, 4, 2, 1, 0, 0]],
  [32, [32, 32, 16, 16, 8, 8, 4, 4]],
])('reaches further into a block of side %i', (side, weights) => {
  const leftOnly = (x, y) => (x < 0 && y >= 0 ? 64 : 0);
  expect(around(codec, leftOnly, [32, 64, side, side]).predict([0, -32]).at(-1).slice(0, 8)).toEqual(weights);
});

test('keeps to the range of samples', () => {
  const corner = (value) => (x, y) => (x < 0 && y < 0 ? 255 - value : value);
  for (const value of [0, 255]) expect(around(codec, corner(value)).predict([0, -32])).toEqual(grid(4, 4, () => value));
});

test('corrects planar too, but no prediction from a farther line', () => {
  const planar = (x, y) => 60 + 10 * (y - x);
  const pull = (x, y) => WEIGHTS[x] * (100 - planar(x, y)) + WEIGHTS[y] * (20 - planar(x, y));
  expect(around(codec, twoSides).predict('planar')).toEqual(
    grid(4, 4, (x, y) => planar(x, y) + Math.round(pull(x, y) / 64)),
  );
  const { predict } = around({ ...codec, referenceLines: 'multi' }, twoSides);
  expect(predict([0, -32], { choice: 'line-1' })).toEqual(grid(4, 4, () => 20));
});

test('keeps its hold on DC when edge-slope stands between', () => {
  const stacked = { predictors: [...HEVC, { use: 'edge-slope', signalling: 'replace-dc', threshold: 2040 }, 'pdpc'] };
  expect(around(stacked, twoSides).predict('dc')).toEqual(around(codec, twoSides).predict('dc'));
});

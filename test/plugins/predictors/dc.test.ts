import { expect, test } from 'vitest';
import { grid } from '../../support/scene.js';
import { around, twoSides } from './around.js';

test('dc is the mean, blended into the first row and column; a rectangle takes its longer side', () => {
  expect(around({}, twoSides).predict('dc')).toEqual(
    grid(4, 4, (x, y) => (x === 0 && y > 0 ? 70 : y === 0 && x > 0 ? 50 : 60)),
  );
  const plain = { predictors: [{ use: 'dc', edgeFilters: false }] };
  expect(around(plain, twoSides, [32, 64, 8, 4]).predict('dc')).toEqual(grid(8, 4, () => 20));
});

test('dc is not blended with a farther line', () => {
  const { predict } = around({ referenceLines: { use: 'multi', planarAndDc: true } }, twoSides);
  expect(predict('dc', { choice: 'line-1' })).toEqual(grid(4, 4, () => 60));
});

import { expect, test } from 'vitest';
import { grid, scene } from '../../support/scene.js';
import { around, HEVC } from './around.js';

const codec = (options = {}) => ({ predictors: [...HEVC, { use: 'template', ...options }] });
const block = [32, 64, 8, 8];

test('derives the direction that explains the border', () => {
  const stripes = (x) => 20 + ((x + 64) % 3) * 90;
  const { direction, predict } = around(codec(), stripes, block);
  expect(direction('derived')).toEqual({ dx: 0, dy: -32 });
  expect(predict('derived')).toEqual(grid(8, 8, stripes));
});

test('blends two modes that fit equally well in equal parts', () => {
  // Mirrored about the diagonal, so the two straight directions make the same error on the two strips.
  const plaid = (x, y) => 40 + (((x + 64) % 2) + ((y + 64) % 2)) * 80;
  const straight = { use: 'angular', modesBySize: { 8: 2 }, edgeFilters: false };
  const { predict } = around({ predictors: [straight, 'template'] }, plaid, block);
  expect(predict('derived')).toEqual(grid(8, 8, (x, y) => (plaid(x, -1) + plaid(-1, y)) / 2));
  const single = around({ predictors: [straight, { use: 'template', blend: false }] }, plaid, block);
  expect(single.predict('derived')).toEqual(single.predict([-32, 0]));
});

test('needs only one strip, on either side', () => {
  const stripes = (position) => 20 + ((position + 64) % 3) * 90;
  const atTop = around(codec(), (_x, y) => stripes(y), [32, 0, 8, 8]);
  const atLeft = around(codec(), stripes, [0, 64, 8, 8]);
  expect([atTop.applies('derived'), atLeft.applies('derived')]).toEqual([true, true]);
  expect([atTop.direction('derived'), atLeft.direction('derived')]).toEqual([
    { dx: -32, dy: 0 },
    { dx: 0, dy: -32 },
  ]);
});

test.each([-21, -9, 9, 21])('finds the slope %i, which its first pass steps over', (dx) => {
  const waves = (x, y) => Math.round(128 + 100 * Math.sin((x + (dx * y) / 32) / 2));
  expect(around(codec(), waves, [32, 64, 16, 16]).direction('derived')).toEqual({ dx, dy: -32 });
});

test.each([
  [60, 25],
  [80, 0],
])("with errors of 40 to %i, the second mode's share is %i in 64", (columnStep, share) => {
  // Going down misses the change between rows, and going across the change between columns.
  const plaid = (x, y) => 40 + ((x + 64) % 2) * columnStep + ((y + 64) % 2) * 40;
  const straight = { use: 'angular', modesBySize: { 8: 2 }, edgeFilters: false };
  expect(around({ predictors: [straight, 'template'] }, plaid, block).predict('derived')).toEqual(
    grid(8, 8, (x, y) => Math.round(((64 - share) * plaid(x, -1) + share * plaid(-1, y)) / 64)),
  );
});

test('is not offered without a border', () => {
  expect(scene({ codec: codec(), block: [0, 0, 8, 8], samples: () => 9 }).applies('derived')).toBe(false);
});

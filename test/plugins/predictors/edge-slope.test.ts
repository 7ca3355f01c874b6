import { expect, test } from 'vitest';
import { exactDivision, tableDivision } from '../../../plugins/predictors/edge-slope/slope.js';
import { formatOf } from '../../support/codec.js';
import { grid, scene } from '../../support/scene.js';
import { around, BLOCK, HEVC } from './around.js';

const codec = (options = {}) => ({ predictors: [...HEVC, { use: 'edge-slope', ...options }] });

test('the table holds 2^c / d, and large gradients are shifted down together to fit it', () => {
  expect(tableDivision(6, 8)(2, 3)).toBe(2 * 21);
  expect(tableDivision(6, 8)(21, 29)).toBe(5 * 9);
  expect(exactDivision(6)(21, 29)).toBe(46);
});

test('follows a slope that no listed mode has', () => {
  // Gradients 64 and 24: level lines move 3/8 of a sample to the right for each row up.
  const plane = (x, y) => 100 + 8 * x + 3 * y;
  const exact = around(codec({ division: 'exact' }), plane);
  expect(exact.direction('edge')).toEqual({ dx: 1536, dy: -4096 });
  expect(exact.predict('edge')).toEqual(grid(4, 4, plane));
  const coarse = around(codec({ c: 4, tableSize: 2 }), plane);
  expect(coarse.direction('edge').dx % 8).toBe(0);
  expect(coarse.predict('edge')).not.toEqual(grid(4, 4, plane));
});

test('the default table gives a slanted edge its slope', () => {
  // Eight windows of (56, 24) sum to (448, 192), which three shifts fit into the table; table[56] is 73.
  const plane = (x, y) => 100 + 7 * x + 3 * y;
  const { direction, predict } = around(codec(), plane);
  expect(direction('edge')).toEqual({ dx: 24 * 73, dy: -4096 });
  expect(predict('edge')).toEqual(grid(4, 4, plane));
  expect(around(codec({ division: 'exact' }), plane).direction('edge').dx).toBe(1755);
  // 4096 ÷ 6 is 682.7.
  expect([tableDivision(12, 64)(1, 6), exactDivision(12)(1, 6), tableDivision(12, 64)(1, 64)]).toEqual([683, 683, 64]);
});

test.each([
  ['rising and steep', 7, 3, 'above'],
  ['rising and shallow', 2, 7, 'left'],
  ['rising, found above, and under twice as flat', 4, 5, 'above'],
  ['rising, and dark on the other side', -7, -3, 'above'],
  ['falling and steep', 7, -3, 'above'],
  ['falling and shallow', -3, 7, 'left'],
  ['falling, and dark on the other side', -5, 4, 'above'],
])('the default table follows a slope that is %s', (_name, perColumn, perRow, side) => {
  const plane = (x, y) => 110 + perColumn * x + perRow * y;
  const { direction, predict } = around(codec(), plane, [32, 64, 8, 8]);
  const { dx, dy } = direction('edge');
  const [across, along, slope] = side === 'above' ? [dy, dx, perRow / perColumn] : [dx, dy, perColumn / perRow];
  expect(across).toBe(-4096);
  expect(along / 4096).toBeCloseTo(slope, 1);
  // Below six rows, the flattest of these rays runs past the line's end.
  const errors = predict('edge')
    .slice(0, 6)
    .flatMap((row, y) => row.map((value, x) => Math.abs(value - plane(x, y))));
  expect(Math.max(...errors)).toBeLessThanOrEqual(1);
});

test('a rising edge that is found on the left is read there, though it is steeper than the diagonal', () => {
  const { direction } = around(codec({ division: 'exact' }), (x, y) => 100 + 6 * x + 4 * y, [32, 0, 8, 8]);
  expect(direction('edge')).toEqual({ dx: -4096, dy: 6144 });
});

test('the table carries a sharp slanted edge across the block', () => {
  // A step from 40 to 200 that is four samples wide, and moves a sample to the left for every two rows down.
  const edge = (x, y) => 40 + 20 * Math.min(Math.max(2 * x + y - 6, 0), 8);
  const predicted = around(codec(), edge, [32, 64, 8, 8]).predict('edge');
  const errors = predicted.flatMap((row, y) => row.map((value, x) => Math.abs(value - edge(x, y))));
  expect(Math.max(...errors)).toBeLessThanOrEqual(10);
});

test('a weaker edge that crosses the dominant one is left out, and both flanks of a stripe count alike', () => {
  const block = [32, 64, 16, 16];
  const crossed = (x, y) => (x >= 6 ? 200 : 40) + (y >= 6 ? 30 : 0);
  expect(around(codec(), crossed, block).direction('edge')).toEqual({ dx: 0, dy: -4096 });
  const stripe = (x, y) => (x - y >= 4 && x - y < 9 ? 200 : 40);
  expect(around(codec({ division: 'exact' }), stripe, block).direction('edge')).toEqual({ dx: -4096, dy: -4096 });
});

test('follows the edge across the gap to a farther line', () => {
  const plane = (x, y) => 100 + 8 * x + 4 * y;
  const { predict } = around({ ...codec({ division: 'exact' }), referenceLines: 'multi' }, plane);
  expect(predict('edge', { choice: 'line-2' })).toEqual(grid(4, 4, plane));
});

test('a block without an edge takes the rounded mean of its first samples above and left', () => {
  const sides = (x) => (x < 0 ? 101 : 20);
  expect(around(codec({ threshold: 2040 }), sides).predict('edge')).toEqual(grid(4, 4, () => 61));
});

test('the threshold is four times as high at 10 bits', () => {
  const format = formatOf(128, 128, { bitDepth: 10 });
  const applies = (threshold) =>
    scene({ codec: codec({ threshold }), block: BLOCK, format, samples: (x) => (x >= 34 ? 440 : 400) }).applies('edge');
  expect([applies(40), applies(41)]).toEqual([true, false]);
});

test("leaves chroma's DC alone", () => {
  const chromaDc = (config) =>
    scene({ codec: config, block: [32, 64, 8, 8], samples: (x) => (x >= 18 ? 200 : 40) }).predict('dc', { plane: 1 });
  expect(chromaDc(codec({ signalling: 'replace-dc' }))).toEqual(chromaDc({}));
});

test.each([
  ['a falling edge, from both sides', (x, y) => (x >= y ? 200 : 40), [32, 64, 8, 8]],
  ['a level edge, from the left', (_x, y) => (y >= 2 ? 200 : 40), [32, 64, 16, 4]],
  ['an upright edge, in a tall block', (x) => (x >= 2 ? 200 : 40), [32, 64, 4, 16]],
])('carries on %s', (_name, edge, block) => {
  expect(around(codec({ division: 'exact' }), edge, block).predict('edge')).toEqual(grid(block[2], block[3], edge));
});

test('is not offered where the edge is too weak, or passes the block by', () => {
  const step = (x) => (x >= 2 ? 110 : 100);
  expect(around(codec({ threshold: 40 }), step).applies('edge')).toBe(true);
  expect(around(codec({ threshold: 41 }), step).applies('edge')).toBe(false);
  expect(around(codec(), (_x, y) => (y >= -2 ? 200 : 40)).applies('edge')).toBe(false);
});

test('can take the place of DC where there is an edge', () => {
  const edge = (x) => (x >= 2 ? 200 : 40);
  expect(around(codec({ signalling: 'replace-dc' }), edge).predict('dc')).toEqual(grid(4, 4, edge));
  expect(around(codec({ signalling: 'replace-dc', threshold: 700 }), edge).predict('dc')).toEqual(
    around({}, edge).predict('dc'),
  );
});

import { expect, test } from 'vitest';
import { grid, scene } from '../support/scene.js';

const UP = [0, -32];
const UP_RIGHT = [32, -32];

function multi(options, sampleAt, [width, height] = [4, 4]) {
  const codec = {
    predictors: ['planar', 'dc', { use: 'angular', edgeFilters: false }],
    referenceLines: { use: 'multi', ...options },
  };
  return scene({
    codec,
    block: [32, 64, width, height],
    samples: (x, y, plane) => (plane > 0 ? 2 * y : sampleAt(x - 32, y - 64) & 255),
  });
}

/** The rows above are 64, 128, 192 and 0, outwards. */
const rows = (_x, y) => -64 * y;
const flat = (value) => grid(4, 4, () => value);

test('select reads the one signalled line', () => {
  const { predict } = multi({ combine: 'select', lines: 4 }, rows);
  expect([0, 1, 2, 3].map((line) => predict(UP, { choice: `line-${line}` }))).toEqual([64, 128, 192, 0].map(flat));
});

test('a direction crosses the gap to a farther line', () => {
  const { predict } = multi({ combine: 'select' }, (x, y) => 100 + 10 * x + y, [8, 4]);
  expect(predict(UP_RIGHT, { choice: 'line-2' })).toEqual(grid(8, 4, (x, y) => 97 + 10 * (x + y + 3)));
  expect(predict([-32, -32], { choice: 'line-1' })[3]).toEqual([81, 80, 79, 78, 88, 98, 108, 118]);
});

test('blend mixes what the direction points to on each line', () => {
  expect(
    multi({ combine: 'blend', weights: [2, 1, 1], lines: 3 }, (_x, y) => [0, 48, 96, 16][-y] ?? 0).predict(UP),
  ).toEqual(flat(52));
  const slanted = multi({ combine: 'blend', weights: [1, 1], lines: 2 }, (x) => 16 * x);
  expect(slanted.predict(UP_RIGHT)[0]).toEqual([24, 40, 56, 72]);
});

test('by default a blend weighs the lines 12, 3, 1 and 1, and a mix gives the farther line 40 in 64', () => {
  const falling = (_x, y) => [0, 170, 85, 34, 0][-y] ?? 0;
  expect(multi({ combine: 'blend' }, falling).predict(UP)).toEqual(flat(137));
  expect(multi({}, rows).predict(UP, { choice: 'blend-1' })).toEqual(flat(104));
});

test('weights must match the lines, and the nearest must have one', () => {
  for (const weights of [
    [1, 1],
    [0, 1, 1],
  ]) {
    expect(() => multi({ combine: 'blend', lines: 3, weights }, rows)).toThrow('weights needs 3 entries');
  }
});

test('both offers each farther line alone, or mixed with the nearest', () => {
  const { predict } = multi({ share: 16 }, rows);
  const choices = ['line-0', 'blend-1', 'blend-2', 'line-1', 'line-2'];
  expect(choices.map((choice) => predict(UP, { choice }))).toEqual([64, 80, 96, 128, 192].map(flat));
});

test('chroma keeps to the nearest line, and so do planar and DC unless asked', () => {
  const blend = { combine: 'blend', weights: [1, 1], lines: 2 };
  expect(multi(blend, rows, [8, 8]).predict(UP, { plane: 1 })).toEqual(flat(62));
  const rings = (x, y) => -64 * Math.min(x, y);
  expect(multi(blend, rings).predict('planar')).toEqual(flat(64));
  expect(multi({ ...blend, planarAndDc: true }, rings).predict('planar')).toEqual(flat(96));
});

test.each([
  ['repeat', [70, 70]],
  ['extrapolate', [80, 90]],
  ['picture', [200, 201]],
])("a line's range ends where the nearest one's does; past it, %s gives %j", (extend, generated) => {
  const along = (i) => (i < 8 ? 10 * i : 192 + i);
  const { line, predict } = multi({ combine: 'select', extend }, (x, y) => (y < 0 ? along(x) : along(y)));
  const range = [0, 10, 20, 30, 40, 50, 60, 70];
  expect(line(2)).toMatchObject({ above: [...range, ...generated], left: [...range, ...generated] });
  expect(predict(UP_RIGHT, { choice: 'line-2' })[3]).toEqual([60, 70, ...generated]);
});

test('an extrapolated line keeps to the range of samples', () => {
  const { line } = multi({ extend: 'extrapolate' }, (x, y) => (y < 0 ? 36 * x : 252 - 36 * y));
  expect([line(2).above.slice(7), line(2).left.slice(7)]).toEqual([
    [252, 255, 255],
    [0, 0, 0],
  ]);
});

test("'picture' reads its own row and column, and repeats where they are not coded yet", () => {
  expect(multi({ extend: 'picture' }, (x, y) => 100 + 10 * x + y).line(2)).toMatchObject({
    above: grid(10, 1, (x) => 97 + 10 * x)[0],
    left: grid(10, 1, (y) => 70 + y)[0],
  });
  const codec = { referenceLines: { use: 'multi', extend: 'picture' } };
  const { line } = scene({ codec, block: [4, 4, 4, 4], samples: (x) => 10 * x });
  expect(line(2).above).toEqual([40, 50, 60, ...Array(7).fill(70)]);
});

test('a direction that smooths the nearest line reads a farther one as it is', () => {
  const { predict } = multi({ combine: 'select' }, (x) => (x & 1 ? 200 : 100), [8, 8]);
  expect(predict(UP_RIGHT, { choice: 'line-0' })[0].slice(0, 4)).toEqual([150, 150, 150, 150]);
  expect(predict(UP_RIGHT, { choice: 'line-1' })[0].slice(0, 4)).toEqual([100, 200, 100, 200]);
});

import { describe, expect, test } from 'vitest';
import { Contexts } from '../../../core/codec/entropy/contexts.js';
import { ModeSet } from '../../../core/codec/modes.js';
import { Partitions } from '../../../core/codec/partitions.js';
import { LumaModeSyntax } from '../../../core/codec/syntax/luma-mode.js';
import { BitCounter } from '../../../core/encoder/bit-counter.js';
import { codecFor, grid, scene } from '../../support/scene.js';
import { angular, around, twoSides } from './around.js';

const ramp = (x) => 32 * (x + 1);

test('copies a neighbour where the ray hits a whole position', () => {
  expect(around({}, (x) => 10 * x).predict([32, -32])).toEqual(grid(4, 4, (x, y) => 10 * (x + y + 1)));
  expect(around({}, (x, y) => 100 + 10 * x - 3 * y).predict([-32, -32])).toEqual(
    grid(4, 4, (x, y) => (x >= y ? 103 + 10 * (x - y - 1) : 90 - 3 * (y - x - 1))),
  );
});

test('takes the weighted mean of two between them', () => {
  expect(around({}, ramp).predict([13, -32])).toEqual(grid(4, 4, (x, y) => ramp(x) + 13 * (y + 1)));
  expect(around({}, (_x, y) => ramp(y)).predict([-32, 5])).toEqual(grid(4, 4, (x, y) => ramp(y) + 5 * (x + 1)));
});

test('edge filters add half the change down the side, unless switched off', () => {
  expect(around({}, twoSides).predict([0, -32])).toEqual(grid(4, 4, (x) => (x === 0 ? 40 : 20)));
  expect(around(angular({ edgeFilters: false }), twoSides).predict([0, -32])).toEqual(grid(4, 4, () => 20));
});

test('smoothing spreads a spike as [1 2 1], unless switched off', () => {
  const firstRow = (codec) => around(codec, (x) => (x === 3 ? 80 : 0), [32, 64, 8, 8]).predict([32, -32])[0];
  expect(firstRow({})).toEqual([0, 20, 40, 20, 0, 0, 0, 0]);
  expect(firstRow(angular({ smoothing: false }))).toEqual([0, 0, 80, 0, 0, 0, 0, 0]);
});

test('four taps are (−4, 36, 36, −4) half-way', () => {
  const spike = around(angular({ directions: 65, interpolation: 'four-tap' }), (x) => (x === 2 ? 164 : 100));
  expect(spike.predict([16, -32])[0]).toEqual([96, 136, 136, 96]);
});

test('where a line would be smoothed, four taps are (16 − p/2, 32 − p/2, 16 + p/2, p/2) at phase p', () => {
  const codec = angular({ directions: 65, interpolation: 'four-tap' });
  const spike = around(codec, (x) => (x === 2 ? 164 : 100), [32, 64, 16, 16]);
  expect(spike.predict([8, -32])[0].slice(0, 5)).toEqual([104, 120, 128, 112, 100]);
});

test('with four taps, a straight direction keeps its edge filter', () => {
  const codec = angular({ interpolation: 'four-tap' });
  expect(around(codec, twoSides).predict([0, -32])).toEqual(grid(4, 4, (x) => (x === 0 ? 40 : 20)));
});

test('chroma is interpolated linearly, even with four taps', () => {
  const codec = angular({ directions: 65, interpolation: 'four-tap' });
  const { predict } = scene({ codec, block: [32, 64, 8, 8], samples: (x) => (x === 18 ? 164 : 100) });
  expect(predict([16, -32], { plane: 1 })[0]).toEqual([100, 132, 132, 100]);
});

test("wide angles span a rectangle's diagonal", () => {
  const codec = angular({ directions: 65, wideAngles: true });
  const { fan } = codecFor(codec).resolve(ModeSet).table(8, 4, 'luma');
  expect([fan.length, fan[0].info.name, fan.at(-1).info.name]).toEqual([65, '8 (-32, 16)', '72 (64, -32)']);
  expect(around(codec, (x) => 10 * x, [32, 64, 8, 4]).predict([64, -32])).toEqual(
    grid(8, 4, (x, y) => 10 * (x + 2 * y + 2)),
  );
});

test.each([
  ['h266', 86],
  [true, 85],
])('wideAngles %j has the slope %i, and otherwise those of H.266', (wideAngles, slope) => {
  const codec = angular({ directions: 65, wideAngles, smoothing: false });
  const { modeOf, predict } = around(codec, (x) => 16 * x, [32, 64, 16, 4]);
  const wide = Array.from({ length: 300 }, (_, i) => 33 + i);
  const expected = [35, 39, 45, 51, 57, 64, 73, slope, 102, 128, 171, 256];
  expect(wide.filter((dx) => modeOf([dx, -32]))).toEqual(expected);
  expect(wide.filter((dy) => modeOf([-32, dy]))).toEqual(expected);
  expect(predict([slope, -32])[1][0]).toBe(slope);
});

test("H.266's wide angles need its 65 directions", () => {
  expect(() => codecFor(angular({ wideAngles: 'h266' }))).toThrow('needs 65 directions');
});

describe('with fewer modes by size', () => {
  const codec = angular({ modesBySize: { 4: 5, 8: 9 } });
  const numbers = (modes) => modes.map(({ info }) => Number.parseInt(info.name, 10) || info.name);

  test("keeps evenly spread ones, and maps a neighbour's mode to the nearest", () => {
    const modes = codecFor(codec).resolve(ModeSet);
    expect(numbers(modes.table(4, 4, 'luma').fan)).toEqual([2, 10, 18, 26, 34]);
    const table = modes.table(8, 8, 'luma');
    expect(numbers(table.fan)).toEqual([2, 6, 10, 14, 18, 22, 26, 30, 34]);
    const full = modes.table(16, 16, 'luma').fan;
    expect(numbers([3, 11, 25, 29].map((number) => table.standIns[full[number - 2].id]))).toEqual([2, 10, 26, 30]);
  });

  test("goes by a rectangle's longer side, and refuses more directions than there are", () => {
    expect(codecFor(codec).resolve(ModeSet).table(4, 8, 'luma').fan).toHaveLength(9);
    expect(() => codecFor(angular({ modesBySize: { 8: 34 } }))).toThrow('34 of only 33 directions');
  });

  test.each([
    [codec, 4, 2],
    [codec, 8, 3],
    [codec, 16, 5],
    [angular({ directions: 65 }), 4, 6],
  ])('spends fewer bits on the remainder: case %#', (config, size, bits) => {
    const { container, node, modeOf } = scene({ codec: config, block: [0, 0, size, size], samples: () => 0 });
    const counter = new BitCounter(container.resolve(Contexts), false);
    container
      .resolve(LumaModeSyntax)
      .open(node)
      .codeListed(counter, modeOf([32, -32]), false);
    expect(counter.take()).toBe(bits);
  });
});

test('six likely modes are planar, the neighbours, DC and the directions beside them', () => {
  const { container, node, modeOf } = scene({
    codec: angular({ likelyModes: 6 }),
    block: [4, 0, 4, 4],
    samples: () => 0,
  });
  const syntax = container.resolve(LumaModeSyntax);
  const [left] = node.siblings;
  left.transformRoot = container.resolve(Partitions).transformRoot(left, true, 'unit');
  syntax.open(left.transformRoot).settle(new BitCounter(container.resolve(Contexts), false), modeOf([13, -32]), 0);
  const { likely } = syntax.open(node);
  expect(likely.modes.map(({ info }) => info.name.split(' ')[0])).toEqual(['planar', '30', 'dc', '29', '31', '28']);
});

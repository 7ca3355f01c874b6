import { describe, expect, test } from 'vitest';
import { Contexts } from '../../core/codec/entropy/contexts.js';
import { ModeSet } from '../../core/codec/modes.js';
import { LumaModeSyntax } from '../../core/codec/syntax/luma-mode.js';
import { BitCounter } from '../../core/encoder/bit-counter.js';
import { exactDivision, tableDivision } from '../../plugins/predictors/edge-slope/slope.js';
import { formatOf } from '../support/codec.js';
import { codecFor, grid, scene } from '../support/scene.js';

const HEVC = ['planar', 'dc', 'angular'];
const angular = (options) => ({ predictors: ['planar', 'dc', { use: 'angular', ...options }] });
/** All neighbours of this block are available. */
const BLOCK = [32, 64, 4, 4];

/** Samples given by the block's own coordinates. */
function around(codec, sampleAt, block = BLOCK) {
  return scene({ codec, block, samples: (x, y) => Math.min(Math.max(sampleAt(x - block[0], y - block[1]), 0), 255) });
}

/** 100 on the left, 60 at the corner, 20 above. */
const twoSides = (x, y) => (x < 0 && y < 0 ? 60 : x < 0 ? 100 : 20);

test('planar ramps between the two sides', () => {
  // ((3 − x)·100 + (x + 1)·20 + (3 − y)·20 + (y + 1)·100 + 4) >> 3
  expect(around({}, twoSides).predict('planar')).toEqual(grid(4, 4, (x, y) => 60 + 10 * (y - x)));
});

test('dc is the mean, blended into the first row and column; a rectangle takes its longer side', () => {
  expect(around({}, twoSides).predict('dc')).toEqual(
    grid(4, 4, (x, y) => (x === 0 && y > 0 ? 70 : y === 0 && x > 0 ? 50 : 60)),
  );
  const plain = { predictors: [{ use: 'dc', edgeFilters: false }] };
  expect(around(plain, twoSides, [32, 64, 8, 4]).predict('dc')).toEqual(grid(8, 4, () => 20));
});

describe('angular', () => {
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

    test.each([
      [codec, 4, 2],
      [codec, 8, 3],
      [codec, 16, 5],
      [angular({ directions: 65 }), 4, 6],
    ])('spends fewer bits on the remainder: case %#', (config, size, bits) => {
      const { container, node, modeOf } = scene({ codec: config, block: [0, 0, size, size], samples: () => 0 });
      const syntax = container.resolve(LumaModeSyntax);
      const counter = new BitCounter(container.resolve(Contexts).states, false);
      syntax.prepare(node);
      syntax.codeListed(counter, modeOf([32, -32]), false);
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
    syntax.prepare(node.siblings[0]);
    syntax.settle(modeOf([13, -32]), 0);
    syntax.prepare(node);
    expect(syntax.likely.map(({ info }) => info.name.split(' ')[0])).toEqual(['planar', '30', 'dc', '29', '31', '28']);
  });
});

describe('edge-slope', () => {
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
});

describe('pdpc', () => {
  const codec = { predictors: [...HEVC, 'pdpc'] };
  const WEIGHTS = [32, 8, 2, 0];

  test("draws DC towards both sides, in place of DC's own filter", () => {
    expect(around(codec, twoSides).predict('dc')).toEqual(
      grid(4, 4, (x, y) => 60 + Math.round((40 * WEIGHTS[x] - 40 * WEIGHTS[y]) / 64)),
    );
  });

  test("gives a straight direction the other side's change from the corner", () => {
    expect(around(codec, twoSides).predict([0, -32])).toEqual(
      grid(4, 4, (x) => 20 + Math.round((40 * WEIGHTS[x]) / 64)),
    );
  });

  test('follows a rising direction back to the other side, and leaves a falling one alone', () => {
    expect(around(codec, twoSides).predict([32, -32])).toEqual(
      grid(4, 4, (x) => 20 + Math.round((80 * WEIGHTS[x]) / 64)),
    );
    expect(around(codec, twoSides).predict([-13, -32])).toEqual(around({}, twoSides).predict([-13, -32]));
  });

  test('keeps its hold on DC when edge-slope stands between', () => {
    const stacked = { predictors: [...HEVC, { use: 'edge-slope', signalling: 'replace-dc', threshold: 2040 }, 'pdpc'] };
    expect(around(stacked, twoSides).predict('dc')).toEqual(around(codec, twoSides).predict('dc'));
  });
});

describe('cross-component', () => {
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

  test('gives mid-grey without a border', () => {
    expect(scene({ codec, block: [0, 0, 8, 8], samples: luma }).predict('both sides', { plane: 1 })).toEqual(
      grid(4, 4, () => 128),
    );
  });
});

describe('template', () => {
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

  test('is not offered without a border', () => {
    expect(scene({ codec: codec(), block: [0, 0, 8, 8], samples: () => 9 }).applies('derived')).toBe(false);
  });
});

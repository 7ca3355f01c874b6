import { describe, expect, test } from 'vitest';
import { Contexts } from '../../core/codec/entropy/contexts.js';
import { ModeSet } from '../../core/codec/modes.js';
import { Partitions } from '../../core/codec/partitions.js';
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

test('planar smooths the line of an 8×8 block, unless switched off', () => {
  const firstRow = (smoothing) =>
    around({ predictors: [{ use: 'planar', smoothing }] }, (x) => (x === 3 ? 64 : 0), [32, 64, 8, 8]).predict(
      'planar',
    )[0];
  // The first row is 7/16 of the line above it.
  expect(firstRow(true)).toEqual([0, 0, 7, 14, 7, 0, 0, 0]);
  expect(firstRow(false)).toEqual([0, 0, 0, 28, 0, 0, 0, 0]);
});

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

  test('the default table gives a slanted edge its slope', () => {
    // Eight windows of (56, 24) sum to (448, 192), which three shifts fit into the table; table[56] is 73.
    const plane = (x, y) => 100 + 7 * x + 3 * y;
    const { direction, predict } = around(codec(), plane);
    expect(direction('edge')).toEqual({ dx: 24 * 73, dy: -4096 });
    expect(predict('edge')).toEqual(grid(4, 4, plane));
    expect(around(codec({ division: 'exact' }), plane).direction('edge').dx).toBe(1755);
    // 4096 ÷ 6 is 682.7.
    expect([tableDivision(12, 64)(1, 6), exactDivision(12)(1, 6), tableDivision(12, 64)(1, 64)]).toEqual([
      683, 683, 64,
    ]);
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
      scene({ codec: codec({ threshold }), block: BLOCK, format, samples: (x) => (x >= 34 ? 440 : 400) }).applies(
        'edge',
      );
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
    for (const value of [0, 255])
      expect(around(codec, corner(value)).predict([0, -32])).toEqual(grid(4, 4, () => value));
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
});

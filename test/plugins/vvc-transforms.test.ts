import { describe, expect, test } from 'vitest';
import { Heap } from '../../core/kernels/heap.js';
import { SimdKernels } from '../../core/kernels/kernels.js';
import { angularModes } from '../../plugins/predictors/angular/directions.js';
import dct2 from '../../plugins/transforms/dct2.js';
import jointChroma from '../../plugins/transforms/joint-chroma/index.js';
import lfnst from '../../plugins/transforms/lfnst/index.js';
import { modeNumber, setOf, widened } from '../../plugins/transforms/lfnst/modes.js';
import { stageOf } from '../../plugins/transforms/lfnst/stage.js';
import mts from '../../plugins/transforms/mts.js';
import { decodeAll, encodeAll, formatOf } from '../support/codec.js';

const kernels = new SimdKernels(new Heap(), 8);

function create(plugin, options = {}) {
  const context = { kernels, qp: 30, format: { chroma: '420' }, syntax: { flag() {}, unary() {} } };
  return plugin.create({ ...context, options: plugin.options.parse(options), resolve: () => [30, 31, 32, 33] });
}

function blockOf(width, height, { isStrip = false, hasLuma = true, ...rest } = {}) {
  const node = { width, height, isStrip, hasLuma };
  const plain = { plane: 0, count: 2, mode: {}, transform: {}, reaches: () => false };
  return { width, height, node, region: isStrip ? { ...node } : node, ...plain, ...rest };
}

function expectNear(matrix, rows, size, entry) {
  const errors = matrix.flatMap((row, k) =>
    row.map((value, n) => Math.abs(value - 64 * Math.sqrt(size) * entry(k, n))),
  );
  expect([matrix.length, errors.length]).toEqual([rows, rows * size]);
  expect(Math.max(...errors)).toBeLessThan(1.6);
}

test.each([2, 4, 8, 16, 32, 64])('the DCT-II of %i is that of its formula, with at most 32 frequencies', (size) => {
  const entry = (k, n) => Math.sqrt((k === 0 ? 1 : 2) / size) * Math.cos((Math.PI * k * (2 * n + 1)) / (2 * size));
  expectNear(create(dct2).implies().across.matrix(size), Math.min(size, 32), size, entry);
});

describe('mts', () => {
  test.each([4, 8, 16, 32])('its matrices of %i are those of their formulas, with at most 16 frequencies', (size) => {
    const { across, down } = create(mts).offers(blockOf(size, size))[1];
    const [scale, step] = [2 / Math.sqrt(2 * size + 1), Math.PI / (2 * size + 1)];
    const rows = Math.min(size, 16);
    expectNear(down.matrix(size), rows, size, (k, n) => scale * Math.sin(step * (2 * k + 1) * (n + 1)));
    expectNear(across.matrix(size), rows, size, (k, n) => scale * Math.cos(step * (2 * k + 1) * (n + 0.5)));
  });

  test.each([
    ['levels past the first', blockOf(32, 4), true],
    ['the first level alone', blockOf(8, 8, { count: 1 }), false],
    ['a level among the dropped frequencies', blockOf(32, 32, { count: 200, reaches: (side) => side <= 16 }), false],
    ['a side of 64', blockOf(64, 8), false],
    ['a strip', blockOf(8, 4, { isStrip: true }), false],
    ['chroma', blockOf(8, 8, { plane: 1 }), false],
  ])('whether it is signalled after %s', (_name, block, expected) =>
    expect(create(mts).admits([block])).toBe(expected),
  );

  test.each([
    [{}, blockOf(8, 8), false],
    [{}, blockOf(8, 2, { isStrip: true }), true],
    [{ strips: false }, blockOf(8, 2, { isStrip: true }), false],
    [{ selection: 'implicit' }, blockOf(32, 8), true],
    [{ selection: 'implicit' }, blockOf(8, 8, { mode: { plugin: 'mip' } }), false],
    [{ selection: 'implicit' }, blockOf(8, 8, { plane: 2 }), false],
  ])('the implied DST-VII with %j, case %#', (options, block, expected) =>
    expect(create(mts, options).implies(block) !== undefined).toBe(expected),
  );
});

describe('lfnst', () => {
  test.each([4, 16])('the rows of each matrix for a side of %i are orthonormal', (side) => {
    for (let kernel = 0; kernel < 8; kernel++) {
      const { matrix } = stageOf({ width: side, height: 16, scan: 'diagonal' }, kernel, false);
      const product = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0) / 128 ** 2;
      const errors = matrix.flatMap((a) => matrix.map((b) => Math.abs(product(a, b) - (a === b ? 1 : 0))));
      expect(Math.max(...errors)).toBeLessThan(0.02);
    }
  });

  test.each([
    ['diagonal', [0, 4, 1, 8, 5, 2, 12, 9]],
    ['horizontal', [0, 1, 2, 3, 4, 5, 6, 7]],
    ['vertical', [0, 4, 8, 12, 1, 5, 9, 13]],
  ])('its coefficients come first in a %s scan', (scan, places) =>
    expect(stageOf({ width: 4, height: 4, scan }, 0, false).secondary).toEqual(places),
  );

  test("any direction gets the number of H.266's nearest, and that its set", () => {
    const numbers = angularModes(65, false).map(({ direction }) => modeNumber(direction));
    expect(numbers).toEqual(numbers.map((_, i) => i + 2));
    expect([undefined, { dx: 0, dy: -1 }, { dx: 90, dy: -32 }, { dx: -99, dy: 1 }].map(modeNumber)).toEqual([
      0, 50, 66, 18,
    ]);
    expect([0, 2, 12, 13, 23, 24, 44, 45, 55, 56].map(setOf)).toEqual([0, 1, 1, 2, 2, 3, 3, 2, 2, 1]);
    expect([widened(7, 8, 4), widened(8, 8, 4), widened(53, 4, 64), widened(52, 4, 64)]).toEqual([66, 8, 2, 52]);
  });

  test.each([
    ['8 levels in 8×8', [blockOf(8, 8, { count: 8 })], true],
    ['9 levels in 8×8', [blockOf(8, 8, { count: 9 })], false],
    ['16 levels in 8×4', [blockOf(8, 4, { count: 16 })], true],
    ['the first level alone', [blockOf(8, 8, { count: 1 })], false],
    ['the first level of a strip', [blockOf(8, 4, { count: 1, isStrip: true })], true],
    ['too many levels in chroma', [blockOf(16, 16), blockOf(8, 8, { plane: 1, count: 9 })], false],
    ['many levels in thin chroma', [blockOf(32, 4), blockOf(16, 2, { plane: 1, count: 30 })], true],
    ['chroma that skips', [blockOf(8, 8), blockOf(4, 4, { plane: 1, transform: { skips: true } })], false],
  ])('whether it is signalled after %s', (_name, blocks, expected) =>
    expect(create(lfnst).admits(blocks)).toBe(expected),
  );
});

test.each([-1, 1])('joint chroma with sign %i gives back residuals that are in proportion', (sign) => {
  const [cb, cr] = [kernels.createValues(16), kernels.createValues(16)];
  const pairs = [
    [40, 20 * sign],
    [40, 40 * sign],
    [20 * sign, 40],
  ];
  const { jointMaps } = create(jointChroma, { sign });
  expect(jointMaps.map(({ qp }) => qp)).toEqual([undefined, 33, undefined]);
  for (const [i, map] of jointMaps.entries()) {
    cb.values.fill(pairs[i][0]);
    cr.values.fill(pairs[i][1]);
    map.forward(blockOf(4, 4), cb, cr);
    expect([cb.values[15], cr.values[15]]).toEqual(map.carrier === 1 ? [40, 0] : [0, 40]);
    map.inverse(blockOf(4, 4), cb, cr);
    expect([cb.values[15], cr.values[15]]).toEqual(pairs[i]);
  }
});

test.each(['mts', 'lfnst', 'joint-chroma'])('%s is chosen on hevc, and decodes', async (name) => {
  const { stream, reconstructions } = encodeAll({ transforms: ['dct', 'transform-skip', name] }, formatOf(72, 40), 32);
  const [{ picture, usage }] = await decodeAll(stream, { trace: 'usage' });
  expect(picture).toEqual(reconstructions[0]);
  expect(JSON.stringify(usage)).toContain(`"${name}`);
});

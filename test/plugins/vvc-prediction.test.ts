import { describe, expect, test } from 'vitest';
import { ModeSet } from '../../core/codec/modes.js';
import { TOOLS } from '../../core/codec/setup.js';
import { LinearModel } from '../../plugins/predictors/cclm/model.js';
import { decodeAll, encodeAll, formatOf, rawBytes } from '../support/codec.js';
import { codecFor, grid, scene } from '../support/scene.js';

const TOOLS_OF_H266 = { predictors: ['vvc-intra', 'mip', 'cclm'], modeCoding: 'six-likely', referenceLines: 'mrl' };
const noise = (x, y) => (Math.imul(x + 131 * y, 0x9e3779b1) >>> 11) & 255;

describe('vvc-intra', () => {
  const predict = (mode, [width, height], options = {}) =>
    scene({
      codec: { predictors: [{ use: 'vvc-intra', ...options }] },
      block: [64, 64, width, height],
      samples: noise,
    }).predict(mode);
  const above = (x) => noise(64 + x, 63);
  const left = (y) => noise(63, 64 + y);

  test('a wide block turns mode 7 into the wide angle of two samples a row', () => {
    expect(predict([-32, 18], [8, 4], { pdpc: false })).toEqual(grid(8, 4, (x, y) => above(x + 2 * y + 2)));
    expect(predict([-32, 18], [8, 4], { pdpc: false, wideAngles: false })[0][0]).not.toBe(above(2));
  });

  test('a diagonal reads the smoothed line in blocks of over 32 samples', () => {
    const smooth = (x) => (x === 15 ? above(x) : (above(x - 1) + 2 * above(x) + above(x + 1) + 2) >> 2);
    expect(predict([32, -32], [8, 8], { pdpc: false })).toEqual(grid(8, 8, (x, y) => smooth(x + y + 1)));
    expect(predict([32, -32], [4, 4], { pdpc: false })).toEqual(grid(4, 4, (x, y) => above(x + y + 1)));
  });

  test('the taps are sharp in a small block and soft in a large one', () => {
    const filtered = (taps) => taps.reduce((sum, tap, i) => sum + tap * above(i), 32) >> 6;
    expect(predict([16, -32], [8, 8], { pdpc: false })[0][1]).toBe(filtered([-4, 36, 36, -4]));
    expect(predict([16, -32], [16, 16], { pdpc: false })[0][1]).toBe(filtered([8, 24, 24, 8]));
  });

  test('PDPC adds the change down the left column to the vertical mode', () => {
    const corrected = (x, y) => above(x) + (([32, 8, 2, 0][x] * (left(y) - left(-1)) + 32) >> 6);
    expect(predict([0, -32], [4, 4])).toEqual(grid(4, 4, (x, y) => Math.min(Math.max(corrected(x, y), 0), 255)));
  });

  test('angular is refused after it, with the reason', () => {
    expect(() => codecFor({ predictors: ['vvc-intra', 'angular'] })).toThrow(/has these directions already/);
  });

  test('modesBySize keeps every other direction, and all for chroma', () => {
    const modes = codecFor({ predictors: [{ use: 'vvc-intra', modesBySize: { 4: 33 } }] }).resolve(ModeSet);
    const numbers = (size, channel) => modes.table(size, size, channel).fan.map(({ index }) => index);
    expect(numbers(4, 'luma')).toEqual(Array.from({ length: 33 }, (_, i) => 2 + 2 * i));
    expect([numbers(8, 'luma').length, numbers(4, 'chroma').length]).toEqual([65, 65]);
  });
});

describe('mip', () => {
  const predict = (mode, size, samples) =>
    scene({ codec: TOOLS_OF_H266, block: [64, 64, size, size], samples }).predict(mode);

  test('weighs the means of the border by the matrix of the standard', () => {
    // The inputs are 128 − 100, 0, 64 and 64, and the first weights are 0, −2, 58 and −4.
    expect(predict('matrix 0', 4, (x) => (x < 64 ? 164 : 100))[0][0]).toBe(154);
  });

  test.each([4, 8])('a transposed mode mirrors the square of a mirrored border, at size %i', (size) => {
    const plain = predict('matrix 3', size, noise);
    const mirrored = predict('matrix 3 transposed', size, (x, y) => noise(y, x));
    const cell = size / 4;
    const square = (rows) => (x, y) => rows[cell * (y + 1) - 1][cell * (x + 1) - 1];
    expect(grid(4, 4, square(mirrored))).toEqual(grid(4, 4, (x, y) => square(plain)(y, x)));
  });
});

describe('cclm', () => {
  test.each([
    [false, 1],
    [true, 0],
  ])('finds chroma that is linear in luma; verticalCollocated %s', (verticalCollocated, halfRow) => {
    const luma = (x, y) => Math.min(Math.max(2 * (y - 40) + (x >> 6) * 16, 0), 255);
    const samples = (x, y, plane) => (plane === 0 ? luma(x, y) : 20 + luma(2 * x, 2 * y) + halfRow);
    const codec = { predictors: ['vvc-intra', { use: 'cclm', verticalCollocated }] };
    const at = scene({ codec, block: [16, 48, 16, 16], samples });
    expect(at.predict('left', { plane: 1 })).toEqual(grid(8, 8, (x, y) => samples(8 + x, 24 + y, 1)));
  });

  test.each([
    ['no pair gives mid-grey', [], [0, 0, 128]],
    ['equal luma gives flat chroma', [9, 40, 9, 60], [0, 0, 60]],
    ['the two darker pairs are joined to the two lighter', [70, 10, 0, 90, 58, 14, 0, 62], [-4, 2, 76]],
    ['a steep line is capped', [10, 0, 11, 200], [15, 1, -75]],
  ])('%s', (_name, pairs, expected) => {
    const model = new LinearModel();
    for (let i = 0; i < pairs.length; i += 2) model.add(pairs[i], pairs[i + 1]);
    model.fit(128);
    expect([model.slope, model.shift, model.offset]).toEqual(expected);
  });
});

test("six-likely lists the modes of H.266's formulas for every pair of neighbours", () => {
  const container = codecFor(TOOLS_OF_H266);
  const { modeCoding } = container.resolve(TOOLS);
  const table = container.resolve(ModeSet).table(8, 8, 'luma');
  const step = (mode, by) => 2 + ((mode + 62 + by) % 64);
  const standard = (a, b) => {
    const [low, high] = [Math.min(a, b), Math.max(a, b)];
    if (high < 2) return [1, 50, 18, 46, 54];
    if (a === b || low < 2) return [high, ...[-1, 1, -2, 2].map((by) => step(high, by))];
    if (high - low === 1) return [a, b, step(low, -1), step(high, 1), step(low, -2)];
    if (high - low >= 62) return [a, b, step(low, 1), step(high, -1), step(low, 2)];
    if (high - low === 2) return [a, b, step(low, 1), step(low, -1), step(high, 1)];
    return [a, b, step(low, -1), step(low, 1), step(high, -1)];
  };
  const listed = (a, b) => {
    const numbers = [];
    modeCoding.listLikely({ add: ({ index }) => numbers.push(index) }, table.listed[a], table.listed[b], table);
    return numbers.join();
  };
  expect(grid(67, 67, listed)).toEqual(grid(67, 67, (a, b) => [0, ...standard(a, b)].join()));
});

describe('mrl', () => {
  const at = (y) => scene({ codec: TOOLS_OF_H266, block: [16, y, 8, 8], samples: noise });

  test('predicts from the chosen line alone, without a correction', () => {
    expect(at(16).predict([0, -32], { choice: 'line-2' })).toEqual(grid(8, 8, (x) => noise(16 + x, 13)));
  });

  test('offers farther lines to likely modes but planar, below the top of a coding tree unit', () => {
    const { referenceLines } = at(16).container.resolve(TOOLS);
    const count = (y, role, isLikely) => referenceLines.offers({ y }, { role }, isLikely).length;
    expect([count(16, 'dc', true), count(16, 'planar', true), count(16, 'dc', false), count(64, 'dc', true)]).toEqual([
      3, 1, 1, 1,
    ]);
  });
});

test.each(['420', '444'])(
  "H.266's prediction tools are all used on the HEVC base, and decode in %s",
  async (chroma) => {
    const { stream, reconstructions } = encodeAll(TOOLS_OF_H266, formatOf(72, 72, { chroma }), 27);
    const [{ picture, blocks }] = await decodeAll(stream, { trace: 'blocks' });
    expect(rawBytes([picture], 8).equals(rawBytes(reconstructions, 8))).toBe(true);
    const used = blocks.flatMap(({ tools }) => tools);
    expect(used).toEqual(expect.arrayContaining(['vvc-intra', 'mip', 'cclm', 'mrl:line-1', 'mrl:line-2']));
  },
);

test.each([
  [{ predictors: ['vvc-intra', 'edge-slope', 'template', 'cross-component'], referenceLines: 'multi' }, 'edge-slope'],
  [
    { predictors: ['vvc-intra', { use: 'edge-slope', signalling: 'replace-dc' }, 'cclm'], padder: 'reverse' },
    'reverse',
  ],
])('the founding tools decode beside strips and thin chroma, case %#', async (tools, used) => {
  const partitioner = { use: 'qtmt', luma: { maxDepth: 1 }, chroma: { maxDepth: 2 } };
  const codec = { ...tools, partitioner, residual: 'vvc-levels', transforms: ['dct2'] };
  const { stream, reconstructions } = encodeAll(codec, formatOf(72, 72), 27);
  const [{ picture, blocks }] = await decodeAll(stream, { trace: 'blocks' });
  expect(rawBytes([picture], 8).equals(rawBytes(reconstructions, 8))).toBe(true);
  expect(blocks.flatMap(({ tools }) => tools)).toEqual(expect.arrayContaining([used, 'qtmt:strips-horizontal']));
});

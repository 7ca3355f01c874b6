// The tools past VTM that are not prediction: levels by context mixing, predicted signs, and two loop filters.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cropPicture } from '../../core/codec/stream/crop.js';
import { openSource } from '../../core/picture/source.js';
import { bilateral } from '../../plugins/loop-filters/guided-chroma/bilateral.js';
import { correctionsOf } from '../../plugins/loop-filters/guided-chroma/corrections.js';
import { boxSums } from '../../plugins/loop-filters/guided-chroma/grid.js';
import { Lines } from '../../plugins/loop-filters/guided-chroma/lines.js';
import { SlidingTransform } from '../../plugins/loop-filters/shrinkage/sliding.js';
import { Border, PROBE } from '../../plugins/residuals/mixed/border.js';
import { LAST } from '../../plugins/residuals/mixed/last.js';
import { GROUP, MAGNITUDE } from '../../plugins/residuals/mixed/magnitudes.js';
import { Mixer } from '../../plugins/residuals/mixed/mixer.js';
import { SIGN } from '../../plugins/residuals/mixed/signs.js';
import { INDEX, TREE } from '../../plugins/residuals/mixed/tree/bins.js';
import { Edge } from '../../plugins/residuals/mixed/tree/edges.js';
import { WEIGHTS } from '../../plugins/residuals/mixed/weights.js';
import { fitWeights } from '../../plugins/shared/corrections.js';
import { stepOf } from '../../plugins/shared/quantiser-step.js';
import { decodeAll, encodeAll, formatOf, patchwork, rawBytes } from '../support/codec.js';
import { longTest } from '../support/long.js';
import { seeded } from '../support/random.js';

const gridOf = (width, height, valueAt) =>
  Float64Array.from({ length: width * height }, (_, i) => valueAt(i % width, Math.floor(i / width)));

/** Codes pictures, and requires the decoder to give the encoder's samples. */
async function roundTrip(codec, format, qp, pictures = [patchwork(format)]) {
  const { stream, bits, reconstructions } = encodeAll(codec, format, qp, pictures);
  const decoded = await decodeAll(stream, { trace: 'usage' });
  const samples = rawBytes(reconstructions, format.bitDepth);
  const found = decoded.map(({ picture }) => picture);
  expect(rawBytes(found, format.bitDepth).equals(samples)).toBe(true);
  return { bits, samples, planes: found[0].planes, breakdown: decoded[0].breakdown };
}

async function photographOf(format) {
  const file = await openSource(join(import.meta.dirname, '../../experiments/pictures/chelsea.png'));
  const photograph = cropPicture(await file.read(0), format, 144, 96);
  await file.close();
  return photograph;
}

describe('mixed', () => {
  test("a bin's log-odds are the sum of its weights, and each weight then moves by the rate times the error", () => {
    // Two contexts of two values. The weights 24 and 8 are in 32nds of a nat.
    const mixer = new Mixer({ contexts: [2, 2], bins: 1, rate: 512 }, btoa('\x00\x18\x08\x00'));
    const asked = [];
    const coder = { direct: (probability, value) => asked.push(probability) && value };
    mixer.select(0, 1);
    mixer.code(coder, 0, 0);
    mixer.code(coder, 0, 0);
    mixer.restart();
    mixer.code(coder, 0, 0);
    const squash = (nats) => 4096 / (1 + Math.exp(-nats));
    expect(asked[0]).toBe(Math.round(squash(1)));
    expect(Math.abs(asked[1] - squash(1 - (2 * squash(1)) / 4096 / 8))).toBeLessThan(8);
    expect(asked[2]).toBe(asked[0]);
  });

  test('the first context may learn at a rate of its own', () => {
    const mixer = new Mixer({ contexts: [1, 1], bins: 1, rate: 10, firstRate: 50 });
    mixer.code({ direct: (_, value) => value }, 0, 1);
    // The error is a half, and weights are in 2^−16 nats.
    expect([...mixer.weights]).toEqual([50, 10].map((rate) => (65536 * rate) / 4096 / 2));
  });

  test('the trained weights are as many as the models have', () => {
    const models = { last: LAST, group: GROUP, magnitude: MAGNITUDE, sign: SIGN, tree: TREE, index: INDEX };
    for (const [element, model] of Object.entries(models))
      expect(atob(WEIGHTS[element]).length, element).toBe(new Mixer(model).weights.length);
  });

  test("the evidence for a sign is 2 × trace · mismatch ÷ noise², and another level's trace weakens it", () => {
    // A 4×4 block is predicted as 100, below neighbours of 101. The noise is 1, and a flat level adds or takes 1.
    const block = { plane: 0, x: 0, y: 4, width: 4, height: 4 };
    const planes = [{ samples: new Uint16Array(32).fill(101), origin: 0, stride: 4 }];
    const predicted = { prediction: { samples: new Uint16Array(16).fill(100) }, isAvailable: (x) => x >= 0 };
    const natsWith = (count) => {
      const border = new Border();
      border.open({ ...block, planes }, predicted, 16);
      for (let level = 0; level < count; level++) border.trace(level, new Int16Array(16).fill(1), PROBE);
      border.design(count);
      border.weigh(0);
      expect(border.left).toBe(0);
      return border.above / 16;
    };
    // The mismatch has an energy of 4 where 4 + 4 × count is expected, so evidence is scaled by 2 ÷ (1 + that ratio).
    expect(natsWith(1)).toBeCloseTo(8 * (2 / (1 + 4 / 8)), 0);
    // A second flat level adds 4 to the noise's variance of 1 in that direction.
    expect(natsWith(2)).toBeCloseTo((8 / 5) * (2 / (1 + 4 / 12)), 0);
  });

  test('it gives the pictures of `eight-states`, in fewer bits, and in fewer still with predicted signs', async () => {
    const format = formatOf(64, 48);
    const photograph = await photographOf(format);
    const residuals = ['eight-states', { use: 'mixed', predictSigns: false }, 'mixed'];
    const [dependent, plain, predicted] = await Promise.all(
      residuals.map((residual) => roundTrip({ effort: 'fast', residual }, format, 22, [photograph])),
    );
    expect(plain.samples.equals(dependent.samples) && predicted.samples.equals(dependent.samples)).toBe(true);
    expect(predicted.bits).toBeLessThan(plain.bits);
    expect(plain.bits).toBeLessThan(dependent.bits);
  });

  test("on H.266's trees it also takes fewer bits for the splits, the modes and the flags", async () => {
    const format = formatOf(128, 96);
    const photograph = await photographOf(format);
    const codec = { base: 'vvc', effort: 'fast', predictors: ['vvc-intra', 'dimd', 'mip', 'cccm'], loopFilters: [] };
    const [plain, mixed] = await Promise.all(
      ['eight-states', 'mixed'].map((residual) => roundTrip({ ...codec, residual }, format, 27, [photograph])),
    );
    const treeBits = ({ breakdown }) =>
      ['splits', 'luma modes', 'luma flags', 'luma transforms'].reduce((sum, key) => sum + breakdown.elements[key], 0);
    expect(mixed.samples.equals(plain.samples)).toBe(true);
    expect(treeBits(mixed)).toBeLessThan(0.99 * treeBits(plain));
  });

  test('an edge is measured in 32nds of a step, and tells where it jumps', () => {
    // Two rows of eight. The nearer one jumps by two steps at its middle, and the farther one is flat.
    const samples = Uint16Array.of(10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 26, 26, 26, 26);
    const edge = new Edge();
    edge.measure({ samples }, 8, 8, 1, -8, 8 * 64);
    expect([edge.along, edge.across, edge.peak]).toEqual([64 / 8, (4 * 64) / 8, 1]);
    expect([...edge.roughness]).toEqual([Math.floor((2 * 64) / 6), 64, 64, 64]);
  });

  test.each([
    [
      'two trees, slices and grey',
      { base: 'vvc', effort: 'fast', partitioner: { use: 'qtmt', ctuSize: 32 }, ctusPerSlice: 2 },
      { chroma: '400' },
      37,
    ],
    [
      'two trees and slices',
      { base: 'vvc', effort: 'fast', partitioner: { use: 'qtmt', ctuSize: 32 }, ctusPerSlice: 2 },
      { height: 37 },
      37,
    ],
    [
      'bins of tools that it does not know',
      { base: 'vvc', effort: 'fast', predictors: ['vvc-intra', 'palette', 'block-copy'] },
      {},
      37,
    ],
    [
      'modes that are coded blind, and slices',
      { effort: 'fast', predictors: ['planar', 'dc', 'angular', 'edge-slope'], ctusPerSlice: 1 },
      {},
      30,
    ],
    ['the largest levels', { effort: 'fast' }, { chroma: '444', bitDepth: 10 }, 0],
  ])('it decodes with %s', async (_, codec, rest, qp) => {
    const format = formatOf(72, 16, rest);
    const flat = patchwork(format);
    for (const { samples } of flat.planes) samples.fill(30);
    await roundTrip({ ...codec, residual: 'mixed' }, format, qp, [patchwork(format), flat]);
  });

  test("signs go by the final prediction of a unit's last block, and not by the one that the search made last", async () => {
    const format = formatOf(145, 63);
    const codec = {
      effort: 'fast',
      partitioner: { use: 'uniform', size: 64 },
      referenceLines: 'mrl',
      modeCoding: { use: 'ranked', count: 2 },
      transforms: ['dct', 'transform-skip', 'joint-chroma'],
      residual: 'mixed',
      loopFilters: [],
    };
    await roundTrip(codec, format, 38, [patchwork(format, 372)]);
  });

  longTest('it decodes with strips, one tree, and skipped blocks that share its contexts', async () => {
    const transforms = ['dct2', { use: 'vvc-skip', regularLevels: true }, 'lfnst', 'mts', 'joint-chroma'];
    const codec = {
      base: 'vvc',
      residual: 'mixed',
      partitioner: { use: 'qtmt', separateChroma: false },
      transforms,
    };
    await roundTrip(codec, formatOf(48, 32), 24);
  });
});

test("the quantiser's step is one sample value at QP 4, and goes on halving below QP 0 at 10 bits", () => {
  expect([stepOf(4, 8), stepOf(4, 10), stepOf(-2, 10), stepOf(-8, 10)]).toEqual([64, 256, 128, 64]);
});

describe('guided-chroma', () => {
  test('a box sum repeats the edges', () => {
    const sums = boxSums(Float64Array.of(1, 2, 3, 10, 20, 30), { width: 3, height: 2 }, 1);
    expect([...sums]).toEqual([48, 72, 96, 84, 126, 168]);
  });

  test('the bilateral filter takes the mean of the neighbours on the same side of an edge in luma', () => {
    // The step is so large that only luma's edge tells samples apart.
    const [luma, cb] = [Float64Array.of(0, 0, 0, 4000, 4000), Float64Array.of(10, 13, 10, 20, 22)];
    const scene = { width: 5, height: 1, luma, chroma: [cb, new Float64Array(5)], step: 6400 };
    const [forCb, forCr] = bilateral(scene, { spacing: 1, lumaWidth: 10, chromaWidth: 10 });
    expect([...forCb].map((sixteenths) => sixteenths / 16)).toEqual([1, -2, 1, 1, -1]);
    expect([...forCr]).toEqual([0, 0, 0, 0, 0]);
  });

  test("the guided filter moves a stray sample towards its window's line", () => {
    // Chroma is half of luma, but for the middle sample. That lies 9 above, and so lifts the line by 1.
    const luma = gridOf(3, 3, (x) => 400 * x);
    const cb = gridOf(3, 3, (x, y) => 50 * x + (x === 1 && y === 1 ? 9 : 0));
    const lines = new Lines({ width: 3, height: 3, luma, chroma: [cb], step: 1 }, 1);
    const slopes = lines.slopes(0, 1);
    expect(slopes[4]).toBe(4096 / 8);
    expect(lines.correction(0, slopes)[4]).toBe(-8 * 16);
  });

  test('the encoder finds the weights that an error was made with', () => {
    const random = seeded(1);
    const [luma, cb] = [1020, 255].map((most) => gridOf(32, 32, () => random.int(0, most)));
    const [corrections] = correctionsOf({ width: 32, height: 32, luma, chroma: [cb, cb], step: 4000 });
    const errors = corrections[1].map((first, i) => Math.round((8 * first - 4 * corrections[5][i]) / 256));
    expect(fitWeights(corrections, errors, 10, Math.abs)).toEqual([0, 8, 0, 0, 0, -4, 0, 0]);
  });
});

describe('shrinkage', () => {
  const [width, height, stride] = [70, 67, 86];
  const random = seeded(2);
  const picture = gridOf(width, height, (x, y) => (x + y > 60 ? 900 : 100) + random.int(0, x));
  const within = (value, size) => Math.min(Math.max(value, 0), size - 1);
  const sampleAt = (x, y) => picture[within(y, height) * width + within(x, width)];
  const samples = Uint16Array.from(gridOf(stride, height + 16, (x, y) => sampleAt(x - 8, y - 8)));
  const plane = { samples, origin: 8 * stride + 8, stride, width, height };

  test('each sample gets the mean of what its sixteen blocks would add, across the seams of tiles too', () => {
    const step = 20;
    const places = gridOf(4, 4, (x, y) => 4 * y + x);
    const wave = (k, i) => Math.cos((Math.PI * k * (2 * i + 1)) / 8) * Math.sqrt(k ? 0.5 : 0.25);
    const basis = (band, place) => wave(band % 4, place % 4) * wave(band >> 2, place >> 2);
    const coefficient = (band, x, y) =>
      places.reduce((sum, place) => sum + basis(band, place) * sampleAt(x + (place % 4), y + (place >> 2)), 0);
    function added(band, x, y) {
      const around = gridOf(3, 3, (dx, dy) => Math.abs(coefficient(band, x + dx - 1, y + dy - 1)));
      const steps = around.reduce((sum, size) => sum + size, 3 * around[4]) / 12 / step;
      return -coefficient(band, x, y) * Math.max(1 - Math.floor(32 * steps) / 64, 0);
    }
    const curve = new Int32Array(65).map((_, size) => 16 * size - 1024);
    const [found] = new SlidingTransform(64 * step).run(plane, [curve]);
    // biome-ignore format: a table
    for (const [x, y] of [[0, 0], [30, 30], [63, 10], [64, 10], [20, 63], [20, 64], [64, 64], [69, 66]]) {
      let sum = 0;
      for (const place of places) {
        for (let band = 1; band < 16; band++) sum += basis(band, place) * added(band, x - (place % 4), y - (place >> 2));
      }
      // The standards' integer DCT is a little off the true one.
      expect(Math.abs(found[y * width + x] - sum), `at ${x}, ${y}`).toBeLessThan(1.5 + Math.abs(sum) / 50);
    }
  });
});

test.each([
  ['guided-chroma', [0, -1, -1]],
  ['shrinkage', [-1, 0, 0]],
  ['fixed-filters', [-1, 0, 0]],
])('%s lowers the error of its planes, and leaves the others alone', async (filter, signs) => {
  const format = formatOf(128, 96);
  const source = patchwork(format);
  const errorsWith = async (loopFilters) => {
    const { planes } = await roundTrip({ effort: 'fast', loopFilters }, format, 37, [source]);
    return planes.map(({ samples }, p) =>
      samples.reduce((sum, v, i) => sum + (v - source.planes[p].samples[i]) ** 2, 0),
    );
  };
  const [before, after] = [await errorsWith([]), await errorsWith([filter])];
  expect(after.map((error, plane) => Math.sign(error - before[plane]))).toEqual(signs);
});

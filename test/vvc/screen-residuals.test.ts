// BDPCM and palettes: their rules on one block, their kernels, and our streams with them through FFmpeg 8.
import { describe, expect, test } from 'vitest';
import { Contexts } from '../../core/codec/entropy/contexts.js';
import { StreamError } from '../../core/errors.js';
import { createPicture } from '../../core/picture/picture.js';
import { LAST_DATA } from '../../core/plugin/tokens.js';
import bdpcm from '../../plugins/predictors/bdpcm/index.js';
import * as twin from '../../plugins/predictors/bdpcm/plain.js';
import palette from '../../plugins/predictors/palette/index.js';
import { Order } from '../../plugins/transforms/vvc-skip/order.js';
import { decodeAll, encodeAll, formatOf } from '../support/codec.js';
import { Bench } from '../support/levels.js';
import { longTest } from '../support/long.js';
import { seeded } from '../support/random.js';
import { grid, scene } from '../support/scene.js';
import { expectDecodable, having, mapped, qtmt, STANDARD } from './codecs.js';

/** Strokes of a few colours on a plain ground, with specks of any colour. */
function lettering(format, seed = 1) {
  const random = seeded(seed);
  const picture = createPicture(format);
  const anyColour = () => [0, 1, 2].map(() => random.int(0, (1 << format.bitDepth) - 1));
  const inks = Array.from({ length: 5 }, anyColour);
  const paint = (colour, left, top, across, down) => {
    for (const [plane, { samples, width, height }] of picture.planes.entries()) {
      const shift = width < format.width ? 1 : 0;
      for (let y = top >> shift; y < Math.min((top + down) >> shift, height); y++)
        samples.fill(colour[plane], y * width + (left >> shift), y * width + Math.min((left + across) >> shift, width));
    }
  };
  paint(inks[0], 0, 0, format.width, format.height);
  for (let i = 0; i < (format.width * format.height) / 24; i++) {
    const place = [random.int(0, format.width - 1), random.int(0, format.height - 1)];
    const [long, short] = [random.int(2, 9), random.int(1, 2)];
    if (i % 6 === 5) paint(anyColour(), ...place, 1, 1);
    else paint(random.pick(inks), ...place, ...(random.flag() ? [long, short] : [short, long]));
  }
  return picture;
}

const adding = (...predictors) => ({ predictors: [...STANDARD.predictors, ...predictors] });

/** Returns the blocks that the tool predicts, of which there must be some. */
async function expectUse(tool, codec, format, qp, conforms = true) {
  const pictures = [lettering(format, qp)];
  const encoded = encodeAll({ base: 'vvc', effort: 'fast', ...codec }, format, qp, pictures);
  expect(encoded.conforms).toBe(conforms);
  await expectDecodable(encoded, format);
  const [{ blocks }] = await decodeAll(encoded.stream, { trace: 'blocks' });
  const used = blocks.filter(({ predictor }) => predictor === tool);
  expect(used.length).toBeGreaterThan(0);
  return used;
}

describe('bdpcm', () => {
  test('repeats the left column or the row above, unfiltered', () => {
    const codec = { base: 'vvc', ...adding('bdpcm') };
    const { predict } = scene({ codec, block: [8, 8, 8, 8], samples: (x, y) => (x * x + 7 * y * y) & 255 });
    expect(predict('horizontal')).toEqual(grid(8, 8, (_, y) => (49 + 7 * (8 + y) ** 2) & 255));
    expect(predict('vertical')).toEqual(grid(8, 8, (x) => ((8 + x) ** 2 + 343) & 255));
  });

  test('sums the levels along its direction', () => {
    const bench = new Bench(bdpcm, { qp: 10 });
    // In scan order: a 3 in the corner, a −1 below it, and a 2 to its right. A step is 2.
    bench.levels.values.set([3, -1, 2]);
    const [across, down] = bench.product.modes.map(({ transform }) => {
      transform.residual.scale(bench.block(4, 4), bench.levels, bench.scaled);
      return Array.from(bench.scaled.values.subarray(0, 12));
    });
    expect(across).toEqual([6, 10, 10, 10, -2, -2, -2, -2, 0, 0, 0, 0]);
    expect(down).toEqual([6, 4, 0, 0, 4, 4, 0, 0, 4, 4, 0, 0]);
  });

  test.each([true, false])('quantises, prices, sums and scores as its twins do, with rdoq: %s', (rdoq) => {
    const bench = new Bench(bdpcm, { settings: { rdoq } });
    const { contexts, coefficients, levels, scaled, counter, heap } = bench;
    const random = seeded(3);
    const [source, line, batch] = [heap.samples(), heap.samples(), bench.services.kernels.createBatch()];
    let coded = 0;
    for (let i = 0; i < 40; i++) {
      const [width, height, mode] = [4 << (i & 3), 2 << ((i >> 2) % 5), Number(i >= 20)];
      const block = bench.block(width, height, 0, random.pick([4, 10, 22, 28]));
      const step = 2 ** ((block.qp - 4) / 6);
      const order = new Order(heap, width, height);
      const raster = order.entries.filter((_, at) => at % 4 === 0).subarray(0, order.area);
      const peak = step * random.pick([1, 2, 4, 30]);
      for (let at = 0; at < order.area; at++)
        coefficients.values[at] = random.int(0, 3) ? random.int(0, 1) : random.int(-peak, peak);
      const tradeoff = bench.tradeoff(block, random.int(-1, 3));
      bench.residual = bench.product.modes[mode].transform.residual;
      const cost = bench.residual.quantise(block, coefficients, levels, tradeoff);
      const task = {
        step,
        coefficients: Array.from(raster, (index) => coefficients.values[index]),
        errorBits: 1 / tradeoff.lambda,
        flagBits: tradeoff.flagBits,
        bitsOf: (context, bin) => contexts.bitsOf(context, bin),
      };
      const expected = twin.quantise(order, task, mode === 1, rdoq);
      expect(String(levels.values.subarray(0, levels.count))).toBe(String(expected.levels));
      expect(cost).toBeCloseTo(expected.cost, 6);

      for (const { samples } of [source, line])
        samples.set(Array.from({ length: 1024 }, () => random.pick([7, random.int(0, 1023)])));
      batch.modes[0] = mode;
      batch.count = 1;
      bench.product.score(block, { samples: line.samples, left: 31, above: 33 }, source, batch);
      const arm = mode === 1 ? line.samples.subarray(33) : line.samples.slice(0, 32).reverse();
      expect(batch.costs[0]).toBe(twin.score(source.samples.subarray(0, order.area), arm, width, mode === 1, 6));
      if (levels.count === 0) continue;
      coded++;

      bench.residual.scale(block, levels, scaled);
      const sums = twin.accumulate(order, expected.levels, mode === 1);
      expect(String(Array.from(raster, (index) => scaled.values[index]))).toBe(String(sums.map((sum) => sum * step)));
      const bins = bench.write(block);
      contexts.save(bench.store);
      const priced = bench.residual.price(block, levels) + contexts.countListedBins();
      contexts.restore(bench.store);
      for (const [context, value] of bins) context < 0 ? counter.bypass(value, -context) : counter.bin(context, value);
      expect(priced).toBeCloseTo(counter.take(), 6);
    }
    expect(coded).toBeGreaterThan(25);
  });

  test('conforms, in luma and in chroma', async () => {
    const used = await expectUse('bdpcm', adding('bdpcm'), formatOf(40, 24), 27);
    expect(new Set(used.map(({ channel }) => channel)).size).toBe(2);
  });

  const alike = (options) => ({ ...having('vvc-skip', options), ...adding({ use: 'bdpcm', ...options }) });
  longTest.each([
    [{ ...adding('bdpcm'), ...qtmt({ separateChroma: false, maxTransformSize: 32 }) }, {}, 42],
    [{ ...adding('bdpcm'), ...mapped(undefined, {}) }, { chroma: '444' }, 22],
    [alike({ maxSize: 8, minQp: 16 }), { bitDepth: 10 }, 0],
    [{ ...alike({ regularLevels: true }), rdoq: false, signHiding: false }, {}, 32],
  ])('conforms with %j at %j', (codec, rest, qp) => expectUse('bdpcm', codec, formatOf(72, 40, rest), qp));

  longTest.each([
    adding({ use: 'bdpcm', maxSize: 8 }),
    { ...adding('bdpcm'), transformSkip: false },
    { base: 'hevc', predictors: ['planar', 'dc', 'angular', 'bdpcm'] },
  ])('works without conforming with %j', (codec) => expectUse('bdpcm', codec, formatOf(24, 16), 27, false));
});

describe('palette', () => {
  const bench = new Bench(bdpcm);

  /** Reads an 8×4 luma block at QP 22, after one that left these colours. */
  function read(nextBin, known) {
    const resolve = (token) => (token === LAST_DATA ? () => ({ known }) : [22, 22, 22]);
    const product = palette.create({
      ...bench.services,
      syntax: new Contexts({ qp: 22 }, bench.heap).syntax,
      options: { minQp: 4 },
      resolve,
    });
    const place = { x: 0, y: 0, width: 8, height: 4 };
    const block = { ...place, plane: 0, channel: 'luma', region: place };
    const bypass = (_, count) => (count > 0 ? 2 * bypass(0, count - 1) + nextBin() : 0);
    const data = product.codeData({ bin: nextBin, bypass }, block, 0, undefined);
    const samples = new Uint16Array(32);
    product.predict(0, { ...block, data }, undefined, { samples });
    return { data, rows: grid(8, 4, (x, y) => samples[8 * y + x]) };
  }

  test('reads reused and new colours, runs along a winding scan, and an escape', () => {
    const text = [
      '101 100', // Reuse the colour after a gap of one, and no more.
      '100 11001000 1 0', // One new colour, 200. There are escapes, and the scan is along rows.
      '1 0 11111 0 1 1111111', // A run of two, one of six, and one that copies the row above.
      '0 0', // Index 0, and then the first of the others.
      '0 0 0 11111111111111', // The copy ends. A run of one follows, and one to the end.
      '1 0 000101', // The escape, and index 0. The escape's level is 5, and a step is 8.
    ];
    const bins = [...text.join('').replaceAll(' ', '')].map(Number);
    const { data, rows } = read(() => bins.shift(), [10, 20, 30]);
    expect(bins).toEqual([]);
    const [first, later] = [[20, 20, 200, 200, 200, 200, 200, 200], new Array(8).fill(20)];
    expect(rows).toEqual([first, first, later.with(0, 40), later]);
    expect(data.known).toEqual([20, 200, 10, 30]);
  });

  test('reads any bins to samples or to a StreamError', () => {
    const random = seeded(2);
    const outcomes = Array.from({ length: 60 }, (_, i) => {
      try {
        const { rows } = read(() => Number(random.int(1, 100) <= [20, 50, 90, 100][i & 3]), i & 4 ? [] : [1, 2, 3]);
        return Math.max(...rows.flat()) <= 255;
      } catch (error) {
        return error.constructor;
      }
    });
    expect(new Set(outcomes)).toEqual(new Set([true, StreamError]));
  });

  const full = { chroma: '444' };
  const dataOf = (blocks) => blocks.map(({ data }) => JSON.parse(data));

  test('conforms, with reused colours, escapes and both scans', async () => {
    const used = dataOf(await expectUse('palette', adding('palette'), formatOf(40, 32, full), 17));
    expect(new Set(used.map(({ colours }) => colours[0].length))).toEqual(new Set([1, 2]));
    expect(new Set(used.map(({ transposed }) => transposed)).size).toBe(2);
    expect([used.some(({ reused }) => reused > 0), used.some(({ escapes }) => escapes > 0)]).toEqual([true, true]);
  });

  longTest('conforms in one tree, where one palette serves all planes and may span several blocks', async () => {
    const format = formatOf(64, 64, full);
    const codec = {
      ...adding('palette'),
      ...qtmt({ separateChroma: false, maxTransformSize: 32, ctuSize: 64, minSize: 64 }),
    };
    const used = await expectUse('palette', codec, format, 22);
    expect(used.map(({ transforms }) => transforms.length)).toEqual([4, 4]);
    expect(dataOf(used)[0].colours[0]).toHaveLength(3);
  });

  longTest.each([
    [
      { ...adding('palette', 'bdpcm', 'block-copy'), ...qtmt({ ctuSize: 32 }), ctusPerSlice: 4 },
      formatOf(40, 72, full),
      32,
    ],
    [{ ...adding('palette'), ...qtmt({ separateChroma: false }) }, formatOf(40, 24, full), 27],
    [{ ...adding('palette'), ...mapped(undefined, {}) }, formatOf(136, 16, full), 42],
    [
      { ...adding({ use: 'palette', minQp: 28 }), transformSkip: false },
      formatOf(24, 16, { ...full, bitDepth: 10 }),
      2,
    ],
  ])('conforms with %j', (codec, format, qp) => expectUse('palette', codec, format, qp));

  const onHevc = { base: 'hevc', predictors: ['planar', 'dc', 'angular', 'palette'] };
  longTest.each([
    [adding({ use: 'palette', minQp: 28 }), '444'],
    [adding('palette'), '420'],
    [onHevc, '444'],
    [onHevc, '420'],
    [{ ...onHevc, partitioner: { use: 'quadtree', inheritance: 'signalled' } }, '444'],
  ])('works without conforming with %j at %s', (codec, chroma) =>
    expectUse('palette', codec, formatOf(32, 24, { chroma }), 27, false),
  );
});

longTest("vvc-skip's wide search pays on lettering, and is on beside bdpcm", () => {
  const format = formatOf(32, 24, { chroma: '400' });
  const picture = lettering(format);
  const costOf = (codec) => {
    const { bits, reconstructions } = encodeAll({ base: 'vvc', effort: 'fast', ...codec }, format, 27, [picture]);
    const { samples } = reconstructions[0].planes[0];
    return picture.planes[0].samples.reduce((cost, sample, i) => cost + (sample - samples[i]) ** 2 / (0.57 * 32), bits);
  };
  const searching = (wideSearch) => having('vvc-skip', { wideSearch });
  expect(costOf(searching(true))).toBeLessThan(costOf({}));
  const [unset, on, off] = [undefined, true, false].map((value) => costOf({ ...adding('bdpcm'), ...searching(value) }));
  expect([unset === on, unset === off]).toEqual([true, false]);
});

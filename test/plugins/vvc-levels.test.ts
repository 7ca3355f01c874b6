import { describe, expect, test } from 'vitest';
import { StreamError } from '../../core/errors.js';
import * as place from '../../core/kernels/public/addresses.js';
import twoRate from '../../plugins/entropy/two-rate/index.js';
import dependent from '../../plugins/residuals/dependent.js';
import vvcLevels from '../../plugins/residuals/vvc-levels.js';
import vvcSkip from '../../plugins/transforms/vvc-skip/index.js';
import { decodeAll, encodeAll, formatOf, rawBytes } from '../support/codec.js';
import { Bench } from '../support/levels.js';
import { seeded } from '../support/random.js';

/** Reads a block from bins given as text, and returns the first of its coefficients or samples in raster order. */
function decodeBins(bench, block, text, count) {
  const bins = [...text.replaceAll(' ', '')].map(Number);
  const bypass = (_, length) => bins.splice(0, length).reduce((value, bin) => 2 * value + bin, 0);
  bench.levels.values.fill(0);
  bench.residual.code({ bin: () => bins.shift(), bypass }, block, bench.levels);
  expect(bins).toEqual([]);
  bench.residual.scale(block, bench.levels, bench.scaled);
  return Array.from(bench.scaled.values.subarray(0, count));
}

describe('two-rate', () => {
  const bench = new Bench(dependent);
  const entropy = bench.create(twoRate);

  test('moves each average by its own share of the way', () => {
    // With shiftIdx 0 they move by 1/4 and 1/32: 512 → 639 of 1024, and 8192 → 8447 of 16384. Their mean is 36/64.
    const estimate = entropy.estimate(entropy.next(entropy.start(16384, 0), 1));
    expect(estimate & 1).toBe(1);
    expect(entropy.unlikelyRange(estimate >> 1, 384)).toBe((12 * (63 - 36)) / 2 + 4);
    expect(entropy.estimate(entropy.next(entropy.start(16384, 15), 1))).toBe(1);
  });

  test('lets a context without a hint learn quickly at first, and then at the usual rate', () => {
    const after = (count, rate) =>
      Array.from({ length: count }).reduce((state) => entropy.next(state, 1), entropy.start(1000, rate));
    expect([after(16, undefined), after(16, 8)].map((state) => entropy.estimate(state) & 1)).toEqual([1, 0]);
    expect(after(2000, undefined)).toBe(after(2000, 8));
    expect(() => entropy.start(9000, 16)).toThrow('from 0 to 15');
  });

  test('counts a list of bins as its plain functions do', () => {
    const { heap, contexts } = bench;
    const random = seeded(1);
    const states = Array.from({ length: 32 }, (_, i) =>
      entropy.start(random.pick([1, 9000, 32767]), i < 16 ? i : undefined),
    );
    const address = heap.allocate(128);
    heap.ints.set(states, address / 4);
    contexts.estimates.set(states.map(entropy.estimate));
    let bits = 0;
    for (let i = 0; i < 16_000; i++) {
      const context = random.int(0, 31);
      const bin = Number(random.int(0, 30) < context);
      heap.shorts[place.LISTED_BINS / 2 + i] = 2 * context + bin;
      bits += contexts.costs[entropy.estimate(states[context]) ^ bin];
      states[context] = entropy.next(states[context], bin);
    }
    expect(entropy.countBins(place.LISTED_BINS, 16_000, address, place.CONTEXTS)).toBe(bits);
    expect(Array.from(heap.ints.subarray(address / 4, address / 4 + 32))).toEqual(states);
    expect(Array.from(contexts.estimates.subarray(0, 32))).toEqual(states.map(entropy.estimate));
  });
});

describe('dependent', () => {
  test('lets parities pick the quantiser', () => {
    // At QP 3 a half step of a 4×4 block is 16. The block ends at (1, 0), and three magnitudes of 1 lead through states
    // 0, 2 and 3: two half steps, then one, then one.
    const bench = new Bench(dependent, { qp: 3 });
    expect(decodeBins(bench, bench.block(4, 4), '10 0  0 10 10  010', 5)).toEqual([16, 32, 0, 0, -16]);
  });

  test('costs what its levels truly do, and less than those of one quantiser', () => {
    const [trellis, scalar] = [dependent, vvcLevels].map((plugin) => {
      const bench = new Bench(plugin);
      const { residual, coefficients, levels, scaled } = bench;
      const random = seeded(3);
      const block = bench.block(8, 8);
      const tradeoff = bench.tradeoff(block, 1);
      let total = 0;
      for (let i = 0; i < 200; i++) {
        for (let n = 0; n < 64; n++) coefficients.values[n] = random.int(-6000, 6000) / (1 + (n & 7) + (n >> 3));
        const cost = residual.quantise(block, coefficients, levels, tradeoff);
        residual.scale(block, levels, scaled);
        const change = coefficients.values
          .subarray(0, 64)
          .reduce((sum, value, n) => sum + (value - scaled.values[n]) ** 2 - value ** 2, 0);
        const trueCost = 1 + bench.bitsOf(bench.write(block)) + change / 256 / tradeoff.lambda;
        // Rates are rounded to sixteenths of a bit.
        if (plugin === dependent) expect(Math.abs(cost - trueCost)).toBeLessThan(levels.count / 16);
        total += trueCost;
        residual.price(block, levels);
        bench.contexts.countListedBins();
      }
      return total / 200;
    });
    expect(trellis).toBeLessThan(scalar - 5);
  });

  test('puts no level in a group without coefficients, which a transform may forbid', () => {
    const bench = new Bench(dependent, { qp: 22 });
    const random = seeded(4);
    const block = bench.block(32, 32);
    const isOutside = (index) => index % 32 >= 16 || index >= 512;
    for (let i = 0; i < 1024; i++) bench.coefficients.values[i] = isOutside(i) ? 0 : random.int(-300, 300);
    bench.residual.quantise(block, bench.coefficients, bench.levels, bench.tradeoff(block));
    bench.residual.scale(block, bench.levels, bench.scaled);
    expect(bench.levels.count).toBeGreaterThan(256);
    expect(bench.scaled.values.some((value, i) => value !== 0 && isOutside(i))).toBe(false);
  });
});

test('vvc-levels hides the sign of a first level in the parity of its group', () => {
  // The block ends at (2, 0), five positions on. At QP 4 a step is 32.
  const bench = new Bench(vvcLevels, { qp: 4, settings: { signHiding: true } });
  expect(decodeBins(bench, bench.block(4, 4), '110 0  0 0000 10  0', 3)).toEqual([32, 0, 32]);
  expect(decodeBins(bench, bench.block(4, 4), '110 0  0 0000 1100  0', 3)).toEqual([-64, 0, 32]);
});

describe('vvc-skip', () => {
  // A 3, then below it a code of 1 and to its right a code of 2, negative.
  const BINS = '1011 100 1110 0000000000000  0 0';

  test("sends a neighbour's magnitude as 1, and moves smaller ones up", () => {
    const bench = new Bench(vvcSkip, { qp: 4 });
    expect(decodeBins(bench, bench.block(4, 4), BINS, 5)).toEqual([3, -1, 0, 0, 3]);
  });

  test('quantises no finer than its least QP', () => {
    const bench = new Bench(vvcSkip, { qp: 0, options: { minQp: 16 } });
    expect(decodeBins(bench, bench.block(4, 4), BINS, 1)).toEqual([12]);
  });

  test('is offered up to its size, and to no strip of luma', () => {
    const bench = new Bench(vvcSkip, { options: { maxSize: 8 } });
    const strip = { node: { isStrip: true } };
    const blocks = [bench.block(8, 2, 1), bench.block(4, 16), { ...bench.block(8, 4), ...strip }];
    expect(blocks.map((block) => bench.product.offers(block).length)).toEqual([1, 0, 0]);
  });

  test("shares the contexts of the codec's levels when it codes as they do", () => {
    const both = {
      options: vvcSkip.options,
      create(context) {
        vvcLevels.create(context);
        return vvcSkip.create(context);
      },
    };
    const { count } = new Bench(both, { options: { regularLevels: true } }).contexts;
    expect(count).toBe(new Bench(vvcLevels).contexts.count + 2);
  });
});

test.each([dependent, vvcLevels, vvcSkip])('$name reads any bins to levels or to a StreamError', (plugin) => {
  const bench = new Bench(plugin, { settings: { signHiding: true } });
  const random = seeded(5);
  let refused = 0;
  for (let i = 0; i < 300; i++) {
    const block = bench.block(1 << random.int(0, 5), 1 << random.int(0, 5), random.int(0, 1));
    const ones = random.pick([0, 50, 90, 100]);
    const bin = () => Number(random.int(1, 100) <= ones);
    const bypass = (_, count) => (count > 0 ? 2 * bypass(0, count - 1) + bin() : 0);
    const levels = { values: new Int16Array(block.width * block.height), count: 0 };
    try {
      bench.residual.code({ bin, bypass }, block, levels);
    } catch (error) {
      expect(error).toBeInstanceOf(StreamError);
      refused++;
      continue;
    }
    expect(levels.count).toBeGreaterThan(0);
    expect(levels.count).toBe(levels.values.findLastIndex(Boolean) + 1);
  }
  expect(refused).toBeGreaterThan(0);
});

test.each([
  [{ residual: 'dependent', entropy: 'two-rate', transforms: ['dct', 'vvc-skip'] }, { bitDepth: 10 }, 27],
  [{ residual: 'dependent' }, { chroma: '444' }, 0],
  [{ residual: 'vvc-levels', transforms: ['dct', { use: 'vvc-skip', regularLevels: true }] }, {}, 22],
])('base hevc decodes what it coded with %j', async (codec, rest, qp) => {
  const format = formatOf(64, 40, rest);
  const { stream, reconstructions } = encodeAll(codec, format, qp);
  const decoded = (await decodeAll(stream)).map(({ picture }) => picture);
  expect(rawBytes(decoded, format.bitDepth).equals(rawBytes(reconstructions, format.bitDepth))).toBe(true);
});

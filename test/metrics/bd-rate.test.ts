import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BD_METHODS, bdPsnr, bdRate } from '../../core/metrics/bd-rate.js';
import { describeIf } from '../support/needs.js';

const curve = (rates, qualities) =>
  rates.map((rate, i) => ({ rate, quality: qualities[i], label: `QP ${37 - 5 * i}` }));
const anchor = curve([100, 190, 420, 800, 2000], [30, 33.1, 36.9, 39.2, 44.5]);
const better = curve([90, 200, 380, 900, 1800], [30.2, 33.9, 36.8, 40.6, 44.1]);
const changed = (change) => anchor.map((point, i) => ({ ...point, ...change(point, i) }));
const kinds = (result) => result.warnings.map(({ kind }) => kind);

// From SciPy 1.17's PchipInterpolator and Akima1DInterpolator, and NumPy's polyfit.
test.each([
  ['pchip', 5, -12.251286175758269, 0.5877753562447011],
  ['akima', 5, -12.311200778116948, 0.5889655495985504],
  ['cubic', 5, -11.547964583816173, 0.5586613884270906],
  ['pchip', 3, -11.054204851524007, 0.5514760643663051],
  ['akima', 3, -11.05242446182545, 0.5514001880970238],
])("%s on %i points gives SciPy's figures", (method, count, rate, quality) => {
  const curves = [anchor.slice(0, count), better.slice(0, count).reverse()] as const;
  expect(bdRate(...curves, method).value).toBeCloseTo(rate, 9);
  expect(bdPsnr(...curves, method).value).toBeCloseTo(quality, 9);
});

test('scaling every rate, or raising every quality, gives just that', () => {
  const steps = fc.array(fc.tuple(fc.integer({ min: 12, max: 30 }), fc.integer({ min: 10, max: 50 })), {
    minLength: 4,
    maxLength: 8,
  });
  const property = fc.property(
    steps,
    fc.constantFrom(...BD_METHODS),
    fc.integer({ min: -50, max: 50 }),
    (list, method, by) => {
      let [rate, quality] = [1000, 25];
      const points = list.map(([factor, rise]) => {
        [rate, quality] = [(rate * factor) / 10, quality + rise / 10];
        return { rate, quality };
      });
      const scaled = points.map((point) => ({ ...point, rate: point.rate * (1 + by / 100) }));
      const raised = points.map((point) => ({ ...point, quality: point.quality + by / 10 }));
      expect(bdRate(points, scaled, method).value).toBeCloseTo(by, 8);
      expect(bdPsnr(points, raised, method).value).toBeCloseTo(by / 10, 8);
      expect(bdRate(points, points, method).value).toBe(0);
    },
  );
  fc.assert(property, { seed: 1 });
});

test.each([
  ['too few points: the test has 1', better.slice(0, 1), 'pchip'],
  ['has 3, and cubic needs 4', better.slice(0, 3), 'cubic'],
  ['do not overlap in quality', changed(({ quality }) => ({ quality: quality + 14.5 })), 'pchip'],
  [/not monotonic.*from QP 32 .* to QP 27/, changed((_, i) => i === 2 && { quality: 33 }), 'akima'],
  [/not monotonic.*from QP 32 .* to QP 27/, changed((_, i) => i === 2 && { quality: 33.1 }), 'pchip'],
  [/not monotonic.*from QP 32 .* to QP 27/, changed((_, i) => i === 2 && { rate: 190 }), 'pchip'],
  [/lossless at QP 17.*infinite/, changed((_, i) => i === 4 && { quality: Infinity }), 'pchip'],
  ['no quality at QP 37', changed((_, i) => i === 0 && { quality: Number.NaN }), 'pchip'],
  ['no positive rate at QP 37', changed((_, i) => i === 0 && { rate: 0 }), 'pchip'],
])('no figure, but a reason: %s', (reason, points, method) => {
  expect(bdRate(anchor, points, method)).toMatchObject({ value: null, reason: expect.stringMatching(reason) });
});

test('warnings', () => {
  expect(kinds(bdRate(anchor, better))).toEqual([]);
  expect(
    kinds(
      bdRate(
        anchor,
        changed(({ quality }) => ({ quality: quality + 8 })),
      ),
    ),
  ).toEqual(['overlap']);
  const tilted = (by) => changed(({ rate }, i) => ({ rate: rate * (1 + by * (i - 2)) }));
  expect(kinds(bdRate(anchor, tilted(0.02)))).toEqual(['crossing']);
  expect(kinds(bdRate(anchor, tilted(0.002)))).toEqual([]);
  expect(bdRate(curve([1, 4], [30, 40]), curve([2, 8], [30, 40]))).toMatchObject({
    value: expect.closeTo(100, 9),
    warnings: [{ kind: 'few-points' }],
  });
  const saturating = curve([10, 20, 40, 80], [90, 99, 99.8, 99.9]);
  expect(kinds(bdRate(saturating, saturating, 'cubic'))).toEqual(['overshoot']);
});

const corpus = process.env.INTRALAB_CORPUS;
describeIf(corpus, 'INTRALAB_CORPUS')('the cases in INTRALAB_CORPUS', () => {
  const cases = corpus ? JSON.parse(readFileSync(`${corpus}/bd-rate.json`, 'utf8')) : [];
  test.each(cases)('$name', (given) => {
    const [first, second] = [given.anchor, given.test].map((list) =>
      list.map(([rate, quality]) => ({ rate, quality })),
    );
    for (const method of BD_METHODS) {
      const result = bdRate(first, second, method);
      if (given.bdRate === null) expect(result.reason).toContain(given.reason.split(':')[0]);
      else expect(result.value).toBeCloseTo(given.bdRate[method], 6);
      if (method === 'pchip') expect(kinds(result)).toEqual(given.warning ? [given.warning] : []);
    }
  });
});

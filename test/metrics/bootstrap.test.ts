import { expect, test } from 'vitest';
import { bootstrapMean, verdict } from '../../core/metrics/bootstrap.js';

const values = [-1.2, -0.4, -2.1, -0.9, -1.5, -0.2, -1.1, -0.8, -1.9, -0.6];

test('the interval depends on the values and the seed, not on their order', () => {
  expect(bootstrapMean(values.toReversed())).toEqual(bootstrapMean(values));
  expect(bootstrapMean(values, 2).interval).not.toEqual(bootstrapMean(values).interval);
});

test("on even data it is close to Student's interval", () => {
  // Mean −1.07, standard error 0.1967, t = 2.262.
  const { mean, interval } = bootstrapMean(values);
  expect(mean).toBeCloseTo(-1.07, 12);
  expect(interval).toEqual([expect.closeTo(-1.515, 1), expect.closeTo(-0.625, 1)]);
});

test.each([2, 3, 4, 12])('with %i inputs, pure noise is called a gain or a loss about one time in twenty', (count) => {
  let state = 12_345;
  const uniform = () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const trials = Array.from({ length: 1500 }, () => bootstrapMean(Array.from({ length: count }, normal)));
  const wrong = trials.filter(({ interval }) => verdict(interval) !== 'not distinguishable').length / trials.length;
  expect(wrong).toBeGreaterThan(0.035);
  expect(wrong).toBeLessThan(0.08);
});

test('verdicts', () => {
  expect(verdict([-2, -1])).toBe('gain');
  expect(verdict([1, 2])).toBe('loss');
  expect(verdict([1, 2], 'higher')).toBe('gain');
  expect(verdict([-2, -1], 'higher')).toBe('loss');
  expect(verdict([-0.01, -0.002])).toBe('not distinguishable');
  expect(verdict([-0.02, -0.01])).toBe('gain');
  expect(verdict([-1, 2])).toBe('not distinguishable');
  expect(verdict(bootstrapMean([0, 0, 0]).interval)).toBe('not distinguishable');
});

test('one value has no interval and none has no mean', () => {
  expect(bootstrapMean([-5])).toEqual({ mean: -5, interval: null });
  expect(verdict(null)).toBe('not distinguishable');
  expect(bootstrapMean([])).toBeNull();
});

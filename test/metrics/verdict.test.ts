import { describe, expect, test } from 'vitest';
import { judge } from '../../core/metrics/verdict.js';

const judged = (values) => judge(values.map((bdRate, i) => ({ input: `#${i}`, bdRate })));

test("the interval is Student's, on the log ratios", () => {
  // By SciPy: (100 + mean) × exp(± t.ppf(0.975, 9) × sem(log1p(values / 100))) − 100.
  expect(judged([-1.2, -0.4, -2.1, -0.9, -1.5, -0.2, -1.1, -0.8, -1.9, -0.6])).toEqual({
    bdRate: expect.closeTo(-1.07, 12),
    interval: [expect.closeTo(-1.5143, 3), expect.closeTo(-0.6237, 3)],
    verdict: 'gain',
    helps: 10,
  });
});

test.each([[[-3.66, -20]], [[-99, 5]], [[-90, -1, 300]], [[...Array(50).fill(-80), ...Array(50).fill(80)]]])(
  'the interval holds the mean and stays above −100% %#',
  (values) => {
    const { bdRate, interval } = judged(values);
    expect(interval[0]).toBeGreaterThan(-100);
    expect(interval[0]).toBeLessThan(bdRate);
    expect(interval[1]).toBeGreaterThan(bdRate);
  },
);

test.each([
  [[-2, -2.1, -1.9, -2], 'gain', 4],
  [[2, 2.1, 1.9, 2], 'loss', 0],
  [[-2, -2.1, -1.9], 'not distinguishable', 3],
  [[-2, 1, -1, 0], 'not distinguishable', 2],
  [[-0.004, -0.004, -0.004, -0.004], 'not distinguishable', 0],
  [[-5], 'not distinguishable', 1],
  [[], 'not distinguishable', 0],
])('%j is "%s", and helps %i', (values, verdict, helps) => expect(judged(values)).toMatchObject({ verdict, helps }));

test('one input carries the mean only when it stands out and the others fall far short', () => {
  expect(judged([-0.5, -10, -0.4, -0.6]).carriedBy).toEqual({ input: '#1', others: -0.5 });
  expect(judged([-0.5, 6, -0.5, -0.5]).carriedBy).toEqual({ input: '#1', others: -0.5 });
  expect(judged([-1, -2.5, -1, -1]).carriedBy).toBeUndefined();
  expect(judged([-1, 1.2, 0.9, -1]).carriedBy).toBeUndefined();
  expect(judged([0, 0, 0, -0.001]).carriedBy).toBeUndefined();
});

/** The figures are those of docs/metrics.md. */
describe('in 4,000 simulated experiments', () => {
  function simulate(count, trueMean, draw) {
    let state = 12_345;
    const uniform = () => {
      state = (state * 48_271) % 2_147_483_647;
      return state / 2_147_483_647;
    };
    const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
    const trials = Array.from({ length: 4000 }, () =>
      judged(Array.from({ length: count }, () => draw(normal, uniform))),
    );
    const percent = (holds) => Math.round((100 * trials.filter(holds).length) / trials.length);
    const right = trueMean < 0 ? 'gain' : undefined;
    return {
      covered: percent(({ interval }) => interval[0] <= trueMean && trueMean <= interval[1]),
      wrong: percent(({ verdict }) => verdict !== right && verdict !== 'not distinguishable'),
    };
  }
  const rareGain = (normal, uniform) => (uniform() < 0.1 ? normal() - 5 : 0.05 + 0.1 * normal());

  test.each([
    ['only adds noise', 0, (normal) => normal(), [95, 95, 95], [5, 5, 5]],
    ['gains unevenly', -1, (_, uniform) => Math.log(uniform()), [88, 91, 92], [0, 0, 0]],
    ['helps one picture in ten', -0.455, rareGain, [35, 71, 89], [6, 8, 4]],
  ])('of a tool that %s', (_, trueMean, draw, covered, wrong) => {
    const found = [4, 12, 24].map((count) => simulate(count, trueMean, draw));
    expect(found).toEqual(covered.map((percent, i) => ({ covered: percent, wrong: wrong[i] })));
  });
});

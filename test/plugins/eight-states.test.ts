import { expect, test } from 'vitest';
import dependent from '../../plugins/residuals/dependent.js';
import eightStates from '../../plugins/residuals/eight-states/index.js';
import { nextState } from '../../plugins/residuals/eight-states/states.js';
import { Bench } from '../support/levels.js';
import { seeded } from '../support/random.js';

const STATES = [0, 1, 2, 3, 4, 5, 6, 7];

test('four zeros lead back to the same state, and three levels can reach any', () => {
  const after = (state, magnitudes) => magnitudes.reduce(nextState, state);
  for (const state of STATES) {
    expect(after(state, [0, 0, 0, 0])).toBe(state);
    expect(STATES.map((bits) => after(state, [bits & 1, bits & 2 ? 3 : 2, bits >> 2])).sort()).toEqual(STATES);
  }
});

test('the parities so far say whether a magnitude stands for an even or an odd multiple of the half step', () => {
  // From the last level down, magnitudes 1, 2, 2, 1 and 3 meet states 0, 2, 1, 7 and 6.
  const bench = new Bench(eightStates);
  const block = bench.block(4, 4);
  bench.levels.values.set([6, -1, 3, 4, -2]);
  bench.levels.count = 5;
  const bins = bench.write(block);
  expect([...bench.read(block, bins).values.subarray(0, 6)]).toEqual([6, -1, 3, 4, -2, 0]);
});

test('on noise it costs less than four states do, in error and bits together', () => {
  const [four, eight] = [dependent, eightStates].map((plugin) => {
    const bench = new Bench(plugin);
    const { residual, coefficients, levels, scaled, contexts } = bench;
    const block = bench.block(16, 16);
    const tradeoff = bench.tradeoff(block);
    const halfStep = residual.steps.factor(block) / 2 ** residual.steps.shift(block);
    const random = seeded(1);
    let cost = 0;
    for (let round = 0; round < 100; round++) {
      for (let i = 0; i < 256; i++)
        coefficients.values[i] = (halfStep * random.int(-100, 100) * random.int(0, 100)) / 3000;
      residual.quantise(block, coefficients, levels, tradeoff);
      residual.scale(block, levels, scaled);
      cost += residual.price(block, levels) + contexts.countListedBins();
      for (let i = 0; i < 256; i++)
        cost += ((coefficients.values[i] - scaled.values[i]) ** 2 * residual.steps.gain(block)) / tradeoff.lambda;
    }
    return cost;
  });
  expect(eight).toBeLessThan(0.997 * four);
});

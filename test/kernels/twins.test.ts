import { isDeepStrictEqual } from 'node:util';
import { expect, test } from 'vitest';
import { seeded } from '../support/random.js';
import { KERNEL_CASES } from './cases.js';

const SIDES = [4, 8, 16, 32];

test.each(Object.keys(KERNEL_CASES))('%s equals its plain twin at every shape and depth', (name) => {
  for (let seed = 0; seed < 320; seed++) {
    const input = { width: SIDES[seed & 3], height: SIDES[(seed >> 2) & 3], bitDepth: seed & 16 ? 10 : 8 };
    const { simd, plain } = KERNEL_CASES[name]({ ...input, random: seeded(seed) });
    const [actual, expected] = [simd(), plain()];
    expect(expected).toBeDefined();
    if (!isDeepStrictEqual(actual, expected)) expect(actual, `seed ${seed}`).toEqual(expected);
  }
});

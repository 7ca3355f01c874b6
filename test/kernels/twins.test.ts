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

const ALL_SIDES = [1, 2, 4, 8, 16, 32, 64];
const OTHER_SHAPES = ALL_SIDES.flatMap((width) => ALL_SIDES.map((height) => ({ width, height }))).filter(
  ({ width, height }) => width * height >= 16 && !(SIDES.includes(width) && SIDES.includes(height)),
);
const TRANSFORMS = ['forwardTransform', 'inverseTransform'];

test.each([...TRANSFORMS, 'planar', 'dc', 'angular', 'scoreAngular', 'blend', 'satd', 'ssd'])(
  '%s equals its plain twin on thin and on large blocks',
  (name) => {
    // No block is predicted narrower than 4.
    const shapes = OTHER_SHAPES.filter(({ width }) => width >= 4 || TRANSFORMS.includes(name));
    for (let seed = 0; seed < 6 * shapes.length; seed++) {
      const input = { ...shapes[seed % shapes.length], bitDepth: seed < 3 * shapes.length ? 10 : 8 };
      const { simd, plain } = KERNEL_CASES[name]({ ...input, random: seeded(seed) });
      const [actual, expected] = [simd(), plain()];
      if (!isDeepStrictEqual(actual, expected)) expect(actual, JSON.stringify({ seed, ...input })).toEqual(expected);
    }
  },
);

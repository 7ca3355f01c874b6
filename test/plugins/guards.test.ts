import { expect, test } from 'vitest';
import { contained, TimeLimitError } from '../../core/plugin/guards.js';

test('contained work gives its result or its error, and may neither exit nor loop', () => {
  const { exit } = process;
  expect(contained(60, () => 7)).toBe(7);
  expect(() => contained(60, () => JSON.parse(''))).toThrow(SyntaxError);
  expect(() => contained(60, () => process.exit(0))).toThrow('must not call process.exit');
  const loop = () => {
    for (;;);
  };
  expect(() => contained(0.05, loop)).toThrow(TimeLimitError);
  expect(process.exit).toBe(exit);
});

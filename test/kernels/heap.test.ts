import { expect, test } from 'vitest';
import { Heap } from '../../core/kernels/heap.js';

test('a released memory goes, zeroed, to one later heap of the same size', () => {
  const first = new Heap(100_000);
  first.samples().samples.fill(7);
  expect(new Heap(100_000).buffer === first.buffer).toBe(false);
  first.release();
  const [larger, second, third] = [new Heap(900_000), new Heap(100_000), new Heap(100_000)];
  expect([larger, second, third].map(({ buffer }) => buffer === first.buffer)).toEqual([false, true, false]);
  expect(new Set(second.samples().samples)).toEqual(new Set([0]));
});

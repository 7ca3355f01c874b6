import { expect, test } from 'vitest';
import { Heap, wipeLastReleased } from '../../core/kernels/heap.js';

test('a released memory goes, zeroed, to one later heap of about its size', () => {
  const first = new Heap(100_000);
  first.samples().samples.fill(7);
  expect(new Heap(100_000).buffer === first.buffer).toBe(false);
  first.release();
  const [larger, second, third] = [new Heap(9_000_000), new Heap(200_000), new Heap(100_000)];
  expect([larger, second, third].map(({ buffer }) => buffer === first.buffer)).toEqual([false, true, false]);
  expect(new Set(second.samples().samples)).toEqual(new Set([0]));
});

test("a memory that is passed on keeps its kernels' instances and data, unless it is wiped", () => {
  const first = new Heap();
  const last = first.wasm.staticEnd() - 1;
  first.bytes[last] = 7;
  first.release();
  const second = new Heap();
  expect([second.wasm === first.wasm, second.bytes[last]]).toEqual([true, 7]);
  second.release();
  wipeLastReleased();
  const third = new Heap();
  expect([third.buffer === first.buffer, third.wasm === first.wasm, third.bytes[last]]).toEqual([true, false, 0]);
});

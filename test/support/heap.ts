import { onTestFinished, TestRunner } from 'vitest';

/** Releases a heap when the present test ends, if there is one. A new memory costs more than most tests do. */
export function forThisTest(heap) {
  if (TestRunner.getCurrentTest()) onTestFinished(() => heap.release());
  return heap;
}

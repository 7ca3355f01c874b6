import type { Kernels } from 'intralab/plugin';

/** An array in the kernels' memory. A kernel finds it at its `byteOffset`. */
export function createInts(memory: Kernels['memory'], length: number): Int32Array {
  return new Int32Array(memory.buffer, memory.allocate(4 * length), length);
}

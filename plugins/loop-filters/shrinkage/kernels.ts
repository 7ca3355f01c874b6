import { type Kernels, kernelModule } from 'intralab/plugin';
import { CURVE_LENGTH, END, FIRST } from './assembly/records.js';
import type { TileSteps } from './plain.js';

type Exports = Record<Exclude<keyof TileSteps, 'createTile'>, (...values: number[]) => void>;

const KERNELS = kernelModule<Exports>(new URL('kernels.wasm', import.meta.url));

export function simdSteps(kernels: Kernels): TileSteps {
  const wasm = kernels.link(KERNELS);
  const { memory } = kernels;
  const create = (length: number): Int32Array => new Int32Array(memory.buffer, memory.allocate(4 * length), length);
  const storedCurve = create(CURVE_LENGTH);
  return {
    createTile: () => create(END + FIRST),
    addFiltered: (sums, values, taps, step, bits) =>
      wasm.addFiltered(sums.byteOffset, values.byteOffset, ...taps, step, bits),
    findSizes: (sizes, coefficients, largestSum, scale) =>
      wasm.findSizes(sizes.byteOffset, coefficients.byteOffset, largestSum, scale),
    findShares(shares, coefficients, sizes, curve) {
      storedCurve.set(curve);
      wasm.findShares(shares.byteOffset, coefficients.byteOffset, sizes.byteOffset, storedCurve.byteOffset);
    },
  };
}

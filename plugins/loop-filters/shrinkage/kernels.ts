import { type Kernels, kernelModule } from 'intralab/plugin';
import { createInts } from '../../shared/kernel-arrays.js';
import { CURVE_LENGTH, END, FIRST } from './assembly/records.js';
import type { TileSteps } from './plain.js';

type Exports = Record<Exclude<keyof TileSteps, 'createTile'>, (...values: number[]) => void>;

const KERNELS = kernelModule<Exports>(new URL('kernels.wasm', import.meta.url));

export function simdSteps(kernels: Kernels): TileSteps {
  const wasm = kernels.link(KERNELS);
  const { memory } = kernels;
  const storedCurve = createInts(memory, CURVE_LENGTH);
  return {
    createTile: () => createInts(memory, END + FIRST),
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

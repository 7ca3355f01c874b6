import { kernelModule } from 'intralab/plugin';

type Lines = [width: number, height: number, isVertical: number];
type Tradeoff = [step: number, errorBits: number, flagBits: number, optimises: number];

/** See assembly/. */
export interface DifferenceKernels {
  quantise(
    ...values: [levels: number, residual: number, order: number, context: number, ...Lines, ...Tradeoff]
  ): number;
  accumulate(...values: [values: number, ...Lines, factor: number, shift: number]): void;
  scoreDown(source: number, above: number, width: number, height: number, toll: number): number;
  scoreAcross(source: number, left: number, width: number, height: number, toll: number): number;
}

export const KERNELS = kernelModule<DifferenceKernels>(new URL('kernels.wasm', import.meta.url));

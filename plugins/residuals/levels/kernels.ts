import { kernelModule } from 'intralab/plugin';

/** What `assembly/index.ts` exports; each function is described there. Levels, records and contexts go by address. */
export interface LevelKernels {
  tabulateBins(): void;
  quantise(
    levels: number,
    coefficients: number,
    scan: number,
    step: number,
    contexts: number,
    flagCost: number,
  ): number;
  hideSigns(levels: number, coefficients: number, count: number, scan: number, step: number, contexts: number): number;
  dequantise(coefficients: number, levels: number, scan: number, scale: number, shift: number): void;
  countResidual(levels: number, scan: number, contexts: number, signHiding: number): number;
}

export const LEVEL_KERNELS = kernelModule<LevelKernels>(new URL('kernels.wasm', import.meta.url));

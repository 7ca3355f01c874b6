import { kernelModule } from 'intralab/plugin';

type Area = [stride: number, width: number, height: number];

/** What `assembly/index.ts` exports; each function is described there. */
export interface SaoKernels {
  edgeStatistics(bins: number, source: number, samples: number, ...rest: [...Area, step: number]): void;
  bandStatistics(bins: number, source: number, samples: number, ...rest: [...Area, bitDepth: number]): void;
  addOffsets(
    out: number,
    outStride: number,
    samples: number,
    ...rest: [...Area, offsets: number, step: number, firstBand: number, bitDepth: number]
  ): void;
}

export const SAO_KERNELS = kernelModule<SaoKernels>(new URL('kernels.wasm', import.meta.url));

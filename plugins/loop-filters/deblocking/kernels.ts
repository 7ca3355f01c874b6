import { kernelModule } from 'intralab/plugin';

/** What `assembly/index.ts` exports; it is described there. */
export interface DeblockingKernels {
  deblock(
    samples: number,
    stride: number,
    width: number,
    height: number,
    edges: number,
    cellsWide: number,
    shift: number,
    edgeBit: number,
    isUpright: number,
    beta: number,
    limit: number,
    maxValue: number,
  ): void;
}

export const DEBLOCKING_KERNELS = kernelModule<DeblockingKernels>(new URL('kernels.wasm', import.meta.url));

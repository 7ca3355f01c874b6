import { kernelModule } from 'intralab/plugin';

/** The prediction's address and its sides. */
type Out = [out: number, width: number, height: number];

/** What `assembly/index.ts` exports. `plain.ts` says what each does. */
export interface PdpcKernels {
  towardsBoth(corner: number, scale: number, ...out: Out): void;
  towardsLeft(corner: number, inverse: number, scale: number, max: number, ...out: Out): void;
  towardsAbove(corner: number, inverse: number, scale: number, max: number, ...out: Out): void;
}

export const PDPC_KERNELS = kernelModule<PdpcKernels>(new URL('kernels.wasm', import.meta.url));

import { kernelModule } from 'intralab/plugin';

type Template = [offsets: number, content: number, mask: number, count: number];
type Ramp = [start: number, across: number, down: number];

/** See assembly/index.ts. */
export interface DerivationKernels {
  measure(...values: [line: number, length: number, ...Template, errors: number, costs: number]): void;
  sumUnder(errors: number, masks: number, maskCount: number, count: number, sums: number): void;
  blendRamp(...values: [out: number, a: number, b: number, width: number, height: number, ...Ramp]): void;
}

export const KERNELS = kernelModule<DerivationKernels>(new URL('kernels.wasm', import.meta.url));

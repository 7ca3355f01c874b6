import { kernelModule } from 'intralab/plugin';

/** The arguments are named where the kernels are written, in `assembly/`. */
type Kernel<Result = void> = (...values: number[]) => Result;

export interface AlfKernels {
  readonly classify: Kernel;
  readonly filterDiamond: Kernel;
  readonly addCross: Kernel;
  readonly startSums: Kernel;
  readonly sumDiamond: Kernel;
  readonly sumCross: Kernel;
  readonly finishSums: Kernel;
  readonly squaredError: Kernel<number>;
}

export const ALF_KERNELS = kernelModule<AlfKernels>(new URL('kernels.wasm', import.meta.url));

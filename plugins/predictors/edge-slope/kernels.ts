import { type Block, type Kernels, kernelModule, type ReferenceLine, type SampleBuffer } from 'intralab/plugin';
import type { Slope } from './slope.js';

const KERNELS = kernelModule<{ predictAlong(...lineSlopeAndBlock: number[]): void }>(
  new URL('kernels.wasm', import.meta.url),
);

export type PredictAlong = (block: Block, line: ReferenceLine, slope: Slope, out: SampleBuffer) => void;

/** `predictAlong` of slope.ts as a kernel. Only a block whose sides are at least 4 has an edge to follow. */
export function linkPredictAlong(kernels: Kernels, c: number): PredictAlong {
  const { predictAlong } = kernels.link(KERNELS);
  return ({ width, height }, { samples, corner, first, last, overhang, distance }, { fromLeft, along, back }, out) =>
    predictAlong(
      samples.byteOffset + 2 * corner,
      corner - first + overhang,
      last + overhang - corner,
      distance,
      Number(fromLeft),
      along,
      back,
      c,
      out.address,
      width,
      height,
    );
}

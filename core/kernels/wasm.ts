import { kernelModule } from './modules.js';

/** A byte offset into a heap. */
export type Address = number;

/** What `assembly/index.ts` exports; each function is described there. */
export interface WasmKernels {
  copyBlock(to: Address, toStride: number, from: Address, fromStride: number, width: number, height: number): void;
  copyBytes(to: Address, from: Address, count: number): void;
  blend(to: Address, other: Address, weight: number, count: number): void;
  ssd(a: Address, b: Address, count: number): number;
  satd(a: Address, b: Address, width: number, height: number): number;
  subtract(residual: Address, source: Address, prediction: Address, count: number): number;
  addResidual(samples: Address, residual: Address, count: number, bitDepth: number): void;
  cheapest(places: Address, wanted: number, costs: Address, count: number): void;
  absoluteRatio(a: Address, b: Address, c: Address, count: number): number;
  unevenness(samples: Address, stride: number, width: number, height: number, floor: number): number;
  gatherLine(line: Address, picture: Address, stride: number, row: number, column: number): void;
  planar(line: Address, smooth: number, out: Address): void;
  dc(line: Address, edgeFilter: number, out: Address): void;
  angular(line: Address, ray: Address, out: Address): void;
  scoreAngular(line: Address, rays: Address, indices: Address, count: number, source: Address, costs: Address): void;
  forwardTransform(coefficients: Address, source: Address, prediction: Address, ...shape: TransformShape): number;
  forwardResidual(coefficients: Address, residual: Address, ...shape: TransformShape): void;
  inverseTransform(samples: Address, coefficients: Address, ...shape: TransformShape): void;
  inverseResidual(residual: Address, coefficients: Address, ...shape: TransformShape): void;
}

type TransformShape = [width: number, height: number, rowBasis: Address, columnBasis: Address, bitDepth: number];

export const CORE_KERNELS = kernelModule<WasmKernels>(new URL('kernels.wasm', import.meta.url));

import { readFileSync } from 'node:fs';

/** A byte offset into a heap. */
export type Address = number;

/** What `assembly/index.ts` exports; each function is described there. */
export interface WasmKernels {
  readonly BIN_COSTS: WebAssembly.Global;
  readonly NEXT_CONTEXT: WebAssembly.Global;
  readonly QUANTISED_COST: WebAssembly.Global;
  heapStart(): Address;
  copyBlock(to: Address, toStride: number, from: Address, fromStride: number, width: number, height: number): void;
  copyBytes(to: Address, from: Address, count: number): void;
  blend(to: Address, other: Address, weight: number, count: number): void;
  ssd(a: Address, b: Address, count: number): number;
  satd(a: Address, b: Address, width: number, height: number): number;
  gatherLine(line: Address, picture: Address, stride: number, row: number, column: number): void;
  planar(line: Address, smooth: number, out: Address): void;
  dc(line: Address, edgeFilter: number, out: Address): void;
  angular(line: Address, ray: Address, out: Address): void;
  scoreAngular(line: Address, rays: Address, indices: Address, count: number, source: Address, costs: Address): void;
  forwardTransform(
    coefficients: Address,
    source: Address,
    prediction: Address,
    width: number,
    height: number,
    rowBasis: Address,
    columnBasis: Address,
    bitDepth: number,
  ): number;
  inverseTransform(
    samples: Address,
    coefficients: Address,
    width: number,
    height: number,
    rowBasis: Address,
    columnBasis: Address,
    bitDepth: number,
  ): void;
  quantise(
    levels: Address,
    coefficients: Address,
    scan: Address,
    step: Address,
    contexts: Address,
    flagCost: number,
  ): number;
  hideSigns(
    levels: Address,
    coefficients: Address,
    count: number,
    scan: Address,
    step: Address,
    contexts: Address,
  ): void;
  dequantise(coefficients: Address, levels: Address, scan: Address, scale: number, shift: number): void;
  countResidual(levels: Address, scan: Address, contexts: Address, signHiding: number): number;
  deblock(
    samples: Address,
    stride: number,
    width: number,
    height: number,
    edges: Address,
    cellsWide: number,
    shift: number,
    edgeBit: number,
    isUpright: number,
    beta: number,
    limit: number,
    maxValue: number,
  ): void;
  edgeStatistics(
    bins: Address,
    source: Address,
    samples: Address,
    stride: number,
    width: number,
    height: number,
    step: number,
  ): void;
  bandStatistics(
    bins: Address,
    source: Address,
    samples: Address,
    stride: number,
    width: number,
    height: number,
    bitDepth: number,
  ): void;
  addOffsets(
    out: Address,
    outStride: number,
    samples: Address,
    stride: number,
    width: number,
    height: number,
    offsets: Address,
    step: number,
    firstBand: number,
    bitDepth: number,
  ): void;
}

let compiled: WebAssembly.Module | undefined;

/** The module is compiled once a process; it holds no state. */
export function instantiateKernels(memory: WebAssembly.Memory): WasmKernels {
  const path = import.meta.url.endsWith('.ts') ? '../../dist/kernels.wasm' : '../../kernels.wasm';
  compiled ??= new WebAssembly.Module(readFileSync(new URL(path, import.meta.url)));
  return new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as WasmKernels;
}

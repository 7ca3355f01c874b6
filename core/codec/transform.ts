import { DST_MATRIX, dctMatrix, SKIP_MATRIX, storeBasis } from '../kernels/bases.js';
import { Heap } from '../kernels/heap.js';
import type { Address, WasmKernels } from '../kernels/wasm.js';
import { inject, injectable } from '../plugin/tokens.js';
import type { Scan } from './scans.js';
import { type CodecSetup, SETUP } from './setup.js';

/** H.265 table 8-10, from QP 30 to 43. */
const CHROMA_QPS = [29, 30, 31, 32, 33, 33, 34, 34, 35, 35, 36, 36, 37, 37];
const LEVEL_SCALES = [40, 45, 51, 57, 64, 72];
/** √2 times those, for blocks whose area is an odd power of two: their transform's gain is √2 less than their shift's. */
const OBLONG_LEVEL_SCALES = [57, 64, 72, 80, 90, 102];

export function chromaQp({ qp, format }: CodecSetup, offset = 0): number {
  const index = qp + offset;
  if (format.chroma !== '420') return Math.min(index, 51);
  return index < 30 ? index : (CHROMA_QPS[index - 30] ?? index - 6);
}

/** Scaling and transforms, H.265 8.6, for any pair of sides. A luma side of 4 takes the DST. */
@injectable()
export class Transform {
  private readonly wasm: WasmKernels;
  private readonly bitDepth: number;
  /** By side ÷ 4. */
  private readonly lumaBases: Int32Array;
  private readonly chromaBases = new Int32Array(9);
  private readonly skipBasis: Address;
  private readonly coefficients: Address;
  private readonly lumaQp: number;
  private readonly chromaQp: number;

  constructor(@inject(SETUP) setup: CodecSetup, @inject(Heap) heap: Heap) {
    this.wasm = heap.wasm;
    this.bitDepth = setup.format.bitDepth;
    for (const size of [4, 8, 16, 32]) this.chromaBases[size >> 2] = storeBasis(heap, dctMatrix(size));
    this.lumaBases = this.chromaBases.with(1, storeBasis(heap, DST_MATRIX));
    this.skipBasis = storeBasis(heap, SKIP_MATRIX);
    this.coefficients = heap.samples().address;
    this.lumaQp = setup.qp + 6 * (this.bitDepth - 8);
    this.chromaQp = chromaQp(setup) + 6 * (this.bitDepth - 8);
  }

  /** A level is worth `scale` / 2^`shift` units of coefficient. */
  scale(scan: Scan): number {
    const qp = scan.isLuma ? this.lumaQp : this.chromaQp;
    return (scan.log2Area & 1 ? OBLONG_LEVEL_SCALES : LEVEL_SCALES)[qp % 6] << ((qp / 6) | 0);
  }

  shift(scan: Scan): number {
    return this.bitDepth + ((scan.log2Area + 1) >> 1) - 9;
  }

  /** Transforms source − prediction; returns that residual's energy. */
  forward(coefficients: Address, source: Address, prediction: Address, scan: Scan, skip: boolean): number {
    const { width, height } = scan;
    const across = this.basis(scan, width, skip);
    const down = this.basis(scan, height, skip);
    return this.wasm.forwardTransform(coefficients, source, prediction, width, height, across, down, this.bitDepth);
  }

  /** Adds the residual that `levels` stand for to a prediction. */
  reconstruct(samples: Address, levels: Address, scan: Scan, skip: boolean): void {
    const { width, height } = scan;
    const across = this.basis(scan, width, skip);
    const down = this.basis(scan, height, skip);
    this.wasm.dequantise(this.coefficients, levels, scan.address, this.scale(scan), this.shift(scan));
    this.wasm.inverseTransform(samples, this.coefficients, width, height, across, down, this.bitDepth);
  }

  private basis(scan: Scan, side: number, skip: boolean): Address {
    return skip ? this.skipBasis : (scan.isLuma ? this.lumaBases : this.chromaBases)[side >> 2];
  }
}

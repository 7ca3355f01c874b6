import { Contexts } from '../codec/entropy/contexts.js';
import type { Scan } from '../codec/scans.js';
import { type CodecSetup, SETUP } from '../codec/setup.js';
import { Transform } from '../codec/transform.js';
import { Heap } from '../kernels/heap.js';
import { storeStep } from '../kernels/step.js';
import type { Address, WasmKernels } from '../kernels/wasm.js';
import { inject, injectable } from '../plugin/tokens.js';
import { lambdas } from './lambda.js';

/** How RDOQ may lean: factors on the weight of distortion. The first is the true trade-off. */
export const LEANS = [1, 0.8, 1.25];

/** Chooses the levels of a block. */
@injectable()
export class Quantiser {
  private readonly wasm: WasmKernels;
  private readonly contexts: Address;
  private readonly costIndex: number;
  /** Step records by log2 of the area, luma then chroma, for each lean. */
  private readonly steps = new Int32Array(32 * LEANS.length);

  constructor(
    @inject(SETUP) private readonly setup: CodecSetup,
    @inject(Heap) private readonly heap: Heap,
    @inject(Contexts) contexts: Contexts,
    @inject(Transform) private readonly transform: Transform,
  ) {
    this.wasm = heap.wasm;
    this.contexts = contexts.address;
    this.costIndex = heap.wasm.QUANTISED_COST.value >> 3;
  }

  /** What the last levels cost, in bits and bits' worth of distortion, over having none. */
  get cost(): number {
    return this.heap.floats[this.costIndex];
  }

  /** Returns the number of scan positions up to the last level. `flagCost` is the cost of having any. */
  quantise(levels: Address, coefficients: Address, scan: Scan, flagCost: number, lean: number): number {
    return this.wasm.quantise(levels, coefficients, scan.address, this.stepFor(scan, lean), this.contexts, flagCost);
  }

  hideSigns(levels: Address, coefficients: Address, count: number, scan: Scan): void {
    this.wasm.hideSigns(levels, coefficients, count, scan.address, this.stepFor(scan, 0), this.contexts);
  }

  private stepFor(scan: Scan, lean: number): Address {
    const slot = 32 * lean + scan.log2Area + (scan.isLuma ? 0 : 16);
    if (this.steps[slot] === 0) this.steps[slot] = this.createStep(scan, lean);
    return this.steps[slot];
  }

  private createStep(scan: Scan, lean: number): Address {
    const { setup, transform } = this;
    const size = transform.scale(scan) / 2 ** transform.shift(scan);
    // The transform scales a block's energy by this.
    const gain = 2 ** (30 - 2 * setup.format.bitDepth - scan.log2Area);
    const weight = (LEANS[lean] * size * size) / gain / lambdas(setup)[scan.isLuma ? 0 : 1];
    return storeStep(this.heap, { size, weight, optimise: setup.codec.rdoq });
  }
}

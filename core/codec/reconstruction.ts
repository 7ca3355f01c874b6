import { Heap, type SampleBuffer, type ValueBuffer } from '../kernels/heap.js';
import type { Address, WasmKernels } from '../kernels/wasm.js';
import type { Residual } from '../plugin/residual.js';
import { inject, injectable, PLANE_QPS } from '../plugin/tokens.js';
import type { JointMap, ResidualMap } from '../plugin/transform.js';
import { CodedBlock } from './coded-block.js';
import { Frame } from './frame.js';
import { type CodecSetup, SETUP, TOOLS, type Tools } from './setup.js';

/** Runs a block's residual through its transform, and its levels back to samples. */
@injectable()
export class Reconstruction {
  private readonly wasm: WasmKernels;
  private readonly bitDepth: number;
  private readonly residual: Residual;
  private readonly coefficients: ValueBuffer;
  private readonly cb: ValueBuffer;
  private readonly cr: ValueBuffer;

  constructor(
    @inject(SETUP) { format }: CodecSetup,
    @inject(TOOLS) { residual }: Tools,
    @inject(PLANE_QPS) readonly planeQps: readonly number[],
    @inject(Heap) private readonly heap: Heap,
    @inject(Frame) private readonly frame: Frame,
  ) {
    this.wasm = heap.wasm;
    this.bitDepth = format.bitDepth;
    this.residual = residual;
    this.coefficients = heap.values();
    this.cb = heap.values();
    this.cr = heap.values();
  }

  createBlock(): CodedBlock {
    const { values, address } = this.heap.values();
    return new CodedBlock(this, this.frame.planes, { values, address, count: 0 }, this.residual);
  }

  /** Transforms source − prediction; returns that residual's energy. */
  forward(block: CodedBlock, coefficients: ValueBuffer, source: Address, prediction: Address): number {
    const { wasm, bitDepth } = this;
    const { width, height, transform } = block;
    const { across, down } = transform;
    const { address } = coefficients;
    const energy =
      across && down
        ? wasm.forwardTransform(
            address,
            source,
            prediction,
            width,
            height,
            across.address(width),
            down.address(height),
            bitDepth,
          )
        : wasm.subtract(address, source, prediction, width * height);
    transform.forward?.(block, coefficients);
    return energy >>> 0;
  }

  /** What the block's levels stand for, until the next call. */
  coefficientsOf(block: CodedBlock): ValueBuffer {
    block.residual.scale(block, block.levels, this.coefficients);
    return this.coefficients;
  }

  /** Adds the residual of a block with levels to its prediction. */
  addResidual(samples: SampleBuffer, block: CodedBlock): void {
    const { wasm, bitDepth } = this;
    const { width, height } = block;
    const { across, down } = block.transform;
    const { address } = this.primaryCoefficients(block);
    if (!across || !down) wasm.addResidual(samples.address, address, width * height, bitDepth);
    else
      wasm.inverseTransform(
        samples.address,
        address,
        width,
        height,
        across.address(width),
        down.address(height),
        bitDepth,
      );
  }

  /** The same for both chroma blocks, where their residuals go through a map. */
  addMapped(
    samples: readonly SampleBuffer[],
    cb: CodedBlock,
    cr: CodedBlock,
    joint: JointMap | undefined,
    implied: ResidualMap | undefined,
  ): void {
    if (cb.count + cr.count === 0) return;
    this.residualOf(this.cb, cb);
    this.residualOf(this.cr, cr);
    joint?.inverse(cb, this.cb, this.cr);
    implied?.inverse(cb, this.cb, this.cr);
    this.wasm.addResidual(samples[0].address, this.cb.address, cb.width * cb.height, this.bitDepth);
    this.wasm.addResidual(samples[1].address, this.cr.address, cb.width * cb.height, this.bitDepth);
  }

  /** Takes coefficients, which it may overwrite, through the block's inverse transform. */
  invert(out: ValueBuffer, block: CodedBlock, coefficients: ValueBuffer): void {
    const { wasm, bitDepth } = this;
    const { width, height } = block;
    const { across, down } = block.transform;
    const { address } = coefficients;
    block.transform.inverse?.(block, coefficients);
    if (!across || !down) wasm.copyBytes(out.address, address, 2 * width * height);
    else
      wasm.inverseResidual(out.address, address, width, height, across.address(width), down.address(height), bitDepth);
  }

  private residualOf(out: ValueBuffer, block: CodedBlock): void {
    if (block.count === 0) out.values.fill(0, 0, block.width * block.height);
    else this.invert(out, block, this.coefficientsOf(block));
  }

  private primaryCoefficients(block: CodedBlock): ValueBuffer {
    const coefficients = this.coefficientsOf(block);
    block.transform.inverse?.(block, coefficients);
    return coefficients;
  }
}

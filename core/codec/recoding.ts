import { Heap, type SampleBuffer, type ValueBuffer } from '../kernels/heap.js';
import type { DirectCoder, PredictedBlock, Recoder } from '../plugin/recoder.js';
import type { Residual } from '../plugin/residual.js';
import { inject, injectable } from '../plugin/tokens.js';
import type { CodedBlock } from './coded-block.js';
import { Prediction } from './prediction.js';
import { Reconstruction } from './reconstruction.js';
import { TOOLS, type Tools } from './setup.js';

/** Runs the residual plugin's recoder, if it has one, for either side. */
@injectable()
export class Recoding implements PredictedBlock {
  readonly recoder: Recoder | undefined;
  prediction = undefined as unknown as SampleBuffer;
  private block = undefined as unknown as CodedBlock;
  private readonly owner: Residual | undefined;
  private readonly residual: ValueBuffer;

  constructor(
    @inject(TOOLS) { residual }: Tools,
    @inject(Heap) heap: Heap,
    @inject(Prediction) private readonly predictions: Prediction,
    @inject(Reconstruction) private readonly reconstruction: Reconstruction,
  ) {
    this.recoder = residual.recoder;
    this.owner = this.recoder && residual;
    this.residual = heap.values();
  }

  /** Levels that a transform codes in its own way are not recoded. */
  takes(block: CodedBlock): boolean {
    return block.residual === this.owner;
  }

  completes(block: CodedBlock): boolean {
    return this.takes(block) && block.count > 0 && this.recoder?.complete !== undefined;
  }

  complete(coder: DirectCoder, block: CodedBlock, prediction: SampleBuffer): void {
    this.block = block;
    this.prediction = prediction;
    this.recoder?.complete?.(coder, block, block.levels, this);
  }

  isAvailable(x: number, y: number): boolean {
    return this.predictions.blockAt(this.block.node, this.block.plane).isAvailable(x, y);
  }

  residualOf(coefficients: ValueBuffer): ValueBuffer {
    this.reconstruction.invert(this.residual, this.block, coefficients);
    return this.residual;
  }
}

import type { PredictionBlock } from '../codec/block.js';
import { Contexts } from '../codec/entropy/contexts.js';
import { BIN_COSTS } from '../codec/entropy/tables.js';
import { Frame } from '../codec/frame.js';
import type { CodedMode } from '../codec/modes.js';
import type { Node } from '../codec/node.js';
import { Prediction } from '../codec/prediction.js';
import { type Scan, Scans } from '../codec/scans.js';
import { type CodecSetup, SETUP } from '../codec/setup.js';
import { ResidualSyntax } from '../codec/syntax/residual.js';
import { TreeSyntax } from '../codec/syntax/tree.js';
import { Transform } from '../codec/transform.js';
import { Heap, type SampleBuffer } from '../kernels/heap.js';
import type { Address, WasmKernels } from '../kernels/wasm.js';
import { inject, injectable } from '../plugin/tokens.js';
import { Counters } from './bit-counter.js';
import { lambdas } from './lambda.js';
import { Quantiser } from './quantiser.js';
import { LEVEL_STRIDE, Workspace } from './workspace.js';

/** One way to code a block, kept so that the best need not be worked out again. */
export class Trial {
  /** The prediction; after `commit`, the reconstruction. */
  readonly samples: SampleBuffer;
  readonly coefficients: Address;
  readonly levels: Address;
  /** Scan positions up to the last level. */
  count = 0;
  skip = false;
  /** Index into the quantiser's leans. Unless it is 0, the trial's estimate is not a true cost. */
  lean = 0;
  /** Of the residual before quantisation. */
  energy = 0;

  constructor(
    heap: Heap,
    public scan: Scan,
  ) {
    this.samples = heap.samples();
    this.coefficients = heap.samples().address;
    this.levels = heap.samples().address;
  }
}

/** Codes single transform blocks for the search. Costs are bits plus distortion in bits' worth. */
@injectable()
export class BlockCoder {
  /** The original samples of the block last opened in each plane. */
  readonly sources: readonly SampleBuffer[];
  private readonly wasm: WasmKernels;
  private readonly bitsPerError: Float64Array;
  private readonly signHiding: number;
  private readonly skipTrial: Trial;

  constructor(
    @inject(SETUP) setup: CodecSetup,
    @inject(Heap) private readonly heap: Heap,
    @inject(Frame) private readonly frame: Frame,
    @inject(Contexts) private readonly contexts: Contexts,
    @inject(Scans) private readonly scans: Scans,
    @inject(Prediction) private readonly prediction: Prediction,
    @inject(Transform) private readonly transform: Transform,
    @inject(TreeSyntax) private readonly tree: TreeSyntax,
    @inject(ResidualSyntax) private readonly residual: ResidualSyntax,
    @inject(Quantiser) private readonly quantiser: Quantiser,
    @inject(Workspace) private readonly workspace: Workspace,
    @inject(Counters) private readonly counters: Counters,
  ) {
    const [luma, chroma] = lambdas(setup);
    this.wasm = heap.wasm;
    this.sources = frame.planes.map(() => heap.samples());
    this.bitsPerError = Float64Array.of(1 / luma, 1 / chroma, 1 / chroma);
    this.signHiding = setup.codec.signHiding ? 1 : 0;
    this.skipTrial = this.createTrial();
  }

  createTrial(): Trial {
    return new Trial(this.heap, this.scans.get(true, 4, 4, 0));
  }

  /** Readies a node's block in one plane for the calls below. */
  open(node: Node, plane: number): PredictionBlock {
    const block = this.prediction.blockAt(node, plane);
    const { width, height } = block;
    const source = this.workspace.sourceAt(plane, block.x, block.y);
    this.wasm.copyBlock(this.sources[plane].address, width, source, this.frame.planes[plane].stride, width, height);
    return block;
  }

  /** Predicts and quantises; the cost is estimated from the coefficients, and changes no state. */
  estimate(
    trial: Trial,
    node: Node,
    block: PredictionBlock,
    mode: CodedMode,
    lineChoice: number,
    scanOrder: number,
  ): number {
    this.prediction.predict(mode, lineChoice, block, trial.samples);
    trial.scan = this.scans.get(block.plane === 0, block.width, block.height, scanOrder);
    return this.quantise(trial, node, block.plane, false);
  }

  /**
   * Makes an estimated trial the block's reconstruction and levels, with or without the transform, and adapts the
   * contexts. Returns the exact cost, less the flag that says whether there are levels.
   */
  commit(estimated: Trial, cost: number, node: Node, block: PredictionBlock, trySkip: boolean): number {
    const { wasm } = this;
    const { plane, width, height } = block;
    const trial =
      trySkip && this.residual.maySkip(estimated.scan) ? this.betterOfSkip(estimated, cost, node, plane) : estimated;
    const { scan, samples, levels } = trial;
    const bit = 1 << plane;
    node.coded &= ~bit;
    node.skipped &= ~bit;
    let error = trial.energy;
    let bits = 0;
    if (trial.count > 0) {
      node.coded |= bit;
      if (trial.skip) node.skipped |= bit;
      if (this.signHiding) this.quantiser.hideSigns(levels, trial.coefficients, trial.count, scan);
      this.residual.codeSkip(this.counters.adapting, scan, trial.skip);
      bits =
        this.counters.adapting.take() +
        wasm.countResidual(levels, scan.address, this.contexts.address, this.signHiding);
      this.transform.reconstruct(samples.address, levels, scan, trial.skip);
      error = wasm.ssd(this.sources[plane].address, samples.address, width * height);
      wasm.copyBlock(this.workspace.levelsAt(node, plane), LEVEL_STRIDE, levels, width, width, height);
    }
    this.prediction.store(block, samples);
    return bits + error * this.bitsPerError[plane];
  }

  private betterOfSkip(trial: Trial, cost: number, node: Node, plane: number): Trial {
    const { skipTrial } = this;
    this.wasm.copyBytes(skipTrial.samples.address, trial.samples.address, 32);
    skipTrial.scan = trial.scan;
    return this.quantise(skipTrial, node, plane, true) < cost ? skipTrial : trial;
  }

  private quantise(trial: Trial, node: Node, plane: number, skip: boolean): number {
    const { scan, coefficients } = trial;
    const { looking } = this.counters;
    const state = this.contexts.states[this.tree.codedContext(node, plane)];
    const emptyCost = BIN_COSTS[state];
    this.residual.codeSkip(looking, scan, skip);
    trial.skip = skip;
    trial.energy = this.transform.forward(coefficients, this.sources[plane].address, trial.samples.address, scan, skip);
    trial.count = this.quantiser.quantise(
      trial.levels,
      coefficients,
      scan,
      BIN_COSTS[state ^ 1] - emptyCost + looking.take(),
      trial.lean,
    );
    return trial.energy * this.bitsPerError[plane] + emptyCost + this.quantiser.cost;
  }
}

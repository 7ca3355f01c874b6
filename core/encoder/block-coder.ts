import type { PredictionBlock } from '../codec/block.js';
import type { CodedBlock } from '../codec/coded-block.js';
import { Contexts } from '../codec/entropy/contexts.js';
import { Frame } from '../codec/frame.js';
import type { CodedMode } from '../codec/modes.js';
import type { Node } from '../codec/node.js';
import { Prediction } from '../codec/prediction.js';
import { Reconstruction } from '../codec/reconstruction.js';
import { TOOLS, type Tools } from '../codec/setup.js';
import { TransformSyntax } from '../codec/syntax/transforms.js';
import { Heap, type SampleBuffer } from '../kernels/heap.js';
import type { WasmKernels } from '../kernels/wasm.js';
import { type Base, MUST_HAVE_LEVELS } from '../plugin/base.js';
import { FORMAT, inject, injectable, type SampleFormat } from '../plugin/tokens.js';
import type { TransformChoice } from '../plugin/transform.js';
import { type BitCounter, Counters } from './bit-counter.js';
import { Lambdas } from './lambda.js';
import { Trial } from './trial.js';
import { Workspace } from './workspace.js';

/** Where a block must have levels, the quantiser is told that having any saves this many bits. */
const INDUCEMENT = 64;

/** Tries and keeps single transform blocks for the search. Trying changes no state; keeping adapts the contexts. */
@injectable()
export class BlockCoder {
  /** The original samples of the block last opened in each plane. */
  readonly sources: readonly SampleBuffer[];
  /** Off while a unit is searched again, because its chroma ruled out the transform that its luma chose. */
  allowsLateChoices = true;
  private readonly wasm: WasmKernels;
  private readonly base: Base;
  private readonly lambdas: readonly number[];
  private readonly bitsPerError: readonly number[];
  /** The limit, over the gain of a transform of one sample. */
  private readonly skipWithin: number;
  private readonly skipTrials: readonly Trial[];

  constructor(
    @inject(TOOLS) { base }: Tools,
    @inject(FORMAT) format: SampleFormat,
    @inject(Heap) private readonly heap: Heap,
    @inject(Frame) frame: Frame,
    @inject(Contexts) private readonly contexts: Contexts,
    @inject(Prediction) private readonly prediction: Prediction,
    @inject(Reconstruction) private readonly reconstruction: Reconstruction,
    @inject(TransformSyntax) private readonly transforms: TransformSyntax,
    @inject(Workspace) private readonly workspace: Workspace,
    @inject(Counters) private readonly counters: Counters,
    @inject(Lambdas) lambdas: Lambdas,
  ) {
    this.wasm = heap.wasm;
    this.base = base;
    this.skipWithin = (base.limits.skipWithin ?? Infinity) / 2 ** (15 - format.bitDepth);
    this.sources = frame.planes.map(() => heap.samples());
    this.lambdas = [...lambdas.ofPlane];
    this.bitsPerError = this.lambdas.map((lambda) => 1 / lambda);
    this.skipTrials = frame.planes.map(() => this.createTrial());
  }

  createTrial(): Trial {
    return new Trial(this.reconstruction.createBlock(), this.heap.samples(), this.heap.values());
  }

  /** Readies a node's block in one plane, or the first block of a larger node, for the calls below. */
  open(node: Node, plane: number): PredictionBlock {
    const block = this.prediction.blockAt(node, plane);
    const { address, stride, shift } = this.workspace.source[plane];
    const width = Math.min(block.width, node.width);
    const source = address + 2 * (block.y * stride + (node.x >> shift));
    this.wasm.copyBlock(this.sources[plane].address, width, source, stride, width, block.height);
    return block;
  }

  /** Starts a trial: the prediction, and the implied transform. */
  predict(
    trial: Trial,
    block: PredictionBlock,
    mode: CodedMode,
    likelyAs: CodedMode,
    lineChoice: number,
    data: unknown,
  ): void {
    const { plane } = block;
    this.prediction.predict(mode, lineChoice, data, block, trial.samples);
    trial.block.place(block.node, plane, mode, likelyAs);
    this.transforms.imply(trial.block);
    trial.lineChoice = lineChoice;
    trial.data = data;
    trial.target = this.sources[plane].address;
    trial.baseline = trial.samples.address;
    trial.lambda = this.lambdas[plane];
    trial.isLate = trial.hasTriedSkip = false;
  }

  /** Starts a trial from another's prediction, with a signalled transform or else the implied one. */
  vary(trial: Trial, from: Trial, choice: TransformChoice | undefined, isLate: boolean): void {
    const { node, plane, mode, likelyAs, width, height, qp } = from.block;
    this.wasm.copyBytes(trial.samples.address, from.samples.address, 2 * width * height);
    trial.block.place(node, plane, mode, likelyAs);
    trial.block.qp = qp;
    this.transforms.imply(trial.block);
    if (choice) this.transforms.signal(trial.block, choice, isLate);
    trial.lineChoice = from.lineChoice;
    trial.data = from.data;
    trial.target = from.target;
    trial.baseline = from.baseline === from.samples.address ? trial.samples.address : from.baseline;
    trial.energy = from.energy;
    trial.lambda = from.lambda;
    trial.isLate = isLate;
    trial.hasTriedSkip = from.hasTriedSkip;
  }

  /** Chooses the levels, and estimates the cost with all syntax but the mode's and a late transform's. */
  quantise(trial: Trial): number {
    const { block, coefficients } = trial;
    const { looking } = this.counters;
    const energy = this.reconstruction.forward(block, coefficients, trial.target, trial.baseline);
    if (trial.baseline === trial.samples.address) trial.energy = energy;
    trial.cost = trial.energy * this.bitsPerError[block.plane];
    if (block.mode.withoutResidual === true) return trial.cost;

    const context = this.base.codedContext(block.node, block.plane, block.mode.ifFlagged);
    const emptyBits = context === MUST_HAVE_LEVELS ? INDUCEMENT : looking.bitsOf(context, 0);
    this.transforms.codeEarly(looking, block, block.signalled);
    trial.flagBits = (context === MUST_HAVE_LEVELS ? 0 : looking.bitsOf(context, 1)) - emptyBits + looking.take();
    trial.cost = trial.cost + emptyBits + block.residual.quantise(block, coefficients, block.levels, trial);
    if (trial.isLate && block.count > 0) block.residual.finish?.(block, coefficients, block.levels, trial);
    // A listed mode must have levels only in strips, whose search sees to that.
    if (block.count === 0 && context === MUST_HAVE_LEVELS && !block.mode.listed) trial.cost = Infinity;
    return trial.cost;
  }

  /** Whether a block, or a pair of chroma blocks, may choose a late transform for itself. */
  mayBeLate({ node, region, plane }: CodedBlock): boolean {
    const isOwnGroup = !this.base.groupsRegions || (node === region && (plane === 0 || !node.hasLuma));
    return this.allowsLateChoices && isOwnGroup;
  }

  /** The bits of a group's late choice, or of having none; Infinity if the levels rule the choice out. */
  lateBits(counter: BitCounter, blocks: readonly CodedBlock[], wanted: TransformChoice | undefined): number {
    if (!this.transforms.hasLateChoices) return 0;
    let count = 0;
    for (let i = 0; i < blocks.length; i++) {
      if (!wanted && blocks[i].signalled && blocks[i].count > 0) return 0;
      count += blocks[i].count;
    }
    if (count === 0) return wanted ? Infinity : 0;
    const coded = this.transforms.codeLate(counter, blocks, wanted);
    const bits = counter.take();
    return coded === wanted ? bits : Infinity;
  }

  /** The trial, or a cheaper one that skips the transform; that lasts until the next call for its plane. */
  betterOfSkip(trial: Trial): Trial {
    const { block } = trial;
    const offerers = this.transforms.offerersTo(block);
    if (offerers.length === 0 || trial.hasTriedSkip || this.isCompacted(trial)) return trial;
    for (let i = 0; i < offerers.length && !block.mode.withoutResidual; i++) {
      const offered = offerers[i].offers(block);
      for (let k = 0; k < offered.length && !offerers[i].isLate; k++) {
        if (!offered[k].skips) continue;
        const skipping = this.skipTrials[block.plane];
        this.vary(skipping, trial, offered[k], false);
        if (this.quantise(skipping) < trial.cost) return skipping;
      }
    }
    return trial;
  }

  /** Whether the transform gathers the residual so well that a skip has no chance. */
  private isCompacted({ block, target, baseline, coefficients }: Trial): boolean {
    if (this.skipWithin === Infinity) return false;
    const area = block.width * block.height;
    return this.wasm.absoluteRatio(target, baseline, coefficients.address, area) > this.skipWithin * Math.sqrt(area);
  }

  /** Makes a trial the block's levels and reconstruction. Returns the exact cost, less its flag and any late transform. */
  keep(trial: Trial): number {
    const bits = this.keepLevels(trial);
    if (trial.block.count > 0) this.reconstruction.addResidual(trial.samples, trial.block);
    return bits + this.keepSamples(trial, trial.block.count > 0);
  }

  /** The first half of `keep`; returns the bits. */
  keepLevels(trial: Trial): number {
    const { block } = trial;
    const { node, plane, levels, residual, signalled } = block;
    const { adapting } = this.counters;
    if (levels.count === 0) {
      node.setBlock(plane, undefined);
      return 0;
    }
    if (!trial.isLate) residual.finish?.(block, trial.coefficients, levels, trial);
    node.setBlock(plane, { signalled, count: levels.count });
    this.workspace.keepLevels(block);
    this.transforms.codeEarly(adapting, block, signalled);
    if (residual.price) return adapting.take() + (residual.price(block, levels) + this.contexts.countListedBins());
    residual.code(adapting, block, levels);
    return adapting.take();
  }

  /** The second half; returns the distortion in bits' worth. */
  keepSamples({ block, samples, energy }: Trial, hasResidual: boolean): number {
    const { plane, width, height } = block;
    const error = hasResidual
      ? this.wasm.ssd(this.sources[plane].address, samples.address, width * height) >>> 0
      : energy;
    this.prediction.store(block, samples);
    return error * this.bitsPerError[plane];
  }
}

import type { CodedBlock } from '../codec/coded-block.js';
import { Contexts } from '../codec/entropy/contexts.js';
import type { CodedMode } from '../codec/modes.js';
import type { Node } from '../codec/node.js';
import { Prediction } from '../codec/prediction.js';
import { Reconstruction } from '../codec/reconstruction.js';
import { TOOLS, type Tools } from '../codec/setup.js';
import { TransformSyntax } from '../codec/syntax/transforms.js';
import { Heap, type SampleBuffer, type ValueBuffer } from '../kernels/heap.js';
import type { Address, WasmKernels } from '../kernels/wasm.js';
import type { Base } from '../plugin/base.js';
import { inject, injectable } from '../plugin/tokens.js';
import type { JointMap, ResidualMap, TransformChoice } from '../plugin/transform.js';
import { type BitCounter, Counters } from './bit-counter.js';
import { BlockCoder } from './block-coder.js';
import { Lambdas } from './lambda.js';
import type { Trial } from './trial.js';

/** A trial of both chroma blocks of a node. */
export class Pair {
  readonly blocks: readonly CodedBlock[];
  implied: ResidualMap | undefined = undefined;
  joint: JointMap | undefined = undefined;
  late: TransformChoice | undefined = undefined;
  cost = 0.5;

  constructor(
    readonly cb: Trial,
    readonly cr: Trial,
    /** After the maps. */
    readonly residuals: readonly ValueBuffer[],
  ) {
    this.blocks = [cb.block, cr.block];
  }
}

/** Tries and keeps the two chroma blocks of a node, which may share maps of their residuals and a late transform. */
@injectable()
export class PairCoder {
  private readonly wasm: WasmKernels;
  private readonly base: Base;
  private readonly zeros: Address;
  private readonly keptBlocks: CodedBlock[] = [];
  private readonly keptSamples: SampleBuffer[] = [];

  constructor(
    @inject(TOOLS) { base }: Tools,
    @inject(Heap) private readonly heap: Heap,
    @inject(Contexts) private readonly contexts: Contexts,
    @inject(Prediction) private readonly prediction: Prediction,
    @inject(Reconstruction) private readonly reconstruction: Reconstruction,
    @inject(TransformSyntax) private readonly transforms: TransformSyntax,
    @inject(BlockCoder) private readonly coder: BlockCoder,
    @inject(Counters) private readonly counters: Counters,
    @inject(Lambdas) private readonly lambdas: Lambdas,
  ) {
    this.wasm = heap.wasm;
    this.base = base;
    this.zeros = heap.values().address;
  }

  createPair(): Pair {
    return new Pair(this.coder.createTrial(), this.coder.createTrial(), [this.heap.values(), this.heap.values()]);
  }

  /** Both of the node's blocks must be open. Returns the estimated cost. */
  estimate(pair: Pair, node: Node, mode: CodedMode, data: unknown): number {
    const { coder, prediction } = this;
    coder.predict(pair.cb, prediction.blockAt(node, 1), mode, mode, 0, data);
    coder.predict(pair.cr, prediction.blockAt(node, 2), mode, mode, 0, data);
    pair.implied = this.transforms.impliedMap(pair.cb.block);
    pair.joint = pair.late = undefined;
    return this.quantise(pair);
  }

  /** Estimates another pair's prediction with a joint map, or a signalled transform of both blocks, or both. */
  vary(
    pair: Pair,
    from: Pair,
    joint: JointMap | undefined,
    choice: TransformChoice | undefined,
    isLate: boolean,
  ): number {
    this.coder.vary(pair.cb, from.cb, choice, isLate);
    this.coder.vary(pair.cr, from.cr, choice, isLate);
    pair.implied = from.implied;
    pair.joint = joint;
    pair.late = isLate ? choice : undefined;
    return this.quantise(pair);
  }

  /** How much of the energy of a pair's residuals a joint map can stand for. `spare` is overwritten. */
  captured(spare: Pair, from: Pair, joint: JointMap): number {
    const { width, height } = from.cb.block;
    this.mapResiduals(spare.residuals, from, joint);
    const energy = this.wasm.ssd(spare.residuals[joint.carrier - 1].address, this.zeros, width * height) >>> 0;
    return energy * (joint.errorGain ?? 1);
  }

  /** Makes a pair the node's chroma. Returns the exact cost, less the flags that say which planes have levels. */
  keep(pair: Pair, skipFrom: number): number {
    const { coder, keptBlocks, keptSamples } = this;
    const { joint, implied } = pair;
    const { node } = pair.cb.block;
    const { adapting } = this.counters;
    const isMapped = joint !== undefined || implied !== undefined;
    const cb = this.maybeSkipping(pair.cb, pair, skipFrom);
    let cost = isMapped ? coder.keepLevels(cb) : coder.keep(cb);
    const cr = this.maybeSkipping(pair.cr, pair, skipFrom);
    cost += isMapped ? coder.keepLevels(cr) : coder.keep(cr);
    node.chromaMap = joint;
    if (joint) node.coded = (node.coded & 1) | joint.coded;
    if (isMapped) {
      keptSamples[0] = cb.samples;
      keptSamples[1] = cr.samples;
      this.reconstruction.addMapped(keptSamples, cb.block, cr.block, joint, implied);
      cost += coder.keepSamples(cb, true) + coder.keepSamples(cr, true);
    }
    keptBlocks[0] = cb.block;
    keptBlocks[1] = cr.block;
    return cost + this.sharedBits(adapting, pair, keptBlocks);
  }

  private maybeSkipping(trial: Trial, { joint, late }: Pair, skipFrom: number): Trial {
    const { count, plane } = trial.block;
    if (late || count < skipFrom || (joint && joint.carrier !== plane)) return trial;
    const better = this.coder.betterOfSkip(trial);
    return joint && better.block.count === 0 ? trial : better;
  }

  private quantise(pair: Pair): number {
    const { cb, cr, joint } = pair;
    const { node } = cb.block;
    if (joint || pair.implied) this.aimAtMapped(pair);
    // Cr's flag may be priced by Cb's.
    node.coded = (node.coded & 1) | (joint?.coded ?? 0);
    const cbCost = this.quantiseOne(cb, joint);
    if (cb.block.count > 0) node.coded |= 2;
    pair.cost = cbCost + this.quantiseOne(cr, joint);
    if (cr.block.count > 0) node.coded |= 4;
    if (joint && cb.block.count + cr.block.count === 0) pair.cost = Infinity;
    else pair.cost += this.sharedBits(this.counters.looking, pair, pair.blocks);
    return pair.cost;
  }

  private quantiseOne(trial: Trial, joint: JointMap | undefined): number {
    const { node, plane, mode } = trial.block;
    if (joint === undefined || joint.carrier === plane) return this.coder.quantise(trial);
    const flagBits = this.contexts.bitsOf(
      this.base.codedContext(node, plane, mode.ifFlagged),
      (joint.coded >> plane) & 1,
    );
    return trial.energy / this.lambdas.ofPlane[plane] + flagBits;
  }

  /** The bits of the flag for a joint map, and of a late transform. */
  private sharedBits(counter: BitCounter, { cb, joint, late }: Pair, blocks: readonly CodedBlock[]): number {
    const { transforms, coder } = this;
    if (!transforms.hasMaps && !transforms.hasLateChoices) return 0;
    const { shape, mode, node } = cb.block;
    transforms.codeJoint(counter, transforms.jointMapsFor(shape, mode), node.coded, joint);
    return counter.take() + (coder.mayBeLate(cb.block) ? coder.lateBits(counter, blocks, late) : 0);
  }

  private aimAtMapped(pair: Pair): void {
    const { joint, implied, residuals } = pair;
    this.mapResiduals(residuals, pair, joint);
    for (let plane = 1; plane <= 2; plane++) {
      const trial = plane === 1 ? pair.cb : pair.cr;
      trial.target = residuals[plane - 1].address;
      trial.baseline = this.zeros;
      trial.lambda = this.lambdas.ofPlane[plane] / ((joint?.errorGain ?? 1) * (implied?.errorGain ?? 1));
      trial.block.qp = joint?.qp ?? this.reconstruction.planeQps[plane];
    }
  }

  private mapResiduals(out: readonly ValueBuffer[], { cb, cr, implied }: Pair, joint: JointMap | undefined): void {
    const { sources } = this.coder;
    const area = cb.block.width * cb.block.height;
    cb.energy = this.wasm.subtract(out[0].address, sources[1].address, cb.samples.address, area) >>> 0;
    cr.energy = this.wasm.subtract(out[1].address, sources[2].address, cr.samples.address, area) >>> 0;
    implied?.forward(cb.block, out[0], out[1]);
    joint?.forward(cb.block, out[0], out[1]);
  }
}

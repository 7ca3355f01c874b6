import type { PredictionBlock } from '../../codec/block.js';
import type { CodedMode } from '../../codec/modes.js';
import type { Node } from '../../codec/node.js';
import { Prediction } from '../../codec/prediction.js';
import { type CodecSetup, SETUP } from '../../codec/setup.js';
import { CHOICE_AS_LUMA, CHOICE_OWN_FLAG, ChromaModeSyntax } from '../../codec/syntax/chroma-mode.js';
import { TreeSyntax } from '../../codec/syntax/tree.js';
import type { SampleBuffer } from '../../kernels/heap.js';
import type { Kernels } from '../../kernels/kernels.js';
import { inject, injectable, KERNELS } from '../../plugin/tokens.js';
import { Counters } from '../bit-counter.js';
import { BlockCoder, type Trial } from '../block-coder.js';
import { satdPerBit } from '../lambda.js';
import { EFFORT_LIMITS, type EffortLimits, limitsFor } from './effort.js';
import { Races } from './race.js';
import { Shortlist } from './shortlist.js';

/** A trial of both chroma planes. */
class Pair {
  readonly cb: Trial;
  readonly cr: Trial;
  cbCost = 0.5;
  crCost = 0.5;

  constructor(coder: BlockCoder) {
    this.cb = coder.createTrial();
    this.cr = coder.createTrial();
  }
}

/** Chooses the chroma modes of a transform tree whose shape and luma are settled, and codes its chroma blocks. */
@injectable()
export class ChromaSearch {
  private readonly effort: EffortLimits;
  private readonly costPerBit: number;
  private readonly scratch: SampleBuffer;
  private readonly shortlist = new Shortlist();
  private best: Pair;
  private spare: Pair;

  constructor(
    @inject(SETUP) setup: CodecSetup,
    @inject(KERNELS) private readonly kernels: Kernels,
    @inject(Prediction) private readonly prediction: Prediction,
    @inject(ChromaModeSyntax) private readonly syntax: ChromaModeSyntax,
    @inject(TreeSyntax) private readonly tree: TreeSyntax,
    @inject(BlockCoder) private readonly coder: BlockCoder,
    @inject(Counters) private readonly counters: Counters,
    @inject(Races) private readonly races: Races,
  ) {
    this.effort = EFFORT_LIMITS[setup.codec.effort];
    this.costPerBit = satdPerBit(setup, 1);
    this.scratch = kernels.createBuffer();
    this.best = new Pair(coder);
    this.spare = new Pair(coder);
  }

  search(root: Node): number {
    let cost = 0;
    if (this.tree.signalsChroma(root)) cost = this.searchRegion(root);
    else for (const child of root.children) cost += this.searchRegion(child);
    gatherFlags(root);
    return cost + this.flagBits(root);
  }

  private searchRegion(region: Node): number {
    this.syntax.prepare(region);
    const { modes: choices, count } = this.candidates(region);
    if (region.keepsChroma && !this.effort.square.exactChroma) return this.searchBlock(region, choices, count);
    if (count === 1) return this.codeRegion(region, choices[0]);

    // Where there are several blocks, each is predicted from the one before, so candidates must be coded in full.
    const race = this.races.open(region, false, true, Infinity);
    let best = 0;
    for (let i = 0; i < count; i++) {
      race.next();
      const cost = this.codeRegion(region, choices[i]);
      gatherFlags(region);
      if (race.finish(cost + this.flagBits(region))) best = i;
    }
    // The nodes' flags are the last candidate's, so the winner is coded once more.
    race.next();
    race.bound = Infinity;
    race.finish(this.codeRegion(region, choices[best]));
    return this.races.close();
  }

  /** Luma's mode, each unlisted predictor's best, and the best few of the rest, by SATD on the first block. */
  private candidates(region: Node): Shortlist {
    const { shortlist } = this;
    const { ownFlags } = this.syntax;
    let first = region;
    while (!first.keepsChroma) first = first.children[0];
    const cb = this.coder.open(first, 1);
    const cr = this.coder.open(first, 2);
    const limits = limitsFor(this.effort, region);
    shortlist.clear(limits.chroma);
    const asLuma = this.roughCost(region, CHOICE_AS_LUMA, cb, cr);
    for (let choice = 0; choice < CHOICE_AS_LUMA && asLuma >= limits.chromaFloor * this.costPerBit; choice++) {
      shortlist.offer(choice, 0, this.roughCost(region, choice, cb, cr));
    }
    shortlist.trim(asLuma * limits.margin);
    shortlist.append(CHOICE_AS_LUMA, 0, 0);
    for (let i = 0; i < ownFlags.count; i++) {
      const { modes } = ownFlags.groups[i];
      let best = CHOICE_OWN_FLAG + modes[0].id;
      let least = Infinity;
      for (let k = 0; k < modes.length && modes.length > 1; k++) {
        const cost = this.roughCost(region, CHOICE_OWN_FLAG + modes[k].id, cb, cr);
        if (cost < least) best = CHOICE_OWN_FLAG + modes[k].id;
        least = Math.min(least, cost);
      }
      shortlist.append(best, 0, 0);
    }
    return shortlist;
  }

  private roughCost(region: Node, choice: number, cb: PredictionBlock, cr: PredictionBlock): number {
    const mode = this.syntax.modeOf(region, choice);
    return this.satd(mode, cb) + this.satd(mode, cr) + this.choiceBits(choice) * this.costPerBit;
  }

  private satd(mode: CodedMode, block: PredictionBlock): number {
    this.prediction.predict(mode, 0, block, this.scratch);
    return this.kernels.satd(this.coder.sources[block.plane], this.scratch, block.width, block.height);
  }

  private choiceBits(choice: number): number {
    this.syntax.code(this.counters.looking, choice);
    return this.counters.looking.take();
  }

  private searchBlock(node: Node, choices: Int32Array, count: number): number {
    let least = Infinity;
    let bestChoice = 0;
    for (let i = 0; i < count; i++) {
      const { spare } = this;
      const cost = this.choiceBits(choices[i]) + this.estimate(spare, node, this.syntax.modeOf(node, choices[i]));
      if (cost >= least) continue;
      least = cost;
      bestChoice = choices[i];
      this.spare = this.best;
      this.best = spare;
    }
    return this.signal(node, bestChoice) + this.commit(this.best, node);
  }

  private codeRegion(region: Node, choice: number): number {
    return this.signal(region, choice) + this.codeBlocks(region, this.syntax.modeOf(region, choice));
  }

  private codeBlocks(node: Node, mode: CodedMode): number {
    if (node.keepsChroma) {
      this.coder.open(node, 1);
      this.coder.open(node, 2);
      this.estimate(this.best, node, mode);
      return this.commit(this.best, node);
    }
    let cost = 0;
    for (const child of node.children) cost += this.codeBlocks(child, mode);
    return cost;
  }

  private signal(region: Node, choice: number): number {
    region.chromaChoice = this.syntax.code(this.counters.adapting, choice);
    return this.counters.adapting.take();
  }

  private estimate(pair: Pair, node: Node, mode: CodedMode): number {
    const { coder, prediction } = this;
    pair.cbCost = coder.estimate(pair.cb, node, prediction.blockAt(node, 1), mode, 0, mode.scanOrder);
    pair.crCost = coder.estimate(pair.cr, node, prediction.blockAt(node, 2), mode, 0, mode.scanOrder);
    return pair.cbCost + pair.crCost;
  }

  private commit({ cb, cr, cbCost, crCost }: Pair, node: Node): number {
    const { coder, prediction } = this;
    const { skipFrom } = this.effort.square;
    return (
      coder.commit(cb, cbCost, node, prediction.blockAt(node, 1), cb.count >= skipFrom) +
      coder.commit(cr, crCost, node, prediction.blockAt(node, 2), cr.count >= skipFrom)
    );
  }

  private flagBits(node: Node): number {
    this.tree.codeChromaFlags(this.counters.adapting, node);
    let bits = this.counters.adapting.take();
    if (!node.keepsChroma) for (const child of node.children) bits += this.flagBits(child);
    return bits;
  }
}

/** Sets each inner node's chroma flags from its blocks'. */
function gatherFlags(node: Node): number {
  if (!node.keepsChroma) {
    node.coded &= 1;
    for (const child of node.children) node.coded |= gatherFlags(child);
  }
  return node.coded & 6;
}

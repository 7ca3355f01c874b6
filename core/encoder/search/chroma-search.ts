import type { PredictionBlock } from '../../codec/block.js';
import { Contexts } from '../../codec/entropy/contexts.js';
import type { FlaggedModes } from '../../codec/mode-table.js';
import type { CodedMode } from '../../codec/modes.js';
import type { Node } from '../../codec/node.js';
import { Prediction } from '../../codec/prediction.js';
import { TOOLS, type Tools } from '../../codec/setup.js';
import { ChromaModeSyntax, type ChromaRegion, OWN_FLAG } from '../../codec/syntax/chroma-mode.js';
import { LevelFlags } from '../../codec/syntax/level-flags.js';
import type { SampleBuffer } from '../../kernels/heap.js';
import type { Kernels, ScoreBatch } from '../../kernels/kernels.js';
import type { Address } from '../../kernels/wasm.js';
import type { EffortLimits } from '../../plugin/limits.js';
import { AS_LUMA } from '../../plugin/mode-coding.js';
import { inject, injectable, KERNELS } from '../../plugin/tokens.js';
import { Counters } from '../bit-counter.js';
import { BlockCoder } from '../block-coder.js';
import { Lambdas } from '../lambda.js';
import { type Pair, PairCoder } from '../pair-coder.js';
import { limitsFor } from './limits.js';
import { ModeMemory } from './mode-memory.js';
import { Proposals } from './proposals.js';
import { Races } from './race.js';
import { Shortlist } from './shortlist.js';
import { TransformSearch } from './transform-search.js';

/** So that the shortlist has room for those of every predictor. */
const MOST_OWN_MODES = 4;

/** Chooses the chroma modes of a transform tree whose shape and luma are settled, and codes its chroma blocks. */
@injectable()
export class ChromaSearch {
  private readonly effort: EffortLimits;
  private readonly costPerBit: number;
  private readonly scratch: SampleBuffer;
  private readonly batch: ScoreBatch;
  private readonly contextsBeforeFlags: Address;
  /** Its ids are chroma choices. */
  private readonly shortlist = new Shortlist();
  private readonly ownModes = new Shortlist();
  private best: Pair;
  private spare: Pair;

  constructor(
    @inject(TOOLS) { base }: Tools,
    @inject(KERNELS) private readonly kernels: Kernels,
    @inject(Contexts) private readonly contexts: Contexts,
    @inject(Prediction) private readonly prediction: Prediction,
    @inject(ChromaModeSyntax) private readonly syntax: ChromaModeSyntax,
    @inject(LevelFlags) private readonly flags: LevelFlags,
    @inject(BlockCoder) private readonly coder: BlockCoder,
    @inject(PairCoder) private readonly pairs: PairCoder,
    @inject(TransformSearch) private readonly transforms: TransformSearch,
    @inject(ModeMemory) private readonly memory: ModeMemory,
    @inject(Proposals) private readonly proposals: Proposals,
    @inject(Counters) private readonly counters: Counters,
    @inject(Races) private readonly races: Races,
    @inject(Lambdas) lambdas: Lambdas,
  ) {
    this.effort = base.limits;
    this.costPerBit = lambdas.satdPerBit(1);
    this.scratch = kernels.createBuffer();
    this.batch = kernels.createBatch();
    this.contextsBeforeFlags = contexts.createStore();
    this.best = pairs.createPair();
    this.spare = pairs.createPair();
  }

  search(root: Node): number {
    let cost = 0;
    if (this.syntax.isSignalledAt(root)) cost = this.searchRegion(this.syntax.open(root));
    else for (const child of root.children) cost += this.searchRegion(this.syntax.open(child));
    if (!root.hasLuma && this.memory.isOfUse) this.memory.of(root).chromaChoice = root.chromaChoice;
    gatherFlags(root);
    return cost + this.flagBits(root);
  }

  private searchRegion(region: ChromaRegion): number {
    const { node } = region;
    const { ids: choices, data, count } = this.candidates(region);
    if (node.keepsChroma && !this.effort.square.exactChroma) return this.searchBlock(region, this.shortlist);
    if (count === 1) return this.codeRegion(region, choices[0], data[0]);

    // Where there are several blocks, each is predicted from the one before, so candidates must be coded in full.
    const race = this.races.open(node, false, true, Infinity);
    let least = Infinity;
    for (let i = 0; i < count; i++) {
      race.next();
      const cost = this.codeRegion(region, choices[i], data[i]);
      // The flags count here, but are coded once for the whole tree.
      gatherFlags(node);
      this.contexts.save(this.contextsBeforeFlags);
      if (race.finish(cost + this.flagBits(node))) least = cost;
      this.contexts.restore(this.contextsBeforeFlags);
    }
    this.races.close();
    return least;
  }

  /** Luma's mode, each unlisted predictor's best, and the best few of the rest, by SATD on the first block. */
  private candidates(region: ChromaRegion): Shortlist {
    const { shortlist } = this;
    const { node, ownFlags } = region;
    let first = node;
    while (!first.keepsChroma) first = first.children[0];
    this.coder.open(first, 1);
    this.coder.open(first, 2);
    const limits = limitsFor(this.effort, node);
    shortlist.clear(limits.chroma);
    const earlier = limits.recallsChroma && !node.hasLuma ? this.memory.of(node).chromaChoice : undefined;
    if (earlier !== undefined && this.isPlainlyOffered(region, earlier)) {
      shortlist.append(earlier, 0, 0, undefined);
      return shortlist;
    }
    const asLuma = this.roughCost(region, first, AS_LUMA, node.data);
    for (let choice = 0; choice < region.listedCount && asLuma >= limits.chromaFloor * this.costPerBit; choice++) {
      shortlist.offer(choice, 0, this.roughCost(region, first, choice, undefined));
    }
    shortlist.trim(asLuma * limits.margin);
    const most = Math.min(asLuma, shortlist.count > 0 ? shortlist.costs[0] : Infinity) * limits.margin;
    shortlist.append(AS_LUMA, 0, 0, node.data);
    for (let i = 0; i < ownFlags.count; i++) this.appendBestOf(ownFlags.groups[i], region, first, most);
    return shortlist;
  }

  private isPlainlyOffered({ ownFlags }: ChromaRegion, choice: number): boolean {
    const groups = ownFlags.groups.slice(0, ownFlags.count);
    return (
      choice < OWN_FLAG ||
      groups.some(({ modes }) => modes.some(({ id, hasData }) => id === choice - OWN_FLAG && !hasData))
    );
  }

  /** A mode with a transform of its own is left out if its rough cost is over `most`. */
  private appendBestOf(group: FlaggedModes, region: ChromaRegion, first: Node, most: number): void {
    const { modes } = group;
    const costOf = (mode: CodedMode, data: unknown): number => this.roughCost(region, first, OWN_FLAG + mode.id, data);
    if (modes[0].hasData) {
      for (const { mode, data } of this.proposals.best(group, this.prediction.blockAt(region.node, 1), costOf)) {
        this.shortlist.append(OWN_FLAG + mode.id, 0, 0, data);
      }
      return;
    }
    const { ownModes } = this;
    const { chromaOwn = 1 } = limitsFor(this.effort, region.node);
    ownModes.clear(Math.min(chromaOwn, MOST_OWN_MODES));
    for (const mode of modes) {
      const cost = modes.length > chromaOwn || mode.transform ? costOf(mode, undefined) : 0;
      if (!mode.transform || cost <= most) ownModes.offer(OWN_FLAG + mode.id, 0, cost);
    }
    for (let i = 0; i < ownModes.count; i++) this.shortlist.append(ownModes.ids[i], 0, 0, undefined);
  }

  private roughCost(region: ChromaRegion, first: Node, choice: number, data: unknown): number {
    const { prediction } = this;
    const bits = this.choiceBits(region, choice, data);
    const mode = region.modeOf(choice);
    const satd =
      this.satd(mode, data, prediction.blockAt(first, 1)) + this.satd(mode, data, prediction.blockAt(first, 2));
    return satd + bits * this.costPerBit;
  }

  private satd(mode: CodedMode, data: unknown, block: PredictionBlock): number {
    if (mode.transform && mode.predictor.score && !mode.hasData) {
      const { batch } = this;
      batch.modes[0] = mode.index;
      batch.count = 1;
      mode.predictor.score(block, block.line(0), this.coder.sources[block.plane], batch);
      return batch.costs[0];
    }
    this.prediction.predict(mode, 0, data, block, this.scratch);
    return this.kernels.satd(this.coder.sources[block.plane], this.scratch, block.width, block.height);
  }

  private choiceBits(region: ChromaRegion, choice: number, data: unknown): number {
    region.code(this.counters.looking, choice, data);
    return this.counters.looking.take();
  }

  private searchBlock(region: ChromaRegion, { ids: choices, data, count }: Shortlist): number {
    const { node } = region;
    let least = Infinity;
    let winner = 0;
    for (let i = 0; i < count; i++) {
      const { spare } = this;
      const bits = this.choiceBits(region, choices[i], data[i]);
      const cost = bits + this.pairs.estimate(spare, node, region.modeOf(choices[i]), data[i]);
      if (cost >= least) continue;
      least = cost;
      winner = i;
      this.spare = this.best;
      this.best = spare;
    }
    return this.signal(region, choices[winner], data[winner]) + this.keep(this.best);
  }

  private codeRegion(region: ChromaRegion, choice: number, data: unknown): number {
    return this.signal(region, choice, data) + this.codeBlocks(region.node, region.node);
  }

  private codeBlocks(node: Node, region: Node): number {
    if (node.keepsChroma) {
      this.coder.open(node, 1);
      this.coder.open(node, 2);
      this.pairs.estimate(this.best, node, region.chromaMode as CodedMode, region.chromaData);
      return this.keep(this.best);
    }
    let cost = 0;
    for (const child of node.children) cost += this.codeBlocks(child, region);
    return cost;
  }

  private signal(region: ChromaRegion, choice: number, data: unknown): number {
    region.code(this.counters.adapting, choice, data);
    this.syntax.resolve(region.node);
    return this.counters.adapting.take();
  }

  private keep(pair: Pair): number {
    return this.pairs.keep(this.transforms.refinePair(pair), this.effort.square.skipFrom);
  }

  private flagBits(node: Node): number {
    this.flags.codeChroma(this.counters.adapting, node);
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

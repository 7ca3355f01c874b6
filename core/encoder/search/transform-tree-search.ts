import { copyDecision, DecisionRecord, NO_NODES } from '../../codec/decision.js';
import type { CodedMode } from '../../codec/modes.js';
import type { Node } from '../../codec/node.js';
import { Partitions } from '../../codec/partitions.js';
import { TOOLS, type Tools } from '../../codec/setup.js';
import { TransformSyntax } from '../../codec/syntax/transforms.js';
import { TreeSyntax } from '../../codec/syntax/tree.js';
import { NO_SPLIT, type Split } from '../../plugin/partitioner.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { Counters } from '../bit-counter.js';
import { BlockCoder } from '../block-coder.js';
import { TreeWriter } from '../tree-writer.js';
import { Workspace } from '../workspace.js';
import { ChromaSearch } from './chroma-search.js';
import { allowance } from './limits.js';
import { LumaSearch } from './luma-search.js';
import { Races } from './race.js';

const UNDECIDED = new DecisionRecord();

function hasSignalledLuma(node: Node): boolean {
  return node.split === NO_SPLIT ? node.luma?.signalled !== undefined : node.children.some(hasSignalledLuma);
}

/** The search over a unit's transform tree, in the manner of `UnitTreeSearch`. Luma shapes the tree, and chroma follows. */
@injectable()
export class TransformTreeSearch {
  private readonly chromaHasASay: boolean;
  /** Whether chroma's levels can rule out a transform that luma signals after them. */
  private readonly chromaMayVeto: boolean;
  private readonly leastShare: number;
  private readonly rehearsal: TreeWriter;

  constructor(
    @inject(TOOLS) { base }: Tools,
    @inject(Partitions) private readonly partitions: Partitions,
    @inject(TransformSyntax) transforms: TransformSyntax,
    @inject(TreeSyntax) private readonly tree: TreeSyntax,
    @inject(Workspace) workspace: Workspace,
    @inject(Races) private readonly races: Races,
    @inject(BlockCoder) private readonly coder: BlockCoder,
    @inject(LumaSearch) private readonly luma: LumaSearch,
    @inject(ChromaSearch) private readonly chroma: ChromaSearch,
    @inject(Counters) private readonly counters: Counters,
  ) {
    this.chromaHasASay = base.limits.square.exactChroma;
    this.leastShare = base.limits.leastShare ?? 0;
    this.chromaMayVeto = base.groupsRegions && transforms.hasLateChoices;
    this.rehearsal = new TreeWriter(counters.looking, workspace);
  }

  searchTree(root: Node, budget: number): number {
    if (!root.hasLuma) {
      this.growChromaTree(root);
      return this.chroma.search(root);
    }
    if (!this.chromaMayVeto || !root.hasChroma) return this.searchPlanes(root, budget);

    const race = this.races.open(root, true, true, budget);
    race.next();
    let cost = this.searchPlanes(root, budget);
    if (cost < Infinity && hasSignalledLuma(root) && !this.canBeCoded(root)) {
      race.next();
      copyDecision(root, UNDECIDED);
      this.coder.allowsLateChoices = false;
      cost = this.searchPlanes(root, budget);
      this.coder.allowsLateChoices = true;
    }
    race.finish(cost);
    return this.races.close();
  }

  private canBeCoded(root: Node): boolean {
    const canBe = this.tree.code(root, this.rehearsal);
    this.counters.looking.take();
    return canBe;
  }

  private searchPlanes(root: Node, budget: number): number {
    if (this.chromaHasASay && root.hasChroma) return this.search(root, budget, true);
    const cost = this.search(root, budget, false);
    if (cost >= budget) return Infinity;
    return root.hasChroma ? cost + this.chroma.search(root) : cost;
  }

  /** Chroma is searched here only `withChroma`, at the root. */
  private search(node: Node, budget: number, withChroma: boolean): number {
    const { partitions } = this;
    const { adapting } = this.counters;
    const splits = partitions.splits(node);
    if (splits.length === 1) return this.trySplit(node, splits[0], budget, withChroma);

    const race = this.races.open(node, true, withChroma, budget);
    const progress = race.track(splits, undefined);
    for (let place = 0; place < splits.length; place++) {
      if (progress.hasBest && partitions.transforms.prune(node, splits[place], progress)) continue;
      race.next();
      partitions.codeSplit(adapting, node, splits, splits[place]);
      const bits = adapting.take();
      const cost = bits + this.trySplit(node, splits[place], race.bound - bits, withChroma);
      race.finish(cost);
      progress.record(place, cost, node);
    }
    return this.races.close();
  }

  private trySplit(node: Node, split: Split, budget: number, withChroma: boolean): number {
    const cost = this.searchLuma(node, split, budget);
    if (!withChroma) return cost;
    return cost < budget ? cost + this.chroma.search(node) : Infinity;
  }

  private searchLuma(node: Node, split: Split, budget: number): number {
    node.split = split;
    if (split === NO_SPLIT) {
      node.children = NO_NODES;
      return node.lumaRegion === node ? this.luma.choose(node, budget) : this.luma.inherit(node);
    }
    if (!node.handsDownMode) return this.searchChildren(node, split, budget);
    // The mode that won for the whole block also serves its parts.
    if (node.mode !== undefined)
      return this.searchUnderMode(node, split, node.mode, node.lineChoice, node.data, budget);

    const race = this.races.open(node, true, false, budget);
    for (const { mode, lineChoice, data } of this.luma.spanningCandidates(node)) {
      race.next();
      race.finish(this.searchUnderMode(node, split, mode, lineChoice, data, race.bound));
    }
    return this.races.close();
  }

  private searchUnderMode(
    node: Node,
    split: Split,
    mode: CodedMode,
    lineChoice: number,
    data: unknown,
    budget: number,
  ): number {
    const bits = this.luma.signal(node, mode, lineChoice, data);
    return bits + this.searchChildren(node, split, budget - bits);
  }

  private searchChildren(node: Node, split: Split, budget: number): number {
    node.children = this.partitions.divide(node, split);
    let cost = 0;
    let areaLeft = node.width * node.height;
    for (const child of node.children) {
      areaLeft -= child.width * child.height;
      const most = allowance(budget, child, areaLeft, this.leastShare);
      cost += this.search(child, most - cost, false);
      if (cost >= most) return Infinity;
    }
    return cost;
  }

  private growChromaTree(node: Node): void {
    [node.split] = this.partitions.splits(node);
    if (node.split === NO_SPLIT) return;
    node.children = this.partitions.divide(node, node.split);
    for (const child of node.children) this.growChromaTree(child);
  }
}

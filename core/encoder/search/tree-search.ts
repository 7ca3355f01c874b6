import { Cell, Frame } from '../../codec/frame.js';
import { type CodedMode, ModeSet } from '../../codec/modes.js';
import type { Node } from '../../codec/node.js';
import { Partitions } from '../../codec/partitions.js';
import { type CodecSetup, SETUP } from '../../codec/setup.js';
import { signalsInheritedMode } from '../../codec/syntax/tree.js';
import { type Inheritance, NO_SPLIT, type Split } from '../../plugin/partitioner.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { type BitCounter, Counters } from '../bit-counter.js';
import { Workspace } from '../workspace.js';
import { ChromaSearch } from './chroma-search.js';
import { LumaSearch } from './luma-search.js';
import { Progress } from './progress.js';
import { Races } from './race.js';

function hasLevels(node: Node): boolean {
  if (node.transformRoot !== undefined && hasLevels(node.transformRoot)) return true;
  if (node.inTransformTree && (node.coded & 6 || (node.split === NO_SPLIT && node.coded))) return true;
  return node.children.some(hasLevels);
}

function countLeaves(node: Node): number {
  let count = node.split === NO_SPLIT && !node.isOutside ? 1 : 0;
  for (const child of node.children) count += countLeaves(child);
  return count;
}

/**
 * The rate-distortion search over both trees. It tries what the partitioner offers and does not prune, and gives up
 * on an option once it costs more than the best so far. Each method leaves its result in the node, the frame and the
 * contexts, and returns its cost; a result that is not under the budget may be left unfinished.
 */
@injectable()
export class TreeSearch {
  private readonly counter: BitCounter;

  constructor(
    @inject(SETUP) private readonly setup: CodecSetup,
    @inject(Frame) private readonly frame: Frame,
    @inject(ModeSet) private readonly modes: ModeSet,
    @inject(Partitions) private readonly partitions: Partitions,
    @inject(Workspace) private readonly workspace: Workspace,
    @inject(Races) private readonly races: Races,
    @inject(LumaSearch) private readonly luma: LumaSearch,
    @inject(ChromaSearch) private readonly chroma: ChromaSearch,
    @inject(Counters) counters: Counters,
  ) {
    this.counter = counters.adapting;
  }

  /** In a transform tree, only luma is searched here. */
  search(node: Node, budget: number): number {
    const { partitions } = this;
    const splits = partitions.splits(node);
    if (splits.length === 1) return this.trySplit(node, splits[0], budget);

    const rule = node.inTransformTree ? partitions.transforms : partitions.units;
    const race = this.races.open(node, node.hasLuma, node.hasChroma && !node.inTransformTree, budget);
    const progress = this.progressOf(splits);
    let { children, transformRoot, mode, likelyAs, lineChoice } = node;
    let hasBest = false;
    for (const split of splits) {
      let cost = Infinity;
      if (!hasBest || !rule.prune(node, split, progress)) {
        race.next();
        partitions.codeSplit(this.counter, node, splits, split);
        const bits = this.counter.take();
        cost = bits + this.trySplit(node, split, race.bound - bits);
        if (race.finish(cost) || (!hasBest && cost < Infinity)) {
          ({ children, transformRoot, mode, likelyAs, lineChoice } = node);
          this.noteBest(progress, split, node);
          hasBest = true;
        }
      }
      progress.costs.push(cost);
    }
    node.split = progress.best;
    node.children = children;
    node.transformRoot = transformRoot;
    node.mode = mode;
    node.likelyAs = likelyAs;
    node.lineChoice = lineChoice;
    return this.races.close();
  }

  private progressOf<Option>(options: readonly Option[]): Progress<Option> {
    return new Progress(this.setup.codec.effort, this.setup.qp, this.workspace.luma, options);
  }

  private noteBest<Option>(progress: Progress<Option>, option: Option, node: Node): void {
    const { frame } = this;
    progress.best = option;
    progress.hasResidual = hasLevels(node);
    progress.leafCount = countLeaves(node);
    if (node.hasLuma) progress.mode = this.modes.all[frame.cells[frame.cellAt(node.x, node.y) + Cell.likelyAs]].info;
  }

  private trySplit(node: Node, split: Split, budget: number): number {
    node.split = split;
    node.transformRoot = undefined;
    if (split === NO_SPLIT) {
      node.children = [];
      if (!node.inTransformTree) return this.searchUnit(node, budget);
      return node.lumaRegion === node ? this.luma.choose(node) : this.luma.inherit(node);
    }
    if (!node.inTransformTree || !signalsInheritedMode(node)) return this.searchChildren(node, split, budget);
    // The mode that won for the whole block also serves its parts.
    if (node.mode !== undefined) return this.searchUnderMode(node, split, node.mode, node.lineChoice, budget);
    return this.searchSpanning(node, split, budget);
  }

  private searchChildren(node: Node, split: Split, budget: number): number {
    node.children = this.partitions.divide(node, split);
    let cost = 0;
    for (const child of node.children) {
      if (child.isOutside) continue;
      cost += this.search(child, budget - cost);
      if (cost >= budget) return Infinity;
    }
    if (node.inTransformTree || !node.keepsChroma) return cost;
    node.transformRoot = this.partitions.transformRoot(node, false, 'unit');
    return cost + this.searchTransformTree(node.transformRoot, budget - cost);
  }

  private searchUnderMode(node: Node, split: Split, mode: CodedMode, lineChoice: number, budget: number): number {
    const bits = this.luma.signal(node, mode, lineChoice);
    return bits + this.searchChildren(node, split, budget - bits);
  }

  /** Chooses the mode of a region that was not tried as one block. */
  private searchSpanning(node: Node, split: Split, budget: number): number {
    const race = this.races.open(node, true, false, budget);
    let { children, mode, likelyAs, lineChoice } = node;
    for (const candidate of this.luma.spanningCandidates(node)) {
      race.next();
      if (race.finish(this.searchUnderMode(node, split, candidate.mode, candidate.lineChoice, race.bound))) {
        ({ children, mode, likelyAs, lineChoice } = node);
      }
    }
    node.children = children;
    node.mode = mode;
    node.likelyAs = likelyAs;
    node.lineChoice = lineChoice;
    return this.races.close();
  }

  private searchUnit(unit: Node, budget: number): number {
    const { partitions } = this;
    const offered = partitions.inheritances(unit);
    partitions.stampUnit(unit);
    if (offered.length === 1) return this.tryInheritance(unit, offered[0], budget);

    const race = this.races.open(unit, true, unit.hasChroma, budget);
    const progress = this.progressOf(offered);
    let best: Node | undefined;
    for (const inheritance of offered) {
      let cost = Infinity;
      if (best === undefined || !partitions.inheritance.prune(unit, inheritance, progress)) {
        race.next();
        partitions.codeInheritance(this.counter, unit, offered, inheritance);
        const bits = this.counter.take();
        cost = bits + this.tryInheritance(unit, inheritance, race.bound - bits);
        if (race.finish(cost) || (best === undefined && cost < Infinity)) {
          best = unit.transformRoot;
          this.noteBest(progress, inheritance, unit);
        }
      }
      progress.costs.push(cost);
    }
    unit.transformRoot = best;
    return this.races.close();
  }

  private tryInheritance(unit: Node, inheritance: Inheritance, budget: number): number {
    unit.transformRoot = this.partitions.transformRoot(unit, unit.hasLuma, inheritance);
    return this.searchTransformTree(unit.transformRoot, budget);
  }

  /** Luma shapes the tree, and chroma follows it. */
  private searchTransformTree(root: Node, budget: number): number {
    if (!root.hasLuma) {
      this.growChromaTree(root);
      return this.chroma.search(root);
    }
    const cost = this.search(root, budget);
    if (cost >= budget) return Infinity;
    return root.hasChroma ? cost + this.chroma.search(root) : cost;
  }

  private growChromaTree(node: Node): void {
    [node.split] = this.partitions.splits(node);
    if (node.split === NO_SPLIT) return;
    node.children = this.partitions.divide(node, node.split);
    for (const child of node.children) this.growChromaTree(child);
  }
}

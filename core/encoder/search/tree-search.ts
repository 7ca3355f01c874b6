import { Cell, Frame } from '../../codec/frame.js';
import { type CodedMode, ModeSet } from '../../codec/modes.js';
import { NO_NODES, type Node } from '../../codec/node.js';
import { Partitions } from '../../codec/partitions.js';
import { type CodecSetup, SETUP } from '../../codec/setup.js';
import { signalsInheritedMode } from '../../codec/syntax/tree.js';
import { type Inheritance, NO_SPLIT, type Split } from '../../plugin/partitioner.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { type BitCounter, Counters } from '../bit-counter.js';
import { Workspace } from '../workspace.js';
import { ChromaSearch } from './chroma-search.js';
import { EFFORT_LIMITS, type EffortLimits } from './effort.js';
import { LumaSearch } from './luma-search.js';
import { ModeMemory } from './mode-memory.js';
import { Progress } from './progress.js';
import { Races } from './race.js';

function hasLevels(node: Node): boolean {
  if (node.transformRoot !== undefined && hasLevels(node.transformRoot)) return true;
  if (node.inTransformTree && (node.coded & 6 || (node.split === NO_SPLIT && node.coded))) return true;
  return node.children.some(hasLevels);
}

function makesRectangles({ width, height }: Node, { parts }: Split): boolean {
  return parts.length > 0 && parts[0][2] * width !== parts[0][3] * height;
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
  private readonly limits: EffortLimits;
  /** The state of `tryShallow`. */
  private keepsWhole = false;
  private hasHeldBack = false;

  constructor(
    @inject(SETUP) private readonly setup: CodecSetup,
    @inject(Frame) private readonly frame: Frame,
    @inject(ModeSet) private readonly modes: ModeSet,
    @inject(Partitions) private readonly partitions: Partitions,
    @inject(Workspace) private readonly workspace: Workspace,
    @inject(Races) private readonly races: Races,
    @inject(LumaSearch) private readonly luma: LumaSearch,
    @inject(ChromaSearch) private readonly chroma: ChromaSearch,
    @inject(ModeMemory) private readonly memory: ModeMemory,
    @inject(Counters) counters: Counters,
  ) {
    this.counter = counters.adapting;
    this.limits = EFFORT_LIMITS[setup.codec.effort];
  }

  /** Decides a whole prediction tree. */
  searchTree(root: Node): void {
    this.memory.forget();
    if (!(this.search(root, Infinity, false) < Infinity)) throw new Error('the search found no way to code a unit');
  }

  /** A transform tree's chroma is searched here only `withChroma`, at its root. */
  private search(node: Node, budget: number, withChroma: boolean): number {
    const { partitions } = this;
    const splits = partitions.splits(node);
    if (splits.length === 1) return this.trySplit(node, splits[0], budget, withChroma);
    if (this.keepsWhole && !node.inTransformTree && splits.includes(NO_SPLIT)) {
      this.hasHeldBack = true;
      return this.codeAndTry(node, splits, NO_SPLIT, budget, withChroma);
    }

    const rule = node.inTransformTree ? partitions.transforms : partitions.units;
    const race = this.races.open(node, node.hasLuma, node.inTransformTree ? withChroma : node.hasChroma, budget);
    const progress = this.progressOf(splits);
    for (let place = 0; place < splits.length; place++) {
      const split = splits[place];
      if (progress.leafCount > 0 && rule.prune(node, split, progress)) continue;
      if (place === 0 && split === NO_SPLIT && this.isCrowded(node)) continue;
      if (!node.inTransformTree && !this.keepsWhole && makesRectangles(node, split)) {
        const limit = race.bound * this.limits.deepenWithin;
        race.next();
        const shallow = this.tryShallow(node, splits, split, limit);
        race.finish(shallow);
        this.note(progress, place, shallow, node);
        if (shallow >= limit || !this.hasHeldBack) continue;
      }
      race.next();
      const cost = this.codeAndTry(node, splits, split, race.bound, withChroma);
      race.finish(cost);
      this.note(progress, place, cost, node);
    }
    return this.races.close();
  }

  /** Whether a large node lies among units so small that it will hardly stay whole. */
  private isCrowded(node: Node): boolean {
    if (node.inTransformTree || Math.min(node.width, node.height) < 32) return false;
    const [left, above] = [node.leftHeight(), node.aboveWidth()];
    return left > 0 && above > 0 && left + above <= this.limits.crowdedAt * node.width;
  }

  /** Tries a split of the prediction tree with its parts left whole; `hasHeldBack` then tells whether any could split. */
  private tryShallow(node: Node, splits: readonly Split[], split: Split, budget: number): number {
    this.keepsWhole = true;
    this.hasHeldBack = false;
    const cost = this.codeAndTry(node, splits, split, budget, false);
    this.keepsWhole = false;
    return cost;
  }

  private codeAndTry(node: Node, splits: readonly Split[], split: Split, budget: number, withChroma: boolean): number {
    this.partitions.codeSplit(this.counter, node, splits, split);
    const bits = this.counter.take();
    return bits + this.trySplit(node, split, budget - bits, withChroma);
  }

  private progressOf<Option>(options: readonly Option[]): Progress<Option> {
    return new Progress(this.setup.codec.effort, this.setup.qp, this.workspace.luma, options);
  }

  /** An option that is over budget, but finished, still tells the partitioner something. */
  private note<Option>(progress: Progress<Option>, place: number, cost: number, node: Node): void {
    const { frame } = this;
    if (!progress.record(place, cost)) return;
    progress.hasResidual = hasLevels(node);
    progress.leafCount = countLeaves(node);
    if (node.hasLuma) progress.mode = this.modes.all[frame.cells[frame.cellAt(node.x, node.y) + Cell.likelyAs]].info;
  }

  private trySplit(node: Node, split: Split, budget: number, withChroma: boolean): number {
    const cost = this.searchBelow(node, split, budget);
    if (!withChroma) return cost;
    return cost < budget ? cost + this.chroma.search(node) : Infinity;
  }

  private searchBelow(node: Node, split: Split, budget: number): number {
    node.split = split;
    node.transformRoot = undefined;
    if (split === NO_SPLIT) {
      node.children = NO_NODES;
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
      cost += this.search(child, budget - cost, false);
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
    for (const { mode, lineChoice } of this.luma.spanningCandidates(node)) {
      race.next();
      race.finish(this.searchUnderMode(node, split, mode, lineChoice, race.bound));
    }
    return this.races.close();
  }

  private searchUnit(unit: Node, budget: number): number {
    const { partitions } = this;
    const offered = partitions.inheritances(unit);
    partitions.stampUnit(unit);
    if (offered.length === 1) return this.tryInheritance(unit, offered[0], budget);

    const race = this.races.open(unit, true, unit.hasChroma, budget);
    const progress = this.progressOf(offered);
    for (let place = 0; place < offered.length; place++) {
      if (progress.leafCount > 0 && partitions.inheritance.prune(unit, offered[place], progress)) continue;
      race.next();
      partitions.codeInheritance(this.counter, unit, offered, offered[place]);
      const bits = this.counter.take();
      const cost = bits + this.tryInheritance(unit, offered[place], race.bound - bits);
      race.finish(cost);
      this.note(progress, place, cost, unit);
    }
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
    if (this.limits.square.exactChroma && root.hasChroma) return this.search(root, budget, true);
    const cost = this.search(root, budget, false);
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

import { NO_NODES } from '../../codec/decision.js';
import type { Node } from '../../codec/node.js';
import { Partitions } from '../../codec/partitions.js';
import { TOOLS, type Tools } from '../../codec/setup.js';
import type { EffortLimits } from '../../plugin/limits.js';
import { type Inheritance, NO_SPLIT, type Split } from '../../plugin/partitioner.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { type BitCounter, Counters } from '../bit-counter.js';
import { Watch } from '../watch.js';
import { allowance } from './limits.js';
import { ModeMemory } from './mode-memory.js';
import type { Progress } from './progress.js';
import { type Race, Races } from './race.js';
import { TransformTreeSearch } from './transform-tree-search.js';

/** A trial of a split whose parts are left whole. It notes whether any of them could have split. */
interface ShallowTrial {
  hasHeldBack: boolean;
}

function makesRectangles({ width, height }: Node, { parts }: Split): boolean {
  return parts.length > 0 && parts[0][2] * width !== parts[0][3] * height;
}

/**
 * The rate-distortion search over a prediction tree. It tries what the partitioner offers and does not prune, and gives
 * up on an option once it costs more than the best so far. Each method leaves its result in the node, the frame and
 * the contexts, and returns its cost; a result that is not under the budget may be left unfinished.
 */
@injectable()
export class UnitTreeSearch {
  private readonly counter: BitCounter;
  private readonly limits: EffortLimits;
  private readonly leastShare: number;

  constructor(
    @inject(TOOLS) { base }: Tools,
    @inject(Partitions) private readonly partitions: Partitions,
    @inject(Races) private readonly races: Races,
    @inject(TransformTreeSearch) private readonly transformTrees: TransformTreeSearch,
    @inject(ModeMemory) private readonly memory: ModeMemory,
    @inject(Watch) private readonly watch: Watch,
    @inject(Counters) counters: Counters,
  ) {
    this.counter = counters.adapting;
    this.limits = base.limits;
    this.leastShare = base.limits.leastShare ?? 0;
  }

  searchTree(root: Node): void {
    this.memory.forget();
    if (!(this.search(root, Infinity, undefined) < Infinity)) throw new Error('the search found no way to code a unit');
  }

  private search(node: Node, budget: number, shallow: ShallowTrial | undefined): number {
    const splits = this.partitions.splits(node);
    if (splits.length === 1) return this.trySplit(node, splits[0], budget, shallow);
    if (shallow && splits.includes(NO_SPLIT)) {
      shallow.hasHeldBack = true;
      return this.codeAndTry(node, splits, NO_SPLIT, budget, shallow);
    }

    const race = this.races.open(node, node.hasLuma, node.hasChroma, budget);
    const findings = this.memory.of(node);
    const progress = race.track(splits, findings.split);
    const promising: number[] = [];
    let leastFlat = Infinity;
    for (let place = 0; place < splits.length; place++) {
      const split = splits[place];
      if (progress.hasBest && this.partitions.units.prune(node, split, progress)) continue;
      if (place === 0 && split === NO_SPLIT && this.isCrowded(node)) continue;
      const trial = !shallow && makesRectangles(node, split) ? { hasHeldBack: false } : undefined;
      const limit = trial ? this.shallowLimit(race.bound, leastFlat) : race.bound;
      race.next();
      const cost = this.codeAndTry(node, splits, split, limit, trial ?? shallow);
      race.finish(cost);
      progress.record(place, cost, node);
      if (trial?.hasHeldBack && cost < limit) promising.push(place);
      if (trial || split === NO_SPLIT) leastFlat = Math.min(leastFlat, cost);
    }
    if (promising.length > 0) this.deepen(node, splits, promising, leastFlat, race, progress);
    if (race.hasLeader && !shallow && this.memory.isOfUse) findings.split = progress.best;
    return this.races.close();
  }

  /** What a split with its parts left whole may cost, if they are to be split further. */
  private shallowLimit(bound: number, leastFlat: number): number {
    const { deepenWithin, shallowWithin = Infinity } = this.limits;
    return Math.min(bound * deepenWithin, leastFlat * shallowWithin);
  }

  /** Tries the splits at these places again, best first, and now lets their parts split. */
  private deepen(
    node: Node,
    splits: readonly Split[],
    places: number[],
    leastFlat: number,
    race: Race,
    progress: Progress<Split>,
  ): void {
    const limit = this.shallowLimit(Infinity, leastFlat);
    places.sort((a, b) => progress.costOf(splits[a]) - progress.costOf(splits[b]));
    for (const place of places.slice(0, this.limits.deepened)) {
      if (progress.costOf(splits[place]) > limit) return;
      race.next();
      const cost = this.codeAndTry(node, splits, splits[place], race.bound, undefined);
      race.finish(cost);
      progress.record(place, cost, node);
    }
  }

  /** Whether a large node lies among units so small that it will hardly stay whole. */
  private isCrowded(node: Node): boolean {
    if (this.limits.crowdedAt === 0 || Math.min(node.width, node.height) < 32) return false;
    const [left, above] = [node.leftHeight(), node.aboveWidth()];
    return left > 0 && above > 0 && left + above <= this.limits.crowdedAt * node.width;
  }

  private codeAndTry(
    node: Node,
    splits: readonly Split[],
    split: Split,
    budget: number,
    shallow: ShallowTrial | undefined,
  ): number {
    const isHeldBack = shallow !== undefined && split === NO_SPLIT;
    this.partitions.codeSplit(this.counter, node, splits, split);
    const bits = this.counter.take();
    const cost = bits + this.trySplit(node, split, budget - bits, shallow);
    this.watch.watcher?.tried(node, splits, split, cost < budget ? cost : Infinity, isHeldBack);
    return cost;
  }

  private trySplit(node: Node, split: Split, budget: number, shallow: ShallowTrial | undefined): number {
    node.split = split;
    node.transformRoot = undefined;
    node.children = split === NO_SPLIT ? NO_NODES : this.partitions.divide(node, split);
    if (split === NO_SPLIT) return this.searchUnit(node, budget);
    let cost = 0;
    // Parts outside the picture cost nothing.
    const leastShare = node.crossesRight || node.crossesBottom ? 0 : this.leastShare;
    let areaLeft = node.width * node.height;
    for (const child of node.children) {
      areaLeft -= child.width * child.height;
      if (child.isOutside) continue;
      const most = allowance(budget, child, areaLeft, leastShare);
      cost += this.search(child, most - cost, shallow);
      if (cost >= most) return Infinity;
    }
    return node.keepsChroma ? cost + this.tryInheritance(node, false, 'unit', budget - cost) : cost;
  }

  private searchUnit(unit: Node, budget: number): number {
    const { partitions } = this;
    const offered = partitions.inheritances(unit);
    if (offered.length === 1) return this.tryInheritance(unit, unit.hasLuma, offered[0], budget);

    const race = this.races.open(unit, true, unit.hasChroma, budget);
    const progress = race.track(offered, undefined);
    for (let place = 0; place < offered.length; place++) {
      if (progress.hasBest && partitions.inheritance.prune(unit, offered[place], progress)) continue;
      race.next();
      partitions.codeInheritance(this.counter, unit, offered, offered[place]);
      const bits = this.counter.take();
      const cost = bits + this.tryInheritance(unit, true, offered[place], race.bound - bits);
      race.finish(cost);
      progress.record(place, cost, unit);
    }
    return this.races.close();
  }

  private tryInheritance(node: Node, hasLuma: boolean, inheritance: Inheritance, budget: number): number {
    node.transformRoot = this.partitions.transformRoot(node, hasLuma, inheritance);
    return this.transformTrees.searchTree(node.transformRoot, budget);
  }
}

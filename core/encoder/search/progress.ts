import type { Node } from '../../codec/node.js';
import type { CodecSetup } from '../../codec/setup.js';
import type { PlaneView } from '../../plugin/block.js';
import { type Effort, NO_SPLIT, type SearchProgress } from '../../plugin/partitioner.js';
import type { Mode } from '../../plugin/predictor.js';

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

function firstMode(node: Node): Mode | undefined {
  if (node.split !== NO_SPLIT) return firstMode(node.children[0]);
  return node.transformRoot ? firstMode(node.transformRoot) : node.lumaRegion.likelyAs?.info;
}

/** What a partitioner is told when asked whether to skip an option. */
export class Progress<Option> implements SearchProgress<Option> {
  readonly effort: Effort;
  readonly qp: number;
  best: Option;
  hasResidual = false;
  leafCount = 0;
  mode: Mode | undefined = undefined;
  private readonly costs: number[];
  private least = Infinity;

  constructor(
    { codec, qp }: CodecSetup,
    readonly source: PlaneView,
    private readonly options: readonly Option[],
    readonly earlier: Option | undefined = undefined,
  ) {
    this.effort = codec.effort;
    this.qp = qp;
    this.best = options[0];
    this.costs = options.map(() => Infinity);
  }

  /** Whether any option has been finished, within its budget or not. */
  get hasBest(): boolean {
    return this.leafCount > 0;
  }

  costOf(option: Option): number {
    return this.costs[this.options.indexOf(option)] ?? Infinity;
  }

  /** Notes the option at that place, which `node` now holds. */
  record(place: number, cost: number, node: Node): void {
    this.costs[place] = Math.min(this.costs[place], cost);
    if (cost >= this.least) return;
    this.least = cost;
    this.best = this.options[place];
    // After the last option, the partitioner is asked nothing more.
    if (place === this.options.length - 1) return;
    this.hasResidual = hasLevels(node);
    this.leafCount = countLeaves(node);
    this.mode = firstMode(node);
  }
}

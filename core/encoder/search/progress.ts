import type { PlaneView } from '../../plugin/block.js';
import type { Effort, SearchProgress } from '../../plugin/partitioner.js';
import type { Mode } from '../../plugin/predictor.js';

/** What a partitioner is told when asked whether to skip an option. */
export class Progress<Option> implements SearchProgress<Option> {
  best: Option;
  hasResidual = false;
  leafCount = 0;
  mode: Mode | undefined = undefined;
  private readonly costs: number[];
  private least = Infinity;

  constructor(
    readonly effort: Effort,
    readonly qp: number,
    readonly source: PlaneView,
    private readonly options: readonly Option[],
  ) {
    this.best = options[0];
    this.costs = options.map(() => Infinity);
  }

  costOf(option: Option): number {
    return this.costs[this.options.indexOf(option)] ?? Infinity;
  }

  /** Returns whether the option at that place is now the best. */
  record(place: number, cost: number): boolean {
    this.costs[place] = Math.min(this.costs[place], cost);
    if (cost >= this.least) return false;
    this.least = cost;
    this.best = this.options[place];
    return true;
  }
}

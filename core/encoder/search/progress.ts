import type { PlaneView } from '../../plugin/block.js';
import type { Effort, SearchProgress } from '../../plugin/partitioner.js';
import type { Mode } from '../../plugin/predictor.js';

/** What a partitioner is told when asked whether to skip an option. */
export class Progress<Option> implements SearchProgress<Option> {
  best: Option;
  hasResidual = false;
  leafCount = 0;
  mode: Mode | undefined = undefined;
  /** Of the options tried or skipped so far, in order. */
  readonly costs: number[] = [];

  constructor(
    readonly effort: Effort,
    readonly qp: number,
    readonly source: PlaneView,
    private readonly options: readonly Option[],
  ) {
    this.best = options[0];
  }

  costOf(option: Option): number {
    const place = this.options.indexOf(option);
    return place >= 0 && place < this.costs.length ? this.costs[place] : Infinity;
  }
}

// Once a node has been coded whole, a small network estimates what share of that cost each split would save. A split
// that promises too little is not tried. This only guides the search, so a decoder needs no weights.
import { type Model, type Network, NO_SPLIT, type SearchProgress, type Split, type TreeNode } from 'intralab/plugin';
import { checkShapes } from './examples.js';
import { describeNode, INPUT_COUNT, LONGEST_SIDE, SPLITS } from './inputs.js';

const BITS = 10;

export class LearnedPruner {
  private readonly network: Network;
  private readonly inputs = new Float64Array(INPUT_COUNT);
  private readonly least: number;
  /** The search asks about a node's later splits only after it has been through the parts of the earlier ones. */
  private readonly verdicts = new WeakMap<TreeNode, number>();

  /** `leastSaving` is in percent. */
  constructor(
    model: Model,
    leastSaving: number,
    private readonly unit: number,
    private readonly offers: (node: TreeNode) => readonly Split[],
  ) {
    checkShapes(model.inputs, model.output);
    this.network = model.createNetwork({ inputBits: BITS, outputBits: BITS });
    this.least = Math.log(leastSaving) * (1 << BITS);
  }

  prunes(node: TreeNode, split: Split, progress: SearchProgress<Split>): boolean {
    const isKnown = node.hasLuma && Math.max(node.width, node.height) <= LONGEST_SIDE;
    if (!isKnown || progress.costOf(NO_SPLIT) === Infinity) return false;
    const verdict = this.verdicts.get(node) ?? this.judge(node, progress);
    this.verdicts.set(node, verdict);
    return ((verdict >> SPLITS.indexOf(split.name)) & 1) === 1;
  }

  /** A bit for each split that is not worth trying. The outputs are the natural logs of the savings. */
  private judge(node: TreeNode, progress: SearchProgress<Split>): number {
    const { network, inputs } = this;
    const { x, y, width, height } = node;
    const offered = this.offers(node).map(({ name }) => name);
    describeNode(
      { x, y, width, height, source: progress.source, wholeCost: progress.costOf(NO_SPLIT), offered },
      this.unit,
      inputs,
    );
    for (let i = 0; i < INPUT_COUNT; i++) network.inputs[0].values[i] = Math.round(inputs[i] * (1 << BITS));
    network.run();
    let verdict = 0;
    for (let i = 0; i < SPLITS.length; i++) if (network.output.values[i] < this.least) verdict |= 1 << i;
    return verdict;
  }
}

import type { Node } from '../../codec/node.js';
import type { CodecSetup } from '../../codec/setup.js';
import type { WasmKernels } from '../../kernels/wasm.js';
import type { PicturePlane } from '../../plugin/loop-filter.js';
import { type Effort, NO_SPLIT, type SearchProgress } from '../../plugin/partitioner.js';
import type { Mode } from '../../plugin/predictor.js';

/** The bits' worth of detail that every quarter is given before they are compared. */
const FAINT_DETAIL = 8;

/** A mode whose samples are final has sent them as its data, which tells of detail just as levels do. */
const sendsSamples = ({ mode, chromaMode }: Node): boolean =>
  mode?.filtered === 'never' || chromaMode?.filtered === 'never';

function hasLevels(node: Node): boolean {
  if (node.transformRoot !== undefined && hasLevels(node.transformRoot)) return true;
  if (node.inTransformTree && (node.coded & 6 || (node.split === NO_SPLIT && (node.coded || sendsSamples(node)))))
    return true;
  for (let i = 0; i < node.children.length; i++) if (hasLevels(node.children[i])) return true;
  return false;
}

function countLeaves(node: Node): number {
  let count = node.split === NO_SPLIT && !node.isOutside ? 1 : 0;
  for (let i = 0; i < node.children.length; i++) count += countLeaves(node.children[i]);
  return count;
}

function firstMode(node: Node): Mode | undefined {
  if (node.split !== NO_SPLIT) return firstMode(node.children[0]);
  return node.transformRoot ? firstMode(node.transformRoot) : node.lumaRegion.likelyAs?.info;
}

/** What a partitioner is told when asked whether to skip an option. `begin` turns it to a node. */
export class Progress<Option> implements SearchProgress<Option> {
  readonly effort: Effort;
  readonly qp: number;
  best = undefined as Option;
  earlier: Option | undefined = undefined;
  hasResidual = false;
  leafCount = 0;
  mode: Mode | undefined = undefined;
  private node = undefined as unknown as Node;
  private options: readonly Option[] = [];
  /** By place among the options. */
  private readonly costs = [Infinity];
  private least = Infinity;

  constructor(
    { codec, qp }: CodecSetup,
    readonly source: PicturePlane,
    private readonly wasm: WasmKernels,
    private readonly lambda: number,
  ) {
    this.effort = codec.effort;
    this.qp = qp;
  }

  begin(node: Node, options: readonly Option[], earlier: Option | undefined): this {
    this.node = node;
    this.options = options;
    this.earlier = earlier;
    this.best = options[0];
    this.hasResidual = false;
    this.leafCount = 0;
    this.mode = undefined;
    this.least = Infinity;
    for (let place = 0; place < options.length; place++) this.costs[place] = Infinity;
    return this;
  }

  /** Whether any option has been finished, within its budget or not. */
  get hasBest(): boolean {
    return this.leafCount > 0;
  }

  get unevenness(): number {
    const { x, y, width, height } = this.node;
    const { address, stride } = this.source;
    if (Math.min(width, height) < 8) return 1;
    return this.wasm.unevenness(address + 2 * (y * stride + x), stride, width, height, FAINT_DETAIL * this.lambda);
  }

  costOf(option: Option): number {
    for (let place = 0; place < this.options.length; place++)
      if (this.options[place] === option) return this.costs[place];
    return Infinity;
  }

  /** Notes the option at that place, which `node` now holds. */
  record(place: number, cost: number, node: Node): void {
    if (cost < this.costs[place]) this.costs[place] = cost;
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

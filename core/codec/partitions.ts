import { MAX_BLOCK_SIZE } from '../kernels/heap.js';
import {
  type Inheritance,
  NO_SPLIT,
  QUAD_SPLIT,
  type Split,
  type TreeNode,
  type TreeRule,
} from '../plugin/partitioner.js';
import { splitProblem } from '../plugin/splits.js';
import type { Coder, Syntax } from '../plugin/syntax.js';
import { inject, injectable, SYNTAX } from '../plugin/tokens.js';
import { Cell, Frame, log2 } from './frame.js';
import { Node } from './node.js';
import { type CodecSetup, SETUP, TOOLS, type Tools } from './setup.js';

const WHOLE: readonly Split[] = [NO_SPLIT];
const QUARTERS: readonly Split[] = [QUAD_SPLIT];
const SIDE_BY_SIDE: readonly Split[] = [
  {
    name: 'side-by-side',
    parts: [
      [0, 0, 0.5, 1],
      [0.5, 0, 0.5, 1],
    ],
  },
];
const STACKED: readonly Split[] = [
  {
    name: 'stacked',
    parts: [
      [0, 0, 1, 0.5],
      [0, 0.5, 1, 0.5],
    ],
  },
];
const ONE_MODE: readonly Inheritance[] = ['unit'];

/** The split that brings a node down to blocks of at most `size` luma samples. */
function splitToFit(node: TreeNode, size: number): readonly Split[] {
  if (node.width > size) return node.height > size ? QUARTERS : SIDE_BY_SIDE;
  return node.height > size ? STACKED : WHOLE;
}

/** A partitioner's rule with its optional parts filled in. */
export interface CompleteRule<Option> extends Required<TreeRule<Option>> {}

function complete<Option>(rule: TreeRule<Option>, syntax: Syntax): CompleteRule<Option> {
  // One index for each area, from 4×4 to 64×64.
  const indices = rule.code ? [] : Array.from({ length: 9 }, () => syntax.unary([154, 154, 154, 154]));
  const codeIndex: CompleteRule<Option>['code'] = (coder, node, offered, chosen) =>
    offered[indices[log2(node.width * node.height) - 4].code(coder, offered.indexOf(chosen), offered.length)];
  return {
    offers: rule.offers.bind(rule),
    code: rule.code?.bind(rule) ?? codeIndex,
    prune: rule.prune?.bind(rule) ?? (() => false),
  };
}

/** Grows the trees by the partitioner's rules, and holds it to what the codec can code. */
@injectable()
export class Partitions {
  readonly units: CompleteRule<Split>;
  readonly transforms: CompleteRule<Split>;
  readonly inheritance: CompleteRule<Inheritance>;
  private readonly name: string;
  private readonly hasChroma: boolean;
  private readonly separateChroma: boolean;
  private readonly chromaShift: number;
  /** For each split, a bit for each node shape on which it has been found valid. */
  private readonly validShapes = new Map<Split, number>();

  constructor(
    @inject(SETUP) { codec, format }: CodecSetup,
    @inject(TOOLS) { partitioner }: Tools,
    @inject(SYNTAX) syntax: Syntax,
    @inject(Frame) private readonly frame: Frame,
  ) {
    this.name = codec.partitioner.use;
    this.units = complete(partitioner.units, syntax);
    this.transforms = complete(
      partitioner.transforms ?? { offers: (node) => splitToFit(node, MAX_BLOCK_SIZE) },
      syntax,
    );
    this.inheritance = complete(partitioner.inheritance ?? { offers: () => ONE_MODE }, syntax);
    this.hasChroma = format.chroma !== '400';
    this.separateChroma = this.hasChroma && partitioner.separateChroma === true;
    this.chromaShift = format.chroma === '420' ? 1 : 0;
  }

  /** The roots of the current coding tree unit's prediction trees, in coding order. */
  roots(): Node[] {
    const { frame } = this;
    const root = (hasLuma: boolean, hasChroma: boolean): Node => {
      const node = new Node(
        frame,
        undefined,
        frame.ctuX(frame.ctu),
        frame.ctuY(frame.ctu),
        frame.ctuSize,
        frame.ctuSize,
      );
      node.hasLuma = hasLuma;
      node.hasChroma = hasChroma;
      return node;
    };
    return this.separateChroma ? [root(true, false), root(false, true)] : [root(true, this.hasChroma)];
  }

  /** The partitioner's splits, less those that cannot be coded here. */
  splits(node: Node): readonly Split[] {
    // Chroma on its own has no transform tree to speak of.
    if (node.inTransformTree && !node.hasLuma) return splitToFit(node, MAX_BLOCK_SIZE << this.chromaShift);
    let splits = node.inTransformTree ? this.transforms.offers(node) : this.units.offers(node);
    const mustSplit = node.inTransformTree
      ? Math.max(node.width, node.height) > MAX_BLOCK_SIZE || (node.depth === 0 && node.inheritance === 'children')
      : node.crossesRight || node.crossesBottom;
    if (mustSplit && splits.includes(NO_SPLIT)) splits = splits.filter((split) => split !== NO_SPLIT);
    if (!node.hasLuma) splits = splits.filter((split) => this.partsCarryChroma(node, split));
    if (splits.length === 0)
      throw this.fault(node, mustSplit ? 'it must split, but no split is offered' : 'nothing is offered');
    return splits;
  }

  codeSplit(coder: Coder, node: Node, splits: readonly Split[], chosen: Split): Split {
    if (splits.length === 1) return splits[0];
    return (node.inTransformTree ? this.transforms : this.units).code(coder, node, splits, chosen);
  }

  inheritances(unit: Node): readonly Inheritance[] {
    return unit.hasLuma ? this.inheritance.offers(unit) : ONE_MODE;
  }

  codeInheritance(coder: Coder, unit: Node, offered: readonly Inheritance[], chosen: Inheritance): Inheritance {
    return offered.length === 1 ? offered[0] : this.inheritance.code(coder, unit, offered, chosen);
  }

  divide(node: Node, split: Split): Node[] {
    this.validate(node, split);
    const { x, y, width, height, inheritance } = node;
    const hasChroma = node.hasChroma && this.partsCarryChroma(node, split);
    const ownLuma = inheritance === 'leaves' || (inheritance === 'children' && node.depth === 0);
    // Without subsampling, HEVC gives each child with a luma mode of its own a chroma mode too.
    const ownChroma = ownLuma && inheritance === 'children' && this.chromaShift === 0;
    const children: Node[] = [];
    for (let index = 0; index < split.parts.length; index++) {
      const part = split.parts[index];
      const child = new Node(
        this.frame,
        node,
        x + ((part[0] * width) | 0),
        y + ((part[1] * height) | 0),
        (part[2] * width) | 0,
        (part[3] * height) | 0,
      );
      child.depth = node.depth + 1;
      child.madeBy = split;
      child.index = index;
      child.siblings = children;
      child.hasLuma = node.hasLuma;
      child.hasChroma = hasChroma;
      child.inTransformTree = node.inTransformTree;
      child.inheritance = inheritance;
      if (!ownLuma) child.lumaRegion = node.lumaRegion;
      if (!ownChroma) child.chromaRegion = node.chromaRegion;
      children.push(child);
    }
    return children;
  }

  /** The root of a transform tree over `node`; with luma, that makes `node` a unit. */
  transformRoot(node: Node, hasLuma: boolean, inheritance: Inheritance): Node {
    const root = new Node(this.frame, node, node.x, node.y, node.width, node.height);
    root.inTransformTree = true;
    root.hasLuma = hasLuma;
    root.hasChroma = node.hasChroma;
    root.inheritance = inheritance;
    return root;
  }

  /** Records a unit's size for its neighbours' contexts. */
  stampUnit(unit: Node): void {
    this.frame.stamp(unit, unit.hasLuma ? Cell.lumaUnit : Cell.chromaUnit, unit.width + 256 * unit.height);
  }

  private partsCarryChroma(node: Node, { parts }: Split): boolean {
    const smallest = 4 << this.chromaShift;
    for (let i = 0; i < parts.length; i++) {
      if (parts[i][2] * node.width < smallest || parts[i][3] * node.height < smallest) return false;
    }
    return true;
  }

  private validate(node: Node, split: Split): void {
    const shape = 1 << (5 * (log2(node.width) - 2) + log2(node.height) - 2);
    const valid = this.validShapes.get(split) ?? 0;
    if (valid & shape) return;
    const problem = splitProblem(split, node.width, node.height);
    if (problem) throw this.fault(node, `split "${split.name}" ${problem}`);
    this.validShapes.set(split, valid | shape);
  }

  private fault(node: Node, problem: string): Error {
    const where = `${node.inTransformTree ? 'transform' : 'prediction'} node ${node.width}×${node.height} at ${node.x},${node.y}`;
    return new Error(`partitioner "${this.name}", ${where}: ${problem}`);
  }
}

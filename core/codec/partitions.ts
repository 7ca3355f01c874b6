import {
  type Inheritance,
  NO_SPLIT,
  type Partitioner,
  QUAD_SPLIT,
  type Split,
  type TreeNode,
  type TreeRule,
} from '../plugin/partitioner.js';
import { splitProblem, stripsProblem } from '../plugin/splits.js';
import type { Coder, Syntax } from '../plugin/syntax.js';
import { inject, injectable, SYNTAX } from '../plugin/tokens.js';
import { Frame, log2 } from './frame.js';
import { Node } from './node.js';
import { type CodecSetup, SETUP, TOOLS, type Tools } from './setup.js';

export const WHOLE: readonly Split[] = [NO_SPLIT];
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
/** The largest root of a luma tree that a chroma tree follows. */
const LARGEST_SEPARATE = 64;

/** As `Partitions.layouts`, for all codecs: checking a split costs more than decoding with it. */
const VALID_LAYOUTS = new WeakMap<Split, number[][]>();

/** The split that brings a node down to blocks of at most `size` luma samples. */
function splitToFit(node: TreeNode, size: number): readonly Split[] {
  if (node.width > size) return node.height > size ? QUARTERS : SIDE_BY_SIDE;
  return node.height > size ? STACKED : WHOLE;
}

/** A partitioner's rule with its optional parts filled in. */
export interface CompleteRule<Option> extends Required<TreeRule<Option>> {}

function complete<Option>(rule: TreeRule<Option>, syntax: Syntax): CompleteRule<Option> {
  // One index for each area, from 4×4 to 128×128.
  const indices = rule.code ? [] : Array.from({ length: 11 }, () => syntax.unary([154, 154, 154, 154]));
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
  readonly strips: CompleteRule<Split>;
  private readonly name: string;
  private readonly partitioner: Partitioner;
  private readonly hasChroma: boolean;
  private readonly chromaShift: number;
  /** For each split, by node shape: x, y, width and height of each part in samples, once it has been found valid there. */
  private readonly layouts = new Map<Split, (number[] | undefined)[]>();

  constructor(
    @inject(SETUP) { codec, format }: CodecSetup,
    @inject(TOOLS) { partitioner }: Tools,
    @inject(SYNTAX) syntax: Syntax,
    @inject(Frame) private readonly frame: Frame,
  ) {
    this.name = codec.partitioner.use;
    this.units = complete(partitioner.units, syntax);
    this.transforms = complete(
      partitioner.transforms ?? { offers: (node) => splitToFit(node, frame.blockSize) },
      syntax,
    );
    this.inheritance = complete(partitioner.inheritance ?? { offers: () => ONE_MODE }, syntax);
    this.strips = complete(partitioner.strips ?? { offers: () => WHOLE, code: () => NO_SPLIT }, syntax);
    this.partitioner = partitioner;
    this.hasChroma = format.chroma !== '400';
    this.chromaShift = format.chroma === '420' ? 1 : 0;
  }

  /** Begins each of the current coding tree unit's prediction trees in turn. */
  *roots(): Generator<Node> {
    const { frame } = this;
    const begun = frame.beginRoots();
    const trees = (hasLuma: boolean, hasChroma: boolean): Node[] => {
      const { ctu, ctuSize } = frame;
      const node = new Node(frame, undefined, frame.ctuX(ctu), frame.ctuY(ctu), ctuSize, ctuSize);
      node.hasLuma = hasLuma;
      node.hasChroma = hasChroma;
      if (!frame.hasTwoTrees || ctuSize <= LARGEST_SEPARATE) return [node];
      node.split = QUAD_SPLIT;
      node.children = this.divide(node, QUAD_SPLIT);
      return node.children.filter(({ isOutside }) => !isOutside);
    };
    const chroma = frame.hasTwoTrees ? trees(false, true) : [];
    for (const [index, luma] of trees(true, this.hasChroma && !frame.hasTwoTrees).entries()) {
      for (const root of frame.hasTwoTrees ? [luma, chroma[index]] : [luma]) {
        begun.push(root);
        yield root;
      }
    }
  }

  /** The partitioner's splits, less those that cannot be coded here. */
  splits(node: Node): readonly Split[] {
    if (node.inTransformTree && !node.hasLuma) {
      // Chroma on its own has no transform tree to speak of.
      const split = this.partitioner.chromaTransform?.(node);
      return split ? [split] : splitToFit(node, this.frame.blockSize << this.chromaShift);
    }
    if (node.strips !== NO_SPLIT) return [node.strips];
    if (node.isStrip) return WHOLE;
    let splits = node.inTransformTree ? this.transforms.offers(node) : this.units.offers(node);
    const mustSplit = node.inTransformTree
      ? Math.max(node.width, node.height) > this.frame.blockSize ||
        (node.depth === 0 && node.inheritance === 'children')
      : node.crossesRight || node.crossesBottom;
    if (mustSplit && splits.includes(NO_SPLIT)) splits = splits.filter((split) => split !== NO_SPLIT);
    if (!node.hasLuma) splits = this.carryingChroma(node, splits);
    if (splits.length === 0)
      throw this.fault(node, mustSplit ? 'it must split, but no split is offered' : 'nothing is offered');
    return splits;
  }

  /** Strips are open to a unit whose transform tree can only be one block. */
  stripsOf(region: Node): readonly Split[] {
    if (this.partitioner.strips === undefined || region.inheritance !== 'unit') return WHOLE;
    const splits = this.transforms.offers(region);
    const isOneBlock = splits.length === 1 && splits[0] === NO_SPLIT;
    return isOneBlock ? this.strips.offers(region) : WHOLE;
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
    const layout = this.layoutOf(node, split);
    const { x, y, inheritance } = node;
    const hasChroma = node.hasChroma && split !== node.strips && this.partsCarryChroma(node, split);
    const ownLuma = inheritance === 'leaves' || (inheritance === 'children' && node.depth === 0);
    // Without subsampling, each child with a luma mode of its own has a chroma mode too.
    const ownChroma = ownLuma && inheritance === 'children' && this.chromaShift === 0;
    const children = new Array<Node>(layout.length >> 2);
    for (let at = 0; at < layout.length; at += 4) {
      const child = new Node(this.frame, node, x + layout[at], y + layout[at + 1], layout[at + 2], layout[at + 3]);
      child.depth = node.depth + 1;
      child.madeBy = split;
      child.index = at >> 2;
      child.siblings = children;
      child.hasLuma = node.hasLuma;
      child.hasChroma = hasChroma;
      child.inTransformTree = node.inTransformTree;
      child.inheritance = inheritance;
      if (!ownLuma) child.lumaRegion = node.lumaRegion;
      if (!ownChroma) child.chromaRegion = node.chromaRegion;
      children[at >> 2] = child;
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

  private carryingChroma(node: Node, splits: readonly Split[]): readonly Split[] {
    for (let i = 0; i < splits.length; i++) {
      if (!this.partsCarryChroma(node, splits[i])) return splits.filter((split) => this.partsCarryChroma(node, split));
    }
    return splits;
  }

  private partsCarryChroma(node: Node, split: Split): boolean {
    const { parts } = split;
    if (this.partitioner.carriesChroma) return parts.length === 0 || this.partitioner.carriesChroma(node, split);
    const smallest = 4 << this.chromaShift;
    for (let i = 0; i < parts.length; i++) {
      if (parts[i][2] * node.width < smallest || parts[i][3] * node.height < smallest) return false;
    }
    return true;
  }

  private layoutOf(node: Node, split: Split): readonly number[] {
    const shape = (split === node.strips ? 64 : 0) + 8 * log2(node.width) + log2(node.height);
    return this.layouts.get(split)?.[shape] ?? this.layOut(node, split, shape);
  }

  private layOut(node: Node, split: Split, shape: number): readonly number[] {
    const known = VALID_LAYOUTS.get(split) ?? [];
    known[shape] ??= this.validLayout(node, split);
    VALID_LAYOUTS.set(split, known);
    const [, , width, height] = known[shape];
    if (split === node.strips && Math.min(width, height) < (this.partitioner.blockSides?.[0] ?? 4))
      throw this.fault(node, `split "${split.name}" makes strips thinner than its blockSides`);
    const layouts = this.layouts.get(split) ?? new Array(128).fill(undefined);
    layouts[shape] = known[shape];
    this.layouts.set(split, layouts);
    return known[shape];
  }

  private validLayout(node: Node, split: Split): number[] {
    const { width, height } = node;
    const problem = (split === node.strips ? stripsProblem : splitProblem)(split, width, height);
    if (problem) throw this.fault(node, `split "${split.name}" ${problem}`);
    return split.parts.flatMap((part) => part.map((fraction, i) => (fraction * (i & 1 ? height : width)) | 0));
  }

  private fault(node: Node, problem: string): Error {
    const where = `${node.inTransformTree ? 'transform' : 'prediction'} node ${node.width}×${node.height} at ${node.x},${node.y}`;
    return new Error(`partitioner "${this.name}", ${where}: ${problem}`);
  }
}

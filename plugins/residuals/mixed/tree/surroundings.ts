// What is known of a node and of the units around it. Both sides gather it from the bins and the levels that have passed.
import type { Channel, Layout, PlaneView, TreeNode } from 'intralab/plugin';
import { Edge } from './edges.js';

export class UnitFacts {
  /** The labels of `Kind`, or 0. */
  prediction = 0;
  transform = 0;
  /** The sum of its magnitudes in half steps, for each 64 samples. */
  density = 0;
}

const NO_FACTS = new UnitFacts();

export class Surroundings {
  node: TreeNode | undefined = undefined;
  channel: Channel = 'luma';
  own = new UnitFacts();
  /** The units at the start of the upper side, at its quarters and at its end; and the same on the left. */
  readonly above = new Array<TreeNode | undefined>(5).fill(undefined);
  readonly left = new Array<TreeNode | undefined>(5).fill(undefined);
  readonly upperEdge = new Edge();
  readonly leftEdge = new Edge();
  private facts = new WeakMap<TreeNode, UnitFacts>();

  constructor(
    private readonly layout: Layout,
    private readonly chromaShift: number,
    /** The quantiser's, in 64ths of a sample value. */
    private readonly step: number,
  ) {}

  restart(): void {
    this.node = undefined;
    this.facts = new WeakMap();
  }

  factsOf(unit: TreeNode | undefined): UnitFacts {
    return (unit && this.facts.get(unit)) ?? NO_FACTS;
  }

  moveTo(node: TreeNode, planes: readonly PlaneView[]): void {
    const { above, left, layout, step } = this;
    const { x, y } = node;
    const [width, height] = [Math.min(node.width, layout.width - x), Math.min(node.height, layout.height - y)];
    this.node = node;
    this.channel = node.hasLuma ? 'luma' : 'chroma';
    this.own = new UnitFacts();
    this.facts.set(node, this.own);
    for (let quarter = 0; quarter <= 4; quarter++) {
      above[quarter] = node.unitAt(x + Math.min((quarter * node.width) >> 2, width - 1), y - 1, this.channel);
      left[quarter] = node.unitAt(x - 1, y + Math.min((quarter * node.height) >> 2, height - 1), this.channel);
    }
    const [plane, shift] = node.hasLuma ? [planes[0], 0] : [planes[1], this.chromaShift];
    const { stride } = plane;
    const corner = plane.origin + (y >> shift) * stride + (x >> shift);
    if (above[0]) this.upperEdge.measure(plane, corner - stride, width >> shift, 1, -stride, step);
    else this.upperEdge.clear();
    if (left[0]) this.leftEdge.measure(plane, corner - 1, height >> shift, stride, -1, step);
    else this.leftEdge.clear();
  }
}

import type { Channel } from '../plugin/block.js';
import { type Inheritance, NO_SPLIT, type Split, type TreeNode } from '../plugin/partitioner.js';
import { DecisionRecord, NO_NODES } from './decision.js';
import type { Frame } from './frame.js';

/** A node of either tree, with what is decided there. The trees are the only record of availability and of neighbours. */
export class Node extends DecisionRecord implements TreeNode {
  depth = 0;
  madeBy: Split = NO_SPLIT;
  index = 0;
  hasLuma = true;
  hasChroma = false;
  inTransformTree = false;
  inheritance: Inheritance = 'unit';
  /** All the parent's parts, those outside the picture too. */
  siblings: readonly Node[] = NO_NODES;
  /** In a transform tree: the nodes, this one or an ancestor, where the luma and the chroma mode are signalled. */
  lumaRegion: Node = this;
  chromaRegion: Node = this;
  /** How many luma samples are available below-left and above-right, once a block has looked; until then −1. */
  belowLeftRun = -1;
  aboveRightRun = -1;

  constructor(
    readonly frame: Frame,
    readonly parent: Node | undefined,
    readonly x: number,
    readonly y: number,
    readonly width: number,
    readonly height: number,
  ) {
    super();
  }

  get crossesRight(): boolean {
    return this.x + this.width > this.frame.width;
  }

  get crossesBottom(): boolean {
    return this.y + this.height > this.frame.height;
  }

  get isOutside(): boolean {
    return this.x >= this.frame.width || this.y >= this.frame.height;
  }

  get keepsChroma(): boolean {
    return this.hasChroma && (this.split === NO_SPLIT || !this.children[0].hasChroma);
  }

  /** The node of the prediction tree that this one is, or lies under. */
  get unit(): Node {
    let node: Node = this;
    while (node.inTransformTree) node = node.parent as Node;
    return node;
  }

  get isStrip(): boolean {
    return this.lumaRegion !== this && this.lumaRegion.strips !== NO_SPLIT;
  }

  /** Whether a transform node signals a luma mode for all the leaves under it. */
  get handsDownMode(): boolean {
    return this.hasLuma && this.inheritance !== 'leaves' && this.depth === (this.inheritance === 'unit' ? 0 : 1);
  }

  get signalsLumaMode(): boolean {
    return this.inheritance === 'leaves' ? this.hasLuma && this.split === NO_SPLIT : this.handsDownMode;
  }

  contains(x: number, y: number): boolean {
    const across = x - this.x;
    const down = y - this.y;
    // One test of four signs: separate branches here are often mispredicted.
    return (across | down | (this.width - 1 - across) | (this.height - 1 - down)) >= 0;
  }

  leftHeight(): number {
    return this.unitAt(this.x - 1, this.y, this.hasLuma ? 'luma' : 'chroma')?.height ?? 0;
  }

  aboveWidth(): number {
    return this.unitAt(this.x, this.y - 1, this.hasLuma ? 'luma' : 'chroma')?.width ?? 0;
  }

  unitAt(x: number, y: number, channel: Channel): Node | undefined {
    const { unit } = this;
    const isOwn = this.inTransformTree && unit.contains(x, y) && (channel === 'luma' ? unit.hasLuma : unit.hasChroma);
    return (isOwn ? unit : unit.earlierAt(x, y, channel))?.unitIn(x, y, channel);
  }

  regionAt(x: number, y: number, channel: Channel): Node | undefined {
    const earlier = this.earlierAt(x, y, channel);
    const node = earlier?.inTransformTree ? earlier : earlier?.unitIn(x, y, channel)?.transformRoot;
    return channel === 'luma' ? node?.lumaRegionIn(x, y) : node?.chromaRegionIn(x, y);
  }

  /** The region of a position inside this transform node. */
  lumaRegionIn(x: number, y: number): Node {
    let node: Node = this;
    while (node.inheritance !== 'unit' && node.split !== NO_SPLIT) node = node.childAt(x, y);
    return node.lumaRegion;
  }

  /** How many luma samples from (x, y) on, rightwards or downwards, were coded before this node; at most `limit`. */
  codedRun(x: number, y: number, rightwards: boolean, limit: number): number {
    const { width, height } = this.frame;
    if (x < 0 || y < 0 || x >= width || y >= height) return 0;
    const most = Math.min(limit, rightwards ? width - x : height - y);
    let run = 0;
    while (run < most) {
      const step = rightwards ? this.codedPiece(x + run, y, true) : this.codedPiece(x, y + run, false);
      if (step === 0) return run;
      run += step;
    }
    return most;
  }

  /** The distance from (x, y) to the far side of the earlier node or coding tree unit that holds it; else 0. */
  private codedPiece(x: number, y: number, rightwards: boolean): number {
    for (let node: Node = this; node.parent !== undefined; node = node.parent) {
      if (!node.parent.contains(x, y)) continue;
      for (let i = 0; i < node.index; i++) {
        const earlier = node.siblings[i];
        if (earlier.contains(x, y)) return rightwards ? earlier.x + earlier.width - x : earlier.y + earlier.height - y;
      }
      return 0;
    }
    const { frame } = this;
    const ctu = frame.ctuAt(x, y);
    if (ctu < frame.sliceStart || ctu >= frame.ctu) return 0;
    return frame.ctuSize - ((rightwards ? x : y) & (frame.ctuSize - 1));
  }

  /** A finished node of either tree that holds a position. */
  private earlierAt(x: number, y: number, channel: Channel): Node | undefined {
    const { frame } = this;
    const isLuma = channel === 'luma';
    if (x < 0 || y < 0 || x >= frame.width || y >= frame.height) return undefined;
    if (frame.hasTwoTrees && isLuma !== this.hasLuma) return frame.rootAt(x, y, isLuma);
    let node: Node = this;
    while (node.parent !== undefined && !node.parent.contains(x, y)) node = node.parent;
    if (node.parent === undefined) return node.contains(x, y) ? undefined : frame.rootAt(x, y, isLuma);
    // The luma under chroma that a split node keeps for itself is finished.
    if (isLuma && !this.hasLuma && this.unit.contains(x, y)) return this.unit;
    for (let i = 0; i < node.index; i++) if (node.siblings[i].contains(x, y)) return node.siblings[i];
    return undefined;
  }

  /** The unit of a position inside this node of the prediction tree; for chroma, the node that codes it. */
  private unitIn(x: number, y: number, channel: Channel): Node | undefined {
    let node: Node = this;
    if (channel === 'luma') while (node.split !== NO_SPLIT) node = node.childAt(x, y);
    else if (!node.hasChroma) return undefined;
    else while (!node.keepsChroma) node = node.childAt(x, y);
    return node;
  }

  private chromaRegionIn(x: number, y: number): Node | undefined {
    return this.unitIn(x, y, 'chroma')?.chromaRegion;
  }

  private childAt(x: number, y: number): Node {
    const { children } = this;
    let index = children.length - 1;
    while (!children[index].contains(x, y)) index--;
    return children[index];
  }
}

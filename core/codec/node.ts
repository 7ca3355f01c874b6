import { type Inheritance, NO_SPLIT, type Split, type TreeNode } from '../plugin/partitioner.js';
import { Cell, type Frame } from './frame.js';
import type { CodedMode } from './modes.js';

export const NO_NODES: readonly Node[] = [];

/**
 * A node of either tree, with what is coded there. The encoder's search fills in the decisions before they are
 * written; the decoder fills them in as it reads.
 */
export class Node implements TreeNode {
  depth = 0;
  madeBy: Split = NO_SPLIT;
  index = 0;
  hasLuma = true;
  hasChroma = false;
  inTransformTree = false;
  inheritance: Inheritance = 'unit';
  /** All the parent's parts, those outside the picture too. */
  siblings: readonly Node[] = NO_NODES;

  split: Split = NO_SPLIT;
  children: readonly Node[] = NO_NODES;
  /** In the prediction tree: the transform tree of a unit, or of the chroma that a split node keeps for itself. */
  transformRoot: Node | undefined = undefined;

  /** In a transform tree: the nodes, this one or an ancestor, where the luma and the chroma mode are signalled. */
  lumaRegion: Node = this;
  chromaRegion: Node = this;
  mode: CodedMode | undefined = undefined;
  /** The listed mode that stands in for `mode` in neighbours' likely lists, in chroma and in the choice of scan. */
  likelyAs: CodedMode | undefined = undefined;
  lineChoice = 0;
  chromaChoice = 0;
  /** Bit p: plane p has levels here or below. */
  coded = 0;
  /** Bit p: plane p's block skips the transform. */
  skipped = 0;

  constructor(
    readonly frame: Frame,
    readonly parent: Node | undefined,
    readonly x: number,
    readonly y: number,
    readonly width: number,
    readonly height: number,
  ) {}

  get crossesRight(): boolean {
    return this.x + this.width > this.frame.width;
  }

  get crossesBottom(): boolean {
    return this.y + this.height > this.frame.height;
  }

  get isOutside(): boolean {
    return this.x >= this.frame.width || this.y >= this.frame.height;
  }

  /** Whether the chroma of this area is coded here rather than in the children. */
  get keepsChroma(): boolean {
    return this.hasChroma && (this.split === NO_SPLIT || !this.children[0].hasChroma);
  }

  copyDecisions(from: Node): void {
    this.split = from.split;
    this.children = from.children;
    this.transformRoot = from.transformRoot;
    this.mode = from.mode;
    this.likelyAs = from.likelyAs;
    this.lineChoice = from.lineChoice;
    this.chromaChoice = from.chromaChoice;
    this.coded = from.coded;
    this.skipped = from.skipped;
  }

  leftHeight(): number {
    return this.unitAt(this.x - 1, this.y) >> 8;
  }

  aboveWidth(): number {
    return this.unitAt(this.x, this.y - 1) & 255;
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

  private contains(x: number, y: number): boolean {
    return x >= this.x && y >= this.y && x < this.x + this.width && y < this.y + this.height;
  }

  private unitAt(x: number, y: number): number {
    const { frame } = this;
    return frame.isInSlice(x, y)
      ? frame.cells[frame.cellAt(x, y) + (this.hasLuma ? Cell.lumaUnit : Cell.chromaUnit)]
      : 0;
  }
}

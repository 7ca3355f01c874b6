import { Frame, log2 } from '../../codec/frame.js';
import type { CodedMode } from '../../codec/modes.js';
import type { Node } from '../../codec/node.js';
import { TOOLS, type Tools } from '../../codec/setup.js';
import { NO_SPLIT, type Split } from '../../plugin/partitioner.js';
import { inject, injectable } from '../../plugin/tokens.js';
import type { TransformChoice } from '../../plugin/transform.js';

export const REMEMBERED = 2;

/** What the searches of one rectangle have found. */
export class Findings {
  /** The tree that they were found in. */
  tree = -1;
  /** The best luma modes with their line choices, best first. */
  modeCount = 0;
  readonly modes: CodedMode[] = [];
  readonly lineChoices: number[] = [];
  /** Whether the other transforms and the strips have been tried. If so, these two say what won. */
  isRefined = false;
  transform: TransformChoice | undefined = undefined;
  strips: Split = NO_SPLIT;
  /** The mode of those strips. */
  stripsMode: CodedMode | undefined = undefined;
  chromaChoice: number | undefined = undefined;
  /** The best split, where all that were offered had their chance. */
  split: Split | undefined = undefined;
}

/** Different splits often lead to the same rectangle, and its later searches can start from the first one's result. */
@injectable()
export class ModeMemory {
  /** False if the partitioner reaches each rectangle only once. Nothing need be noted then. */
  readonly isOfUse: boolean;
  private readonly blank = new Findings();
  private readonly findings: (Findings | undefined)[];
  /** How many lengths a side may have, from 4 up. */
  private readonly lengths: number;
  private tree = 0;

  constructor(
    @inject(TOOLS) { partitioner }: Tools,
    @inject(Frame) private readonly frame: Frame,
  ) {
    this.isOfUse = !partitioner.reachesOnce;
    this.lengths = frame.ctuShift - 1;
    this.findings = new Array(((frame.ctuSize >> 2) * this.lengths) ** 2).fill(undefined);
  }

  /** Call before each tree. */
  forget(): void {
    this.tree = (this.tree + 1) & 0x3fffffff;
  }

  of(node: Node): Findings {
    return this.isOfUse ? this.lookUp(node) : this.blank;
  }

  private lookUp({ x, y, width, height }: Node): Findings {
    const { lengths, findings } = this;
    const { ctuSize } = this.frame;
    const place = ((y & (ctuSize - 1)) >> 2) * (ctuSize >> 2) + ((x & (ctuSize - 1)) >> 2);
    const slot = (place * lengths + log2(width >> 2)) * lengths + log2(height >> 2);
    findings[slot] ??= new Findings();
    const found = findings[slot];
    if (found.tree !== this.tree) {
      found.tree = this.tree;
      found.modeCount = 0;
      found.isRefined = false;
      found.chromaChoice = found.split = undefined;
    }
    return found;
  }
}

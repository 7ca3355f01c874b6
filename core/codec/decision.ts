import type { Decision } from '../plugin/decision.js';
import { NO_SPLIT, type Split } from '../plugin/partitioner.js';
import type { JointMap, TransformChoice } from '../plugin/transform.js';
import type { CodedMode } from './modes.js';
import type { Node } from './node.js';

export const NO_NODES: readonly Node[] = [];

/** What the encoder chose for a block that has levels; the levels themselves wait in its workspace. */
export interface BlockDecision {
  readonly signalled: TransformChoice | undefined;
  readonly count: number;
}

/**
 * All that is decided at a node. The search fills it in, and saves and restores it whole; the decoder fills it in as
 * it reads.
 */
export class DecisionRecord implements Decision {
  split: Split = NO_SPLIT;
  children: readonly Node[] = NO_NODES;
  /** In the prediction tree: the transform tree of a unit, or of the chroma that a split node keeps for itself. */
  transformRoot: Node | undefined = undefined;

  mode: CodedMode | undefined = undefined;
  likelyAs: CodedMode | undefined = undefined;
  data: unknown = undefined;
  lineChoice = 0;
  strips: Split = NO_SPLIT;

  /** The chroma mode as it is signalled, which may be before the luma mode that it refers to is known. */
  chromaChoice = 0;
  chromaMode: CodedMode | undefined = undefined;
  chromaData: unknown = undefined;

  coded = 0;
  chromaMap: JointMap | undefined = undefined;
  luma: BlockDecision | undefined = undefined;
  cb: BlockDecision | undefined = undefined;
  cr: BlockDecision | undefined = undefined;

  blockIn(plane: number): BlockDecision | undefined {
    return plane === 0 ? this.luma : plane === 1 ? this.cb : this.cr;
  }

  /** Also sets the plane's flag for having levels. */
  setBlock(plane: number, block: BlockDecision | undefined): void {
    if (plane === 0) this.luma = block;
    else if (plane === 1) this.cb = block;
    else this.cr = block;
    this.coded = block ? this.coded | (1 << plane) : this.coded & ~(1 << plane);
  }
}

export function copyDecision(to: DecisionRecord, from: DecisionRecord): void {
  to.split = from.split;
  to.children = from.children;
  to.transformRoot = from.transformRoot;
  to.mode = from.mode;
  to.likelyAs = from.likelyAs;
  to.data = from.data;
  to.lineChoice = from.lineChoice;
  to.strips = from.strips;
  to.chromaChoice = from.chromaChoice;
  to.chromaMode = from.chromaMode;
  to.chromaData = from.chromaData;
  to.coded = from.coded;
  to.chromaMap = from.chromaMap;
  to.luma = from.luma;
  to.cb = from.cb;
  to.cr = from.cr;
}

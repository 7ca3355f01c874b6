import type { Channel } from '../../plugin/block.js';
import { NO_SPLIT } from '../../plugin/partitioner.js';
import type { Coder } from '../../plugin/syntax.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { Contexts } from '../entropy/contexts.js';
import { type CodedMode, ModeSet } from '../modes.js';
import type { Node } from '../node.js';
import { Partitions } from '../partitions.js';
import { type Scan, Scans } from '../scans.js';
import { type CodecSetup, SETUP } from '../setup.js';
import { ChromaModeSyntax } from './chroma-mode.js';
import { LumaModeSyntax } from './luma-mode.js';

/** The side of the walk that differs: the encoder writes a block's levels, the decoder reads and reconstructs. */
export interface BlockSink {
  codeBlock(node: Node, plane: number, mode: CodedMode, scan: Scan): void;
  /** The bins since the last call, or the last block, belong to this channel. */
  charge(channel: Channel): void;
}

/** The walk through a coding tree unit that the encoder and the decoder share, H.265 7.3.8.4 to 7.3.8.10. */
@injectable()
export class TreeSyntax {
  private readonly lumaCodedContext: number;
  private readonly chromaCodedContext: number;
  private readonly isHevc: boolean;
  private readonly chromaShift: number;

  constructor(
    @inject(SETUP) { format }: CodecSetup,
    @inject(ModeSet) modes: ModeSet,
    @inject(Partitions) private readonly partitions: Partitions,
    @inject(LumaModeSyntax) private readonly luma: LumaModeSyntax,
    @inject(ChromaModeSyntax) private readonly chroma: ChromaModeSyntax,
    @inject(Scans) private readonly scans: Scans,
    @inject(Contexts) contexts: Contexts,
  ) {
    this.isHevc = modes.isHevc;
    this.chromaShift = format.chroma === '420' ? 1 : 0;
    this.lumaCodedContext = contexts.declare([111, 141]);
    this.chromaCodedContext = contexts.declare([94, 138, 182, 154, 154]);
  }

  /** The context of the flag that says whether a plane has levels at a transform node. */
  codedContext(node: Node, plane: number): number {
    if (plane === 0) return this.lumaCodedContext + (node.depth === 0 ? 1 : 0);
    return this.chromaCodedContext + Math.min(node.depth, 4);
  }

  /** Codes a prediction tree. */
  code(coder: Coder, node: Node, sink: BlockSink): void {
    const { partitions } = this;
    this.codeSplit(coder, node);
    if (node.split === NO_SPLIT) {
      const chosen = node.transformRoot?.inheritance ?? 'unit';
      const inheritance = partitions.codeInheritance(coder, node, partitions.inheritances(node), chosen);
      node.transformRoot ??= partitions.transformRoot(node, node.hasLuma, inheritance);
      partitions.stampUnit(node);
    } else {
      for (const child of node.children) if (!child.isOutside) this.code(coder, child, sink);
      if (!node.keepsChroma) return;
      node.transformRoot ??= partitions.transformRoot(node, false, 'unit');
    }
    const root = node.transformRoot;
    const modesFirst = this.isHevc && root.inheritance === 'children';
    if (modesFirst) this.codeModesFirst(coder, root, sink);
    this.codeTransformTree(coder, root, modesFirst, sink);
  }

  /** The flags of both chroma planes at a node; a flag is sent only under a parent that has levels. */
  codeChromaFlags(coder: Coder, node: Node): void {
    const above = node.depth === 0 ? 6 : (node.parent as Node).coded;
    for (let plane = 1; plane <= 2; plane++) {
      if ((above >> plane) & 1)
        node.coded |= coder.bin(this.codedContext(node, plane), (node.coded >> plane) & 1) << plane;
    }
  }

  /** Whether a chroma mode is signalled at this node; an unsplit root may yet hand that to its children. */
  signalsChroma(node: Node): boolean {
    const handsDown = node.depth === 0 && node.inheritance === 'children' && this.chromaShift === 0;
    return node.hasChroma && node.chromaRegion === node && !handsDown;
  }

  private codeSplit(coder: Coder, node: Node): void {
    const { partitions } = this;
    node.split = partitions.codeSplit(coder, node, partitions.splits(node), node.split);
    if (node.split !== NO_SPLIT && node.children.length === 0) node.children = partitions.divide(node, node.split);
  }

  private codeLumaMode(coder: Coder, region: Node): void {
    this.luma.prepare(region);
    this.luma.code(coder, region.mode, region.lineChoice);
  }

  private codeChromaMode(coder: Coder, region: Node, sink: BlockSink): void {
    if (!this.signalsChroma(region)) return;
    sink.charge(region.hasLuma ? 'luma' : 'chroma');
    this.chroma.prepare(region);
    region.chromaChoice = this.chroma.code(coder, region.chromaChoice);
    sink.charge('chroma');
  }

  /**
   * HEVC sends all four modes of an NxN unit before any residual, their flags first. Other codecs send each mode
   * just before its blocks, where its syntax may depend on reconstructed neighbours.
   */
  private codeModesFirst(coder: Coder, root: Node, sink: BlockSink): void {
    const { luma } = this;
    this.codeSplit(coder, root);
    let areLikely = 0;
    for (const child of root.children) {
      if (child.mode) luma.prepare(child);
      if (luma.codeIsLikely(coder, child.mode)) areLikely |= 1 << child.index;
    }
    for (const child of root.children) {
      luma.prepare(child);
      luma.settle(luma.codeListed(coder, child.mode, ((areLikely >> child.index) & 1) === 1), 0);
    }
    this.codeChromaMode(coder, root, sink);
    for (const child of root.children) this.codeChromaMode(coder, child, sink);
  }

  private codeTransformTree(coder: Coder, node: Node, modesFirst: boolean, sink: BlockSink): void {
    if (!modesFirst) {
      if (signalsInheritedMode(node)) this.codeLumaMode(coder, node);
      this.codeChromaMode(coder, node, sink);
    }
    this.codeSplit(coder, node);
    if (node.hasChroma) {
      sink.charge(node.hasLuma ? 'luma' : 'chroma');
      this.codeChromaFlags(coder, node);
      sink.charge('chroma');
    }
    if (node.split !== NO_SPLIT) {
      for (const child of node.children) this.codeTransformTree(coder, child, modesFirst, sink);
    } else if (node.hasLuma) {
      if (node.inheritance === 'leaves') this.codeLumaMode(coder, node);
      node.coded |= coder.bin(this.codedContext(node, 0), node.coded & 1);
      const { mode, likelyAs } = node.lumaRegion;
      const scan = this.scans.get(true, node.width, node.height, (likelyAs as CodedMode).scanOrder);
      sink.codeBlock(node, 0, mode as CodedMode, scan);
    }
    if (!node.keepsChroma) return;
    const mode = this.chroma.modeOf(node.chromaRegion, node.chromaRegion.chromaChoice);
    const scan = this.scans.get(false, node.width >> this.chromaShift, node.height >> this.chromaShift, mode.scanOrder);
    sink.codeBlock(node, 1, mode, scan);
    sink.codeBlock(node, 2, mode, scan);
  }
}

/** Whether a transform node signals a luma mode for all the leaves under it. */
export function signalsInheritedMode(node: Node): boolean {
  if (!node.hasLuma || node.inheritance === 'leaves') return false;
  return node.depth === (node.inheritance === 'unit' ? 0 : 1);
}

import type { Base, UnitSteps } from '../../plugin/base.js';
import { NO_SPLIT } from '../../plugin/partitioner.js';
import type { Coder } from '../../plugin/syntax.js';
import { inject, injectable } from '../../plugin/tokens.js';
import type { TransformChoice } from '../../plugin/transform.js';
import { type CodedBlock, shapeOf } from '../coded-block.js';
import type { CodedMode } from '../modes.js';
import type { Node } from '../node.js';
import { Partitions } from '../partitions.js';
import { Reconstruction } from '../reconstruction.js';
import { TOOLS, type Tools } from '../setup.js';
import type { SyntaxElement } from '../trace.js';
import { Blindness } from './blindness.js';
import { ChromaModeSyntax } from './chroma-mode.js';
import { LevelFlags } from './level-flags.js';
import { LumaModeSyntax } from './luma-mode.js';
import { TransformSyntax } from './transforms.js';

/** The side of the walk that differs between the encoder and the decoder. */
export interface TreeSide {
  readonly coder: Coder;
  /** Readies the levels of a block that has some: the encoder's own, or zeros to read into. Gives its signalled transform. */
  loadLevels(block: CodedBlock): TransformChoice | undefined;
  codeLevels(block: CodedBlock): void;
  /** Takes a group of blocks whose syntax is complete. A Cb block is followed by its Cr block. */
  takeBlocks(blocks: readonly CodedBlock[]): void;
  /** The bins since the last call were of this element, at this node. */
  charge(element: SyntaxElement, node: Node): void;
}

/** The one walk through a coding tree that both sides take. The base puts the steps of each unit in order. */
@injectable()
export class TreeSyntax implements UnitSteps {
  /** The node of the prediction tree whose syntax is being coded. */
  current = undefined as unknown as Node;
  private readonly base: Base;
  private side = undefined as unknown as TreeSide;
  private coder = undefined as unknown as Coder;
  /** The blocks since `finishBlocks`, and the late transform that the encoder wants for them. */
  private group: CodedBlock[] = [];
  private wantedLate: TransformChoice | undefined = undefined;
  /** Arrays of each length, and the blocks that they share. */
  private readonly groups: CodedBlock[][] = [[]];
  /** A node whose split is coded already. */
  private splitAhead: Node | undefined = undefined;
  private isFaithful = true;

  constructor(
    @inject(TOOLS) { base }: Tools,
    @inject(Partitions) private readonly partitions: Partitions,
    @inject(Reconstruction) private readonly reconstruction: Reconstruction,
    @inject(Blindness) private readonly blindness: Blindness,
    @inject(LumaModeSyntax) private readonly luma: LumaModeSyntax,
    @inject(ChromaModeSyntax) private readonly chroma: ChromaModeSyntax,
    @inject(LevelFlags) private readonly flags: LevelFlags,
    @inject(TransformSyntax) private readonly transforms: TransformSyntax,
  ) {
    this.base = base;
  }

  get areModesBlind(): boolean {
    return this.blindness.isBlind;
  }

  /** Codes a prediction tree, or one unit's transform tree. Returns false if a chosen transform could not be signalled. */
  code(root: Node, side: TreeSide): boolean {
    this.side = side;
    this.coder = side.coder;
    this.group = this.groups[0];
    this.splitAhead = undefined;
    this.isFaithful = true;
    if (root.inTransformTree) this.codeUnit(root);
    else this.codeNode(root);
    return this.isFaithful;
  }

  split(node: Node): void {
    const { partitions } = this;
    if (node === this.splitAhead) return;
    this.splitAhead = node;
    node.split = partitions.codeSplit(this.coder, node, partitions.splits(node), node.split);
    if (node.split !== NO_SPLIT && node.children.length === 0) node.children = partitions.divide(node, node.split);
    this.side.charge('splits', node);
  }

  lumaMode(node: Node): void {
    if (!node.signalsLumaMode) return;
    this.luma.open(node).settle(this.coder, node.mode, node.lineChoice, node.strips, node.data);
    this.side.charge('luma modes', node);
  }

  lumaModes(nodes: readonly Node[]): void {
    const { luma, coder, side } = this;
    const areLikely = nodes.map((node) => {
      const isLikely = luma.codeIsLikelyAhead(coder, node);
      side.charge('luma modes', node);
      return isLikely;
    });
    for (let i = 0; i < nodes.length; i++) {
      luma.open(nodes[i]).settleAfter(coder, areLikely[i]);
      side.charge('luma modes', nodes[i]);
    }
  }

  chromaMode(node: Node): void {
    if (!this.chroma.isSignalledAt(node)) return;
    this.chroma.open(node).code(this.coder, node.chromaChoice, node.chromaData);
    this.side.charge('chroma modes', node);
  }

  lumaFlag(node: Node): void {
    if (!node.hasLuma || node.split !== NO_SPLIT) return;
    node.coded |= this.flags.codeLuma(this.coder, node);
    this.side.charge('luma flags', node);
  }

  chromaFlags(node: Node): void {
    if (!node.hasChroma) return;
    this.flags.codeChroma(this.coder, node);
    this.side.charge('chroma flags', node);
  }

  chromaMap(node: Node): void {
    if (!this.transforms.hasMaps || !node.keepsChroma) return;
    const { shift } = node.frame.planes[1];
    const shape = shapeOf(1, node.width >> shift, node.height >> shift);
    const maps = this.transforms.jointMapsFor(shape, this.chroma.flaggedMode(node.chromaRegion));
    node.chromaMap = this.transforms.codeJoint(this.coder, maps, node.coded, node.chromaMap);
    this.side.charge('chroma transforms', node);
  }

  lumaBlock(node: Node): void {
    if (!node.hasLuma || node.split !== NO_SPLIT) return;
    const { mode, likelyAs } = node.lumaRegion;
    this.codeBlock(node, 0, mode as CodedMode, likelyAs as CodedMode, (node.coded & 1) === 1);
  }

  chromaBlocks(node: Node): void {
    if (!node.keepsChroma) return;
    const mode = this.chroma.resolve(node.chromaRegion);
    const carriers = node.chromaMap ? 1 << node.chromaMap.carrier : node.coded;
    this.codeBlock(node, 1, mode, mode, (carriers & 2) !== 0);
    this.codeBlock(node, 2, mode, mode, (carriers & 4) !== 0);
  }

  finishBlocks(): void {
    const { group } = this;
    if (group.length === 0) return;
    if (this.transforms.hasLateChoices) this.codeLateTransform(group);
    this.side.takeBlocks(group);
    this.group = this.groups[0];
    this.wantedLate = undefined;
  }

  private codeNode(node: Node): void {
    const { partitions } = this;
    this.current = node;
    this.split(node);
    if (node.split === NO_SPLIT) {
      const chosen = node.transformRoot?.inheritance ?? 'unit';
      const inheritance = partitions.codeInheritance(this.coder, node, partitions.inheritances(node), chosen);
      node.transformRoot ??= partitions.transformRoot(node, node.hasLuma, inheritance);
      this.side.charge('splits', node);
    } else {
      for (const child of node.children) if (!child.isOutside) this.codeNode(child);
      if (!node.keepsChroma) return;
      this.current = node;
      node.transformRoot ??= partitions.transformRoot(node, false, 'unit');
    }
    this.codeUnit(node.transformRoot);
  }

  private codeUnit(root: Node): void {
    this.base.codeUnit(root, this);
    this.finishBlocks();
  }

  private codeBlock(node: Node, plane: number, mode: CodedMode, likelyAs: CodedMode, hasLevels: boolean): void {
    const { transforms, coder, side } = this;
    const block = this.growGroup();
    block.place(node, plane, mode, likelyAs);
    if (plane > 0) block.qp = node.chromaMap?.qp ?? block.qp;
    transforms.imply(block);
    if (!hasLevels) return;
    const wanted = side.loadLevels(block);
    const early = transforms.codeEarly(coder, block, wanted);
    if (early) transforms.signal(block, early, false);
    else this.wantedLate ??= wanted;
    side.charge(plane === 0 ? 'luma transforms' : 'chroma transforms', node);
    side.codeLevels(block);
    side.charge(plane === 0 ? 'luma levels' : 'chroma levels', node);
  }

  private growGroup(): CodedBlock {
    const { groups } = this;
    const length = this.group.length + 1;
    groups[length] ??= [...groups[length - 1], this.reconstruction.createBlock()];
    this.group = groups[length];
    return this.group[length - 1];
  }

  private codeLateTransform(group: readonly CodedBlock[]): void {
    const { channel, node } = group[0];
    const hasEarly = group.some((block) => block.channel === channel && block.signalled);
    const late = hasEarly ? undefined : this.transforms.codeLate(this.coder, group, this.wantedLate);
    this.side.charge(channel === 'luma' ? 'luma transforms' : 'chroma transforms', node);
    if (this.wantedLate && late !== this.wantedLate) this.isFaithful = false;
    for (const block of group) if (late && block.channel === channel) this.transforms.signal(block, late, true);
  }
}

import { InputError } from '../../errors.js';
import { AS_LUMA, type ModeCoding } from '../../plugin/mode-coding.js';
import type { Coder } from '../../plugin/syntax.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { Contexts } from '../entropy/contexts.js';
import type { ModeTable } from '../mode-table.js';
import { type CodedMode, ModeSet } from '../modes.js';
import type { Node } from '../node.js';
import { Prediction } from '../prediction.js';
import { type CodecSetup, SETUP, TOOLS, type Tools } from '../setup.js';
import { Blindness } from './blindness.js';
import { OwnFlags } from './own-flags.js';

/** The choice of an unlisted mode is this plus its id. The mode coding's own choices lie below. */
export const OWN_FLAG = 32;

/** The syntax, turned to one region. It lasts until the next is opened. */
export type ChromaRegion = Pick<ChromaModeSyntax, 'node' | 'ownFlags' | 'listedCount' | 'code' | 'modeOf'>;

/** The luma mode that chroma takes as it is. It must be the region's own, and so be known before chroma's flags. */
function leadingMode({ mode, handsDownMode }: Node): CodedMode | undefined {
  return mode?.leadsChroma && handsDownMode ? mode : undefined;
}

/** The luma mode is that of the region's first sample, or of its centre where chroma is coded apart from luma. */
function lumaModeOf(region: Node, table: ModeTable): CodedMode {
  const { x, y, width, height } = region;
  const luma = region.hasLuma
    ? region.lumaRegionIn(x, y)
    : region.regionAt(x + (width >> 1), y + (height >> 1), 'luma');
  const standIn = luma?.mode?.leavesChromaDc ? table.dc : (table.standInOf(luma?.likelyAs) as CodedMode);
  return leadingMode(region) ?? standIn;
}

/** A region's chroma mode. It is coded as a choice, which may be read before the luma mode is known. */
@injectable()
export class ChromaModeSyntax {
  node = undefined as unknown as Node;
  readonly ownFlags: OwnFlags;
  /** The choices besides `AS_LUMA` and those with own flags. */
  listedCount: number;
  /** Whether the luma mode leaves chroma no choice. */
  private isTaken = false;
  private readonly coding: Required<ModeCoding>;
  private readonly isSubsampled: boolean;
  private table = undefined as unknown as ModeTable;
  /** What `AS_LUMA` stands for in the open region, once that is asked. */
  private asLuma: CodedMode | undefined = undefined;

  constructor(
    @inject(SETUP) { codec, format }: CodecSetup,
    @inject(TOOLS) { modeCoding }: Tools,
    @inject(ModeSet) private readonly modes: ModeSet,
    @inject(Prediction) private readonly prediction: Prediction,
    @inject(Blindness) blindness: Blindness,
    @inject(Contexts) contexts: Contexts,
  ) {
    this.ownFlags = new OwnFlags(modes, blindness, contexts);
    this.coding = modeCoding;
    this.listedCount = modeCoding.chromaCount;
    this.isSubsampled = format.chroma === '420';
    if (!(this.listedCount >= 0 && this.listedCount <= OWN_FLAG)) {
      throw new InputError(`plugin "${codec.modeCoding.use}": chromaCount must be from 0 to ${OWN_FLAG}`);
    }
  }

  /** Whether a chroma mode is signalled at a transform node; an unsplit root may yet hand that to its children. */
  isSignalledAt(node: Node): boolean {
    const handsDown = node.depth === 0 && node.inheritance === 'children' && !this.isSubsampled;
    return node.hasChroma && node.chromaRegion === node && !handsDown;
  }

  open(node: Node): ChromaRegion {
    const table = this.modes.table(node.width, node.height, 'chroma');
    this.node = node;
    this.table = table;
    this.asLuma = undefined;
    this.isTaken = leadingMode(node)?.takesChroma === true;
    this.listedCount = this.isTaken ? 0 : this.coding.chromaCount;
    if (this.isTaken) this.ownFlags.count = 0;
    else this.ownFlags.open(table, this.prediction.blockAt(node, 1), undefined, undefined);
    return this;
  }

  /** Codes a choice and its data, and gives them to the region. */
  code(coder: Coder, choice: number, data: unknown): void {
    const { node } = this;
    node.chromaData = undefined;
    if (this.ownFlags.count > 0) {
      const block = this.prediction.blockAt(node, 1);
      const held = choice >= OWN_FLAG ? this.modes.all[choice - OWN_FLAG] : undefined;
      const mode = this.ownFlags.code(coder, block, held, data);
      if (mode) {
        node.chromaChoice = OWN_FLAG + mode.id;
        node.chromaData = this.ownFlags.data;
        return;
      }
    }
    node.chromaChoice = this.isTaken ? AS_LUMA : this.coding.codeChroma(coder, choice);
  }

  /** The mode of a choice. The luma mode must be known. */
  modeOf(choice: number): CodedMode {
    if (choice >= OWN_FLAG) return this.modes.all[choice - OWN_FLAG];
    this.asLuma ??= lumaModeOf(this.node, this.table);
    return this.listedMode(choice, this.asLuma, this.table);
  }

  /** Gives a region the mode of its choice, once the luma mode is known. */
  resolve(region: Node): CodedMode {
    const mode = this.chosenMode(region);
    region.chromaMode = mode;
    if (mode.hasData && region.chromaChoice === AS_LUMA) region.chromaData = region.data;
    return mode;
  }

  /** The region's mode, if that has a flag of its own. This is known as soon as the choice is. */
  flaggedMode(region: Node): CodedMode | undefined {
    const { chromaChoice: choice } = region;
    if (choice >= OWN_FLAG) return this.modes.all[choice - OWN_FLAG];
    return choice === AS_LUMA ? leadingMode(region) : undefined;
  }

  private chosenMode(region: Node): CodedMode {
    const { chromaChoice: choice } = region;
    if (choice >= OWN_FLAG) return this.modes.all[choice - OWN_FLAG];
    const table = this.modes.table(region.width, region.height, 'chroma');
    return this.listedMode(choice, lumaModeOf(region, table), table);
  }

  private listedMode(choice: number, asLuma: CodedMode, table: ModeTable): CodedMode {
    return choice === AS_LUMA ? asLuma : (this.coding.chromaMode(choice, asLuma, table) as CodedMode);
  }
}

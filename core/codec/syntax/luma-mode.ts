import { InputError } from '../../errors.js';
import type { ModeCoding } from '../../plugin/mode-coding.js';
import { NO_SPLIT, type Split } from '../../plugin/partitioner.js';
import type { ReferenceLines } from '../../plugin/reference-lines.js';
import type { Coder } from '../../plugin/syntax.js';
import { inject, injectable } from '../../plugin/tokens.js';
import type { PredictionBlock } from '../block.js';
import { codeUnary, codeUniform } from '../entropy/binarisation.js';
import { Contexts } from '../entropy/contexts.js';
import type { ModeTable } from '../mode-table.js';
import { type CodedMode, ModeSet } from '../modes.js';
import type { Node } from '../node.js';
import { Partitions, WHOLE } from '../partitions.js';
import { Prediction } from '../prediction.js';
import { type CodecSetup, SETUP, TOOLS, type Tools } from '../setup.js';
import { Blindness } from './blindness.js';
import { LikelyModes } from './likely-modes.js';
import { OwnFlags } from './own-flags.js';

const LINE_INDEX_INIT = [152, 154, 154, 154];
const NEAREST_ONLY = [0];
const MAX_LIKELY = 32;

/** The syntax, turned to one region. It lasts until the next is opened. */
export type LumaRegion = Omit<LumaModeSyntax, 'open' | 'codeIsLikelyAhead'>;

/**
 * A region's luma prediction. First come the flags of unlisted predictors. Without one, there follow any leading
 * choice of lines, the strips, and the listed mode. Last come the mode's data and any other choice of lines.
 */
@injectable()
export class LumaModeSyntax {
  node = undefined as unknown as Node;
  table: ModeTable;
  readonly likely: LikelyModes;
  readonly ownFlags: OwnFlags;
  /** The ways to cut the region into strips, `NO_SPLIT` first. */
  strips: readonly Split[] = WHOLE;
  readonly hasLineChoices: boolean;
  /** Whether the choice of lines comes before the mode. */
  readonly linesLead: boolean;
  /** Whether all listed modes that are not likely take the same bits. */
  areUnlikelyAlike = false;

  private readonly coding: Required<ModeCoding>;
  private readonly lines: ReferenceLines;
  private readonly allLineChoices: readonly number[];
  private readonly lineContext: number;
  /** The likely modes that offer a leading choice of lines. */
  private readonly narrowed: LikelyModes;
  /** The last answer of `lineChoices` for this region. */
  private lastAsked: CodedMode | undefined = undefined;
  private lastOffered: readonly number[] = NEAREST_ONLY;
  /** What `code` last coded besides the mode. */
  private codedLineChoice = 0;
  private codedData: unknown = undefined;

  constructor(
    @inject(SETUP) { codec }: CodecSetup,
    @inject(TOOLS) { referenceLines, modeCoding }: Tools,
    @inject(ModeSet) private readonly modes: ModeSet,
    @inject(Partitions) private readonly partitions: Partitions,
    @inject(Prediction) private readonly prediction: Prediction,
    @inject(Blindness) private readonly blindness: Blindness,
    @inject(Contexts) contexts: Contexts,
  ) {
    const { likelyCount } = modeCoding;
    if (!Number.isInteger(likelyCount) || likelyCount < 1 || likelyCount > MAX_LIKELY) {
      throw new InputError(`plugin "${codec.modeCoding.use}": likelyCount must be from 1 to ${MAX_LIKELY}`);
    }
    this.table = modes.table(4, 4, 'luma');
    this.coding = modeCoding;
    this.likely = new LikelyModes(likelyCount, this.table.dc);
    this.narrowed = new LikelyModes(likelyCount, this.table.dc);
    this.lines = referenceLines;
    this.linesLead = referenceLines.codeFirst !== undefined;
    this.allLineChoices = [...(referenceLines.choices ?? ['nearest']).keys()];
    this.hasLineChoices = this.allLineChoices.length > 1;
    this.ownFlags = new OwnFlags(modes, blindness, contexts);
    this.lineContext = contexts.declare(LINE_INDEX_INIT);
  }

  /** The region's first block. */
  get block(): PredictionBlock {
    return this.prediction.blockAt(this.node, 0);
  }

  open(node: Node): LumaRegion {
    const { coding, likely, blindness } = this;
    const table = this.modes.table(node.width, node.height, 'luma');
    const left = coding.leftOf(node) as Node | undefined;
    const above = coding.aboveOf(node) as Node | undefined;
    this.node = node;
    this.table = table;
    this.lastAsked = undefined;
    const { block } = this;
    likely.count = 0;
    coding.listLikely(likely, table.standInOf(left?.likelyAs), table.standInOf(above?.likelyAs), table, block);
    for (let i = 0; !likely.isFull && i < table.defaults.length; i++) likely.add(table.defaults[i]);
    const unlikely = table.listedCount - likely.count;
    this.areUnlikelyAlike = !this.hasLineChoices && (unlikely & (unlikely - 1)) === 0;
    this.ownFlags.open(table, block, left?.mode, above?.mode);
    this.strips = blindness.isBlind ? WHOLE : this.partitions.stripsOf(node);
    if (this.strips.length > 1 || this.linesLead || coding.readsSamples) blindness.neededSight = true;
    return this;
  }

  /** Whether a region's mode is likely, before that region can be opened. Only the encoder can open it then. */
  codeIsLikelyAhead(coder: Coder, node: Node): boolean {
    const table = this.modes.table(node.width, node.height, 'luma');
    return this.codeIsLikely(coder, node.mode !== undefined && this.open(node).likely.placeOf(node.mode) >= 0, table);
  }

  offers(mode: CodedMode): boolean {
    if (mode.listed) return this.table.ranks[mode.id] >= 0;
    for (let i = 0; i < this.ownFlags.count; i++) if (this.ownFlags.groups[i].modes.includes(mode)) return true;
    return false;
  }

  lineChoices(mode: CodedMode): readonly number[] {
    if (!this.hasLineChoices) return NEAREST_ONLY;
    if (mode !== this.lastAsked) this.lastOffered = this.findLineChoices(mode);
    this.lastAsked = mode;
    return this.lastOffered;
  }

  /** Codes one of several choices of lines, where that follows the mode. */
  codeLines(coder: Coder, offered: readonly number[], choice: number): number {
    if (this.lines.code) return this.lines.code(coder, this.block, offered, choice);
    return offered[codeUnary(coder, offered.indexOf(choice), offered.length, this.lineContext, LINE_INDEX_INIT.length)];
  }

  /** Codes a whole choice, for a coder that only counts. The region's decision is left as it was. */
  price(counter: Coder, mode: CodedMode, lineChoice: number, strips: Split, data: unknown): void {
    const { node } = this;
    if (this.strips.length === 1) {
      this.code(counter, mode, lineChoice, strips, data);
      return;
    }
    const decided = node.strips;
    this.code(counter, mode, lineChoice, strips, data);
    node.strips = decided;
  }

  /** Codes a whole choice, and gives it to the region. When reading, `mode` is undefined. */
  settle(coder: Coder, mode: CodedMode | undefined, lineChoice: number, strips: Split, data: unknown): void {
    const { node } = this;
    const coded = this.code(coder, mode, lineChoice, strips, data);
    node.mode = coded;
    node.lineChoice = this.codedLineChoice;
    node.data = this.codedData;
    node.likelyAs = this.likelyAs(coded);
  }

  /** The rest of a blind mode, after `codeIsLikelyAhead`. */
  settleAfter(coder: Coder, isLikely: boolean): void {
    const { node } = this;
    node.mode = node.likelyAs = this.codeListed(coder, node.mode, this.likely.placeOf(node.mode), isLikely);
  }

  /** The listed mode that stands in for a mode. */
  likelyAs(mode: CodedMode): CodedMode {
    if (mode.listed && (!mode.derivesDirection || this.blindness.isBlind)) return mode;
    const direction = this.prediction.directionOf(mode, this.block);
    if (mode.listed && (direction ?? mode.direction) === mode.direction) return mode;
    this.blindness.neededSight = true;
    return this.table.standInFor(direction);
  }

  private findLineChoices(mode: CodedMode): readonly number[] {
    const { lines, blindness } = this;
    if (blindness.isBlind) return NEAREST_ONLY;
    const isLikely = this.likely.placeOf(mode) >= 0;
    if (mode.hasData || (this.linesLead && !isLikely)) return NEAREST_ONLY;
    const offered = lines.offers?.(this.block, mode.info, isLikely) ?? this.allLineChoices;
    if (offered.length > 1 || offered[0] !== 0) blindness.neededSight = true;
    return offered;
  }

  /** The strips go into the region at once, since the mode's syntax may depend on them. */
  private code(coder: Coder, mode: CodedMode | undefined, lineChoice: number, strips: Split, data: unknown): CodedMode {
    this.codedLineChoice = 0;
    if (this.strips.length > 1) this.node.strips = NO_SPLIT;
    const flagged = this.ownFlags.count > 0 ? this.ownFlags.code(coder, this.block, mode, data) : undefined;
    const coded = flagged ?? this.codeUnflagged(coder, mode, lineChoice, strips);
    this.codedData = flagged && this.ownFlags.data;
    if (this.hasLineChoices && !this.linesLead) this.codedLineChoice = this.codeLineChoice(coder, coded, lineChoice);
    return coded;
  }

  private codeUnflagged(coder: Coder, mode: CodedMode | undefined, lineChoice: number, strips: Split): CodedMode {
    const { node } = this;
    if (this.linesLead && !this.blindness.isBlind) {
      this.codedLineChoice = this.lines.codeFirst?.(coder, this.block, lineChoice) as number;
      if (this.codedLineChoice !== 0) return this.codeNarrowed(coder, mode, this.codedLineChoice);
    }
    if (this.strips.length > 1) node.strips = this.partitions.strips.code(coder, node, this.strips, strips);
    const place = this.likely.placeOf(mode);
    return this.codeListed(coder, mode, place, this.codeIsLikely(coder, place >= 0, this.table));
  }

  private codeIsLikely(coder: Coder, isLikely: boolean, table: ModeTable): boolean {
    return table.listedCount <= this.likely.capacity || this.coding.codeIsLikely(coder, isLikely);
  }

  private codeListed(coder: Coder, mode: CodedMode | undefined, place: number, isLikely: boolean): CodedMode {
    const { likely, table } = this;
    if (isLikely) return likely.modes[this.coding.codePlace(coder, place, likely, this.node)];
    const remainder = codeUniform(coder, mode ? likely.remainderOf(mode, table) : 0, table.listedCount - likely.count);
    return mode ?? likely.withRemainder(remainder, table);
  }

  private codeNarrowed(coder: Coder, mode: CodedMode | undefined, lineChoice: number): CodedMode {
    const { likely, narrowed } = this;
    narrowed.count = 0;
    for (let i = 0; i < likely.count; i++) {
      if (this.lineChoices(likely.modes[i]).includes(lineChoice)) narrowed.modes[narrowed.count++] = likely.modes[i];
    }
    // Only a damaged stream has a choice that no mode offers.
    if (narrowed.count === 0) return likely.modes[0];
    return narrowed.modes[this.coding.codePlace(coder, narrowed.placeOf(mode), narrowed, this.node)];
  }

  private codeLineChoice(coder: Coder, mode: CodedMode, choice: number): number {
    const offered = this.lineChoices(mode);
    return offered.length === 1 || this.node.strips !== NO_SPLIT ? offered[0] : this.codeLines(coder, offered, choice);
  }
}

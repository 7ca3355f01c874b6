import type { ReferenceLines } from '../../plugin/reference-lines.js';
import type { Coder } from '../../plugin/syntax.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { codeUnary, codeUniform } from '../entropy/binarisation.js';
import { Contexts } from '../entropy/contexts.js';
import { Cell, Frame } from '../frame.js';
import { type CodedMode, ModeSet, type ModeTable } from '../modes.js';
import { Node } from '../node.js';
import { Prediction } from '../prediction.js';
import { TOOLS, type Tools } from '../setup.js';
import { OwnFlags } from './own-flags.js';

const LIKELY_INDEX_INIT = [154, 154, 154, 154, 154];
const LINE_INDEX_INIT = [152, 154, 154, 154];

/**
 * A region's luma mode and its choice of reference lines: the flags of unlisted predictors, then a flag that says
 * whether an index into the likely list or a remainder follows (H.265 7.3.8.5, 8.4.2), then the choice.
 */
@injectable()
export class LumaModeSyntax {
  /** These describe the region last prepared. */
  table: ModeTable;
  readonly likely: CodedMode[];
  likelyCount = 0;
  readonly ownFlags: OwnFlags;
  readonly hasLineChoices: boolean;

  private region: Node;
  private readonly lines: ReferenceLines;
  private readonly allLineChoices: readonly number[];
  private readonly likelyContext: number;
  private readonly indexContext: number;
  private readonly lineContext: number;
  /** HEVC's list of three keeps to the current row of coding tree units and has no contexts for its index. */
  private readonly isLongList: boolean;

  constructor(
    @inject(TOOLS) { referenceLines }: Tools,
    @inject(Frame) private readonly frame: Frame,
    @inject(ModeSet) private readonly modes: ModeSet,
    @inject(Prediction) private readonly prediction: Prediction,
    @inject(Contexts) contexts: Contexts,
  ) {
    this.table = modes.table(4, 4, 'luma');
    this.likely = new Array(modes.likelyCount).fill(this.table.fallback);
    this.region = new Node(frame, undefined, 0, 0, 4, 4);
    this.lines = referenceLines;
    this.allLineChoices = [...(referenceLines.choices ?? ['nearest']).keys()];
    this.hasLineChoices = this.allLineChoices.length > 1;
    this.isLongList = modes.likelyCount > 3;
    this.ownFlags = new OwnFlags(modes, contexts);
    this.likelyContext = contexts.declare([184]);
    this.indexContext = contexts.declare(this.isLongList ? LIKELY_INDEX_INIT : []);
    this.lineContext = contexts.declare(LINE_INDEX_INIT);
  }

  prepare(region: Node): void {
    const { frame, isLongList } = this;
    const { x, y } = region;
    const { all } = this.modes;
    const table = this.modes.table(region.width, region.height, 'luma');
    this.region = region;
    this.table = table;
    const leftCell = frame.isInSlice(x - 1, y) ? frame.cellAt(x - 1, isLongList ? y + region.height - 1 : y) : -1;
    const hasAbove = isLongList ? frame.isInSlice(x, y - 1) : (y & (frame.ctuSize - 1)) !== 0;
    const aboveCell = hasAbove ? frame.cellAt(isLongList ? x + region.width - 1 : x, y - 1) : -1;
    const left = leftCell < 0 ? table.fallback : table.standIns[frame.cells[leftCell + Cell.likelyAs]];
    const above = aboveCell < 0 ? table.fallback : table.standIns[frame.cells[aboveCell + Cell.likelyAs]];
    this.likelyCount = 0;
    if (isLongList) this.listSix(left, above);
    else this.listThree(left, above);
    for (let i = 0; this.likelyCount < this.likely.length && i < table.defaults.length; i++)
      this.add(table.defaults[i]);

    this.ownFlags.count = 0;
    if (table.flagged.length === 0) return;
    const leftOwner = leftCell < 0 ? -1 : all[frame.cells[leftCell + Cell.mode]].owner;
    const aboveOwner = aboveCell < 0 ? -1 : all[frame.cells[aboveCell + Cell.mode]].owner;
    this.ownFlags.prepare(table, this.prediction.blockAt(region, 0), leftOwner, aboveOwner);
  }

  /** The mode's place in the likely list, or −1. */
  placeOf(mode: CodedMode | undefined): number {
    for (let i = 0; i < this.likelyCount; i++) if (this.likely[i] === mode) return i;
    return -1;
  }

  offers(mode: CodedMode): boolean {
    if (mode.listed) return this.table.ranks[mode.id] >= 0;
    for (let i = 0; i < this.ownFlags.count; i++) if (this.ownFlags.groups[i].modes.includes(mode)) return true;
    return false;
  }

  codeMode(coder: Coder, mode: CodedMode | undefined): CodedMode {
    if (this.ownFlags.count > 0) {
      const flagged = this.ownFlags.code(coder, this.prediction.blockAt(this.region, 0), mode);
      if (flagged) return flagged;
    }
    return this.codeListed(coder, mode, this.codeIsLikely(coder, mode));
  }

  codeIsLikely(coder: Coder, mode: CodedMode | undefined): boolean {
    if (this.likelyCount === this.table.listed.length) return true;
    return coder.bin(this.likelyContext, this.placeOf(mode) >= 0 ? 1 : 0) === 1;
  }

  codeListed(coder: Coder, mode: CodedMode | undefined, isLikely: boolean): CodedMode {
    const { likely, likelyCount } = this;
    if (isLikely) {
      const contextCount = this.isLongList ? LIKELY_INDEX_INIT.length : 0;
      return likely[codeUnary(coder, this.placeOf(mode), likelyCount, this.indexContext, contextCount)];
    }
    const { listed, ranks } = this.table;
    const rank = mode ? ranks[mode.id] : 0;
    const remainder = codeUniform(coder, rank - this.likelyBelow(rank), listed.length - likelyCount);
    if (mode) return mode;
    let found = remainder;
    while (found - this.likelyBelow(found + 1) < remainder) found++;
    return listed[found];
  }

  lineChoices(mode: CodedMode): readonly number[] {
    if (!this.hasLineChoices || !this.lines.offers) return this.allLineChoices;
    return this.lines.offers(this.prediction.blockAt(this.region, 0), mode.info, this.placeOf(mode) >= 0);
  }

  codeLineChoice(coder: Coder, offered: readonly number[], choice: number): number {
    if (offered.length === 1) return offered[0];
    if (this.lines.code) return this.lines.code(coder, this.prediction.blockAt(this.region, 0), offered, choice);
    return offered[codeUnary(coder, offered.indexOf(choice), offered.length, this.lineContext, LINE_INDEX_INIT.length)];
  }

  /** Codes the prepared region's mode and line choice, and settles them. */
  code(coder: Coder, mode: CodedMode | undefined, lineChoice: number): void {
    const coded = this.codeMode(coder, mode);
    this.settle(coded, this.codeLineChoice(coder, this.lineChoices(coded), lineChoice));
  }

  /** The listed mode that stands in for a mode of the prepared region. */
  likelyAs(mode: CodedMode): CodedMode {
    if (mode.listed && !mode.derivesDirection) return mode;
    const direction = this.prediction.directionOf(mode, this.prediction.blockAt(this.region, 0));
    return mode.listed && (direction ?? mode.direction) === mode.direction ? mode : this.table.standInFor(direction);
  }

  /** Gives the prepared region its mode, for its blocks and its neighbours to see. */
  settle(mode: CodedMode, lineChoice: number): void {
    const { region, frame } = this;
    region.mode = mode;
    region.likelyAs = this.likelyAs(mode);
    region.lineChoice = lineChoice;
    frame.stamp(region, Cell.mode, mode.id);
    frame.stamp(region, Cell.likelyAs, region.likelyAs.id);
  }

  private likelyBelow(rank: number): number {
    let count = 0;
    for (let i = 0; i < this.likelyCount; i++) if (this.table.ranks[this.likely[i].id] < rank) count++;
    return count;
  }

  private add(mode: CodedMode): void {
    if (this.likelyCount < this.likely.length && this.placeOf(mode) < 0) this.likely[this.likelyCount++] = mode;
  }

  private addBeside(mode: CodedMode, steps: number): void {
    if (mode.direction === undefined) return;
    this.add(this.table.turn(mode, -steps));
    this.add(this.table.turn(mode, steps));
  }

  private listThree(left: CodedMode, above: CodedMode): void {
    if (left === above && left.direction === undefined) return;
    this.add(left);
    if (left === above) this.addBeside(left, 1);
    else this.add(above);
  }

  private listSix(left: CodedMode, above: CodedMode): void {
    this.add(this.table.defaults[0]);
    this.add(left);
    this.add(above);
    this.add(this.table.fallback);
    this.addBeside(left, 1);
    this.addBeside(above, 1);
    this.addBeside(left, 2);
    this.addBeside(above, 2);
  }
}

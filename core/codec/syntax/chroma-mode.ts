import type { Coder } from '../../plugin/syntax.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { Contexts } from '../entropy/contexts.js';
import { Cell, Frame } from '../frame.js';
import { type CodedMode, ModeSet, type ModeTable } from '../modes.js';
import { Node } from '../node.js';
import { Prediction } from '../prediction.js';
import { OwnFlags } from './own-flags.js';

/** Choices 0 to 3 are HEVC's fixed candidates. */
export const CHOICE_AS_LUMA = 4;
/** Plus the id of an unlisted mode. */
export const CHOICE_OWN_FLAG = 5;

/** A region's chroma mode, H.265 8.4.3. It is coded as a choice, which may be read before the luma mode is known. */
@injectable()
export class ChromaModeSyntax {
  readonly ownFlags: OwnFlags;
  private readonly context: number;
  private region: Node;

  constructor(
    @inject(Frame) private readonly frame: Frame,
    @inject(ModeSet) private readonly modes: ModeSet,
    @inject(Prediction) private readonly prediction: Prediction,
    @inject(Contexts) contexts: Contexts,
  ) {
    this.ownFlags = new OwnFlags(modes, contexts);
    this.context = contexts.declare([63]);
    this.region = new Node(frame, undefined, 0, 0, 4, 4);
  }

  prepare(region: Node): void {
    this.region = region;
    this.ownFlags.prepare(this.tableFor(region), this.prediction.blockAt(region, 1), -1, -1);
  }

  code(coder: Coder, choice: number): number {
    if (this.ownFlags.count > 0) {
      const mode = choice >= CHOICE_OWN_FLAG ? this.modes.all[choice - CHOICE_OWN_FLAG] : undefined;
      const flagged = this.ownFlags.code(coder, this.prediction.blockAt(this.region, 1), mode);
      if (flagged) return CHOICE_OWN_FLAG + flagged.id;
    }
    return coder.bin(this.context, choice === CHOICE_AS_LUMA ? 0 : 1) ? coder.bypass(choice, 2) : CHOICE_AS_LUMA;
  }

  /** The luma mode is that of the region's first sample, or of its centre where chroma has a tree of its own. */
  modeOf(region: Node, choice: number): CodedMode {
    if (choice >= CHOICE_OWN_FLAG) return this.modes.all[choice - CHOICE_OWN_FLAG];
    const { frame } = this;
    const { x, y, width, height } = region;
    const table = this.tableFor(region);
    const cell = region.hasLuma ? frame.cellAt(x, y) : frame.cellAt(x + (width >> 1), y + (height >> 1));
    const luma = table.standIns[frame.cells[cell + Cell.likelyAs]];
    if (choice === CHOICE_AS_LUMA) return luma;
    return table.chromaCandidates[table.chromaCandidates[choice] === luma ? 4 : choice];
  }

  private tableFor(region: Node): ModeTable {
    return this.modes.table(region.width, region.height, 'chroma');
  }
}

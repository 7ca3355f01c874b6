import type { Block } from '../../plugin/block.js';
import type { Coder } from '../../plugin/syntax.js';
import { codeUnary, codeUniform } from '../entropy/binarisation.js';
import type { Contexts } from '../entropy/contexts.js';
import type { FlaggedModes, ModeTable } from '../mode-table.js';
import type { CodedMode, ModeSet } from '../modes.js';
import type { Blindness } from './blindness.js';

/** The flag's contexts, by how many of the two neighbours use the predictor; then the index's. */
const FLAG_INIT = [152, 153, 154];
const INDEX_INIT = [154, 154, 154, 154, 154];

/** The syntax of predictors that are not listed: a flag each, by rank and in the codec's order, then its mode and data. */
export class OwnFlags {
  /** The first `count` apply to the current region. */
  readonly groups: FlaggedModes[] = [];
  count = 0;
  /** The data of the mode that `code` last returned. */
  data: unknown = undefined;
  private readonly firstContexts: readonly number[];
  private leftOwner = -1;
  private aboveOwner = -1;

  constructor(
    private readonly modes: ModeSet,
    private readonly blindness: Blindness,
    contexts: Contexts,
  ) {
    this.firstContexts = modes.byOwner.map(([mode]) =>
      mode?.listed ? -1 : contexts.declare([...FLAG_INIT, ...INDEX_INIT], mode?.plugin),
    );
  }

  /** Turns to the region whose first block this is. The modes are those of its neighbours. */
  open(table: ModeTable, block: Block, left: CodedMode | undefined, above: CodedMode | undefined): void {
    this.count = 0;
    if (table.flagged.length === 0 || this.blindness.isBlind) return;
    this.leftOwner = left?.owner ?? -1;
    this.aboveOwner = above?.owner ?? -1;
    for (const group of table.flagged) {
      if (group.predictor.applies?.(block) ?? true) this.groups[this.count++] = group;
    }
    if (this.count > 0) this.blindness.neededSight = true;
  }

  /** Returns undefined when no flag is set: the mode is a listed one. */
  code(coder: Coder, block: Block, mode: CodedMode | undefined, data: unknown): CodedMode | undefined {
    for (let i = 0; i < this.count; i++) {
      const group = this.groups[i];
      const { owner, predictor } = group;
      const held = mode?.owner === owner ? mode : undefined;
      if (predictor.codeProposal) {
        const coded = predictor.codeProposal(coder, block, held && { mode: held.index, data });
        if (coded === undefined) continue;
        this.data = coded.data;
        return this.modes.byOwner[owner][coded.mode];
      }
      if (!this.codeFlag(coder, block, group, held !== undefined)) continue;
      const coded = this.codeMode(coder, block, group, held);
      this.data = coded.hasData ? predictor.codeData?.(coder, block, coded.index, data) : undefined;
      return coded;
    }
    return undefined;
  }

  private codeFlag(coder: Coder, block: Block, { owner, predictor }: FlaggedModes, isUsed: boolean): boolean {
    if (predictor.codeFlag) return predictor.codeFlag(coder, block, isUsed);
    const neighbours = (this.leftOwner === owner ? 1 : 0) + (this.aboveOwner === owner ? 1 : 0);
    return coder.bin(this.firstContexts[owner] + neighbours, isUsed ? 1 : 0) === 1;
  }

  private codeMode(coder: Coder, block: Block, group: FlaggedModes, mode: CodedMode | undefined): CodedMode {
    const { owner, predictor, modes, indices } = group;
    if (modes.length === 1) return modes[0];
    if (predictor.code)
      return this.modes.byOwner[owner][predictor.code(coder, block, indices, mode?.index ?? indices[0])];
    const place = mode ? modes.indexOf(mode) : 0;
    if (modes.length > INDEX_INIT.length + 1) return modes[codeUniform(coder, place, modes.length)];
    return modes[
      codeUnary(coder, place, modes.length, this.firstContexts[owner] + FLAG_INIT.length, INDEX_INIT.length)
    ];
  }
}

import type { Block } from '../../plugin/block.js';
import type { Coder } from '../../plugin/syntax.js';
import { codeUnary, codeUniform } from '../entropy/binarisation.js';
import type { Contexts } from '../entropy/contexts.js';
import type { CodedMode, FlaggedModes, ModeSet, ModeTable } from '../modes.js';

/** The flag's contexts, by how many of the two neighbours use the predictor; then the index's. */
const FLAG_INIT = [152, 153, 154];
const INDEX_INIT = [154, 154, 154, 154, 154];

/** The syntax of predictors that are not listed: a flag each, in the codec's order, then which of its modes. */
export class OwnFlags {
  /** The first `count` apply to the current region. */
  readonly groups: FlaggedModes[] = [];
  count = 0;
  private readonly firstContexts: readonly number[];
  private leftOwner = -1;
  private aboveOwner = -1;

  constructor(
    private readonly modes: ModeSet,
    contexts: Contexts,
  ) {
    this.firstContexts = modes.byOwner.map(([mode]) =>
      mode?.listed ? -1 : contexts.declare([...FLAG_INIT, ...INDEX_INIT]),
    );
  }

  /** The owners are those of the neighbours' modes, or −1. */
  prepare(table: ModeTable, block: Block, leftOwner: number, aboveOwner: number): void {
    this.count = 0;
    this.leftOwner = leftOwner;
    this.aboveOwner = aboveOwner;
    for (const group of table.flagged) {
      if (group.predictor.applies?.(block) ?? true) this.groups[this.count++] = group;
    }
  }

  /** Returns undefined when no flag is set: the mode is a listed one. */
  code(coder: Coder, block: Block, mode: CodedMode | undefined): CodedMode | undefined {
    for (let i = 0; i < this.count; i++) {
      const { owner, predictor, modes, indices } = this.groups[i];
      const first = this.firstContexts[owner];
      const context = first + (this.leftOwner === owner ? 1 : 0) + (this.aboveOwner === owner ? 1 : 0);
      if (!coder.bin(context, mode?.owner === owner ? 1 : 0)) continue;
      if (modes.length === 1) return modes[0];
      if (predictor.code)
        return this.modes.byOwner[owner][predictor.code(coder, block, indices, mode?.index ?? indices[0])];
      const place = mode ? modes.indexOf(mode) : 0;
      if (modes.length > INDEX_INIT.length + 1) return modes[codeUniform(coder, place, modes.length)];
      return modes[codeUnary(coder, place, modes.length, first + FLAG_INIT.length, INDEX_INIT.length)];
    }
    return undefined;
  }
}

import type { PredictionBlock } from '../../codec/block.js';
import type { FlaggedModes } from '../../codec/mode-table.js';
import { type CodedMode, ModeSet } from '../../codec/modes.js';
import { type CodecSetup, SETUP } from '../../codec/setup.js';
import type { SourceSearch } from '../../plugin/predictor.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { Lambdas } from '../lambda.js';
import { Workspace } from '../workspace.js';

const MAX_PROPOSALS = 8;
/** How many of one predictor's proposals are quantised, unless it says otherwise. */
const KEPT = 2;

export interface Proposed {
  readonly mode: CodedMode;
  readonly data: unknown;
  readonly cost: number;
}

/** Lets predictors search the original. */
@injectable()
export class Proposals {
  private readonly searches: readonly (SourceSearch & { picture: number })[];

  constructor(
    @inject(SETUP) { codec }: CodecSetup,
    @inject(ModeSet) private readonly modes: ModeSet,
    @inject(Workspace) private readonly workspace: Workspace,
    @inject(Lambdas) lambdas: Lambdas,
  ) {
    const { source } = workspace;
    this.searches = source.map((_, plane) => ({
      source,
      picture: 0,
      effort: codec.effort,
      sadPerBit: Math.sqrt(lambdas.ofPlane[plane]),
    }));
  }

  /** A predictor's best few proposals for a block, by their rough cost. */
  best(group: FlaggedModes, block: PredictionBlock, costOf: (mode: CodedMode, data: unknown) => number): Proposed[] {
    const search = this.searches[block.plane];
    search.picture = this.workspace.loads;
    const proposals = group.predictor.propose?.(block, search) ?? [];
    const costed = proposals.slice(0, MAX_PROPOSALS).map(({ mode: index, data }) => {
      const mode = this.modes.byOwner[group.owner][index];
      if (!group.modes.includes(mode))
        throw new Error(`plugin "${group.modes[0].plugin}" proposes a mode that it does not offer`);
      return { mode, data, cost: costOf(mode, data) };
    });
    return costed.sort((a, b) => a.cost - b.cost).slice(0, group.predictor.keptProposals ?? KEPT);
  }
}

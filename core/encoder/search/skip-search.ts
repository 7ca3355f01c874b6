import type { CodedBlock } from '../../codec/coded-block.js';
import { type CodedMode, ModeSet } from '../../codec/modes.js';
import type { Node } from '../../codec/node.js';
import type { LumaRegion } from '../../codec/syntax/luma-mode.js';
import { TransformSyntax } from '../../codec/syntax/transforms.js';
import type { SearchLimits } from '../../plugin/limits.js';
import { NO_SPLIT } from '../../plugin/partitioner.js';
import { inject, injectable } from '../../plugin/tokens.js';
import type { TransformChoice } from '../../plugin/transform.js';
import { Counters } from '../bit-counter.js';
import { BlockCoder } from '../block-coder.js';
import type { Ranking } from '../trial.js';
import { Shortlist } from './shortlist.js';

/** A block suits skipping if its best mode gains by it. Beside a block that skips, it need only come within this factor. */
const SUITS_WITHIN = 1.05;
/** Where a mode without a residual leads, the best with one must be within this factor of it. */
const RIVALS_WITHIN = 2;
/** Planar, DC, vertical and horizontal. */
const PLAIN_MODES = 4;

/** Whether the block left of a region or the one above it skips its transform, or has a mode without a residual. */
export function adjoinsSkip(node: Node): boolean {
  return [node.regionAt(node.x - 1, node.y, 'luma'), node.regionAt(node.x, node.y - 1, 'luma')].some(
    (other) => other?.luma?.signalled?.skips || other?.mode?.transform?.skips || other?.mode?.withoutResidual,
  );
}

/**
 * Picks modes for a skipped transform. In text, the best of these is a cheap mode that gets the background right. That
 * is seldom the one with the least SATD, or the best with a transform.
 */
@injectable()
export class SkipSearch {
  /** By mode id: a bit for each choice of lines that has been tried for the present block. */
  private readonly tried: Int32Array;
  private candidates = new Shortlist();

  constructor(
    @inject(ModeSet) private readonly modes: ModeSet,
    @inject(TransformSyntax) private readonly transforms: TransformSyntax,
    @inject(BlockCoder) private readonly coder: BlockCoder,
    @inject(Counters) private readonly counters: Counters,
  ) {
    this.tried = new Int32Array(modes.all.length);
  }

  isOn(block: CodedBlock): boolean {
    return this.transforms.modePickers[block.shape] !== undefined;
  }

  /** Where the ranked candidates' block suits skipping, ranks them with the skip too, and the cheap modes with them. */
  widen(region: LumaRegion, candidates: Shortlist, ranking: Ranking, { skipFrom }: SearchLimits): void {
    const { trials } = ranking;
    let place = 0;
    while (place < ranking.count - 1 && trials[place].block.mode.withoutResidual) place++;
    const { block, total, lineChoice, data } = trials[place];
    const { mode: leader } = block;
    const isBusy = block.count >= (leader.transform || leader.hasData ? 1 : skipFrom);
    const skip = isBusy && total <= trials[0].total * RIVALS_WITHIN ? this.skipFor(block) : undefined;
    if (!skip) return;
    this.tried.fill(0);
    this.candidates = candidates;
    trials[place].hasTriedSkip = true;
    const skipping = leader.transform?.skips ? 0 : this.rank(region, ranking, skip, leader, lineChoice, data);
    if (skipping > total * SUITS_WITHIN || (skipping > total && !adjoinsSkip(region.node))) return;
    for (let i = 0; i < candidates.count; i++) {
      const mode = this.modes.all[candidates.ids[i]];
      const own = mode.hasData ? candidates.data[i] : undefined;
      if (!mode.transform && !mode.withoutResidual && (own === undefined || mode !== leader || own !== data))
        this.rank(region, ranking, skip, mode, candidates.lineChoices[i], own);
    }
    const { likely, table, ownFlags } = region;
    for (const mode of [...likely.modes.slice(0, likely.count), ...table.defaults.slice(0, PLAIN_MODES)]) {
      for (const choice of region.lineChoices(mode)) this.rank(region, ranking, skip, mode, choice, undefined);
    }
    for (let i = 0; i < ownFlags.count; i++) {
      for (const mode of ownFlags.groups[i].modes) {
        if (mode.transform?.skips && !mode.hasData && !candidates.has(mode.id))
          this.rank(region, ranking, undefined, mode, region.lineChoices(mode)[0], undefined);
      }
    }
  }

  private skipFor(block: CodedBlock): TransformChoice | undefined {
    return this.transforms.modePickers[block.shape]?.offers(block)[0];
  }

  /** Returns the trial's total if it has levels, and is made for the first time. */
  private rank(
    region: LumaRegion,
    ranking: Ranking,
    skip: TransformChoice | undefined,
    mode: CodedMode,
    lineChoice: number,
    data: unknown,
  ): number {
    const { coder, tried } = this;
    const { looking } = this.counters;
    if (!mode.hasData && (tried[mode.id] >> lineChoice) & 1) return Infinity;
    tried[mode.id] |= 1 << lineChoice;
    const trial = ranking.spare;
    region.price(looking, mode, lineChoice, NO_SPLIT, data);
    trial.modeBits = looking.take();
    coder.predict(trial, region.block, mode, region.likelyAs(mode), lineChoice, data);
    if (skip) {
      if (mode.transform || this.skipFor(trial.block) !== skip) return Infinity;
      this.transforms.signal(trial.block, skip, false);
    }
    const total = trial.modeBits + coder.quantise(trial);
    const hasLevels = trial.block.count > 0;
    // Without levels there is no transform to signal, and a candidate has been ranked like that already.
    if (!hasLevels && this.candidates.has(mode.id)) return Infinity;
    if (!hasLevels) this.transforms.imply(trial.block);
    trial.total = total;
    ranking.rankSpare();
    return hasLevels ? total : Infinity;
  }
}

import { TransformSyntax } from '../../codec/syntax/transforms.js';
import type { SearchLimits } from '../../plugin/limits.js';
import { inject, injectable } from '../../plugin/tokens.js';
import type { JointMap, TransformChoice } from '../../plugin/transform.js';
import { Counters } from '../bit-counter.js';
import { BlockCoder } from '../block-coder.js';
import { type Pair, PairCoder } from '../pair-coder.js';
import { Ranking, type Trial } from '../trial.js';

/** Tries the signalled transforms and maps on predictions that have been estimated with their implied ones. */
@injectable()
export class TransformSearch {
  private readonly ranking: Ranking;
  /** The choices that did badly on the best candidate. */
  private readonly unpromising: TransformChoice[] = [];
  private readonly pairs: readonly Pair[];

  constructor(
    @inject(TransformSyntax) private readonly syntax: TransformSyntax,
    @inject(BlockCoder) private readonly coder: BlockCoder,
    @inject(PairCoder) private readonly pairCoder: PairCoder,
    @inject(Counters) private readonly counters: Counters,
  ) {
    this.ranking = new Ranking(() => coder.createTrial());
    this.pairs = [pairCoder.createPair(), pairCoder.createPair()];
  }

  /** Whether the codec signals any transform besides a skip. */
  get hasChoices(): boolean {
    return this.syntax.hasTransformsToSearch;
  }

  /** The best ways in which the first few of some trials can take another transform. They last until the next call. */
  varyLuma(from: Ranking, limits: SearchLimits): Ranking {
    const { ranking, unpromising } = this;
    const { transformed, transformMargin = Infinity } = limits;
    ranking.clear(limits.finalists);
    if (!this.hasChoices) return ranking;
    unpromising.length = 0;
    for (let i = 0; i < Math.min(transformed, from.count); i++) {
      const trial = from.trials[i];
      if (trial.total > from.trials[0].total * transformMargin) break;
      for (const offerer of this.syntax.offerersTo(trial.block)) {
        for (const choice of offerer.offers(trial.block)) {
          if ((choice.skips && !offerer.isLate) || unpromising.includes(choice)) continue;
          const total = this.tryChoice(trial, choice, offerer.isLate);
          if (i === 0 && total > trial.total * transformMargin) unpromising.push(choice);
        }
      }
    }
    return ranking;
  }

  /** The same with one transform alone, or none, where that is offered. */
  retryLuma(from: Ranking, choice: TransformChoice | undefined): Ranking {
    this.ranking.clear(1);
    for (let i = 0; choice && !choice.skips && i < from.count; i++) {
      const trial = from.trials[i];
      const offerer = this.syntax.offerersTo(trial.block).find(({ offers }) => offers(trial.block).includes(choice));
      if (offerer) this.tryChoice(trial, choice, offerer.isLate);
    }
    return this.ranking;
  }

  /** The pair, or a cheaper one with a joint map or another transform. That lasts until the next call. */
  refinePair(plain: Pair): Pair {
    const mayGain = (this.syntax.hasMaps || this.hasChoices) && !plain.cb.block.mode.withoutResidual;
    return mayGain ? this.bestVariant(plain) : plain;
  }

  private bestVariant(plain: Pair): Pair {
    const { syntax, pairCoder } = this;
    const { block } = plain.cb;
    let best = plain;
    const spare = (): Pair => this.pairs[best === this.pairs[0] ? 1 : 0];
    const joint = this.likeliestJoint(plain, spare());
    if (joint && pairCoder.vary(spare(), plain, joint, undefined, false) < best.cost) best = spare();
    const { joint: chosenJoint, cb, cr } = best;
    if (cb.block.count + cr.block.count === 0) return best;
    for (const { offers, isLate } of syntax.offerersTo(block)) {
      if (isLate && !this.coder.mayBeLate(block)) continue;
      for (const choice of offers(block)) {
        if (choice.skips || !(isLate || offers(plain.cr.block).includes(choice))) continue;
        if (pairCoder.vary(spare(), plain, chosenJoint, choice, isLate) < best.cost) best = spare();
      }
    }
    return best;
  }

  /** Ranks a trial with another transform, and returns its total. */
  private tryChoice(from: Trial, choice: TransformChoice, isLate: boolean): number {
    const { coder, ranking } = this;
    if (from.block.mode.withoutResidual || (isLate && !coder.mayBeLate(from.block))) return Infinity;
    const trial = ranking.spare;
    coder.vary(trial, from, choice, isLate);
    const cost = coder.quantise(trial);
    if (trial.block.count === 0) return from.modeBits + cost;
    const lateBits = coder.lateBits(this.counters.looking, trial.block.alone, isLate ? choice : undefined);
    trial.total = from.modeBits + cost + lateBits;
    ranking.rankSpare();
    return from.modeBits + cost + (lateBits < Infinity ? lateBits : 0);
  }

  private likeliestJoint(plain: Pair, spare: Pair): JointMap | undefined {
    let likeliest: JointMap | undefined;
    let most = 0;
    for (const map of this.syntax.jointMapsFor(plain.cb.block.shape, plain.cb.block.mode)) {
      const captured = this.pairCoder.captured(spare, plain, map);
      if (captured > most) likeliest = map;
      most = Math.max(most, captured);
    }
    return likeliest;
  }
}

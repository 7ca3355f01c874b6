import { type Offerer, TransformSyntax } from '../../codec/syntax/transforms.js';
import { inject, injectable } from '../../plugin/tokens.js';
import type { JointMap } from '../../plugin/transform.js';
import { Counters } from '../bit-counter.js';
import { BlockCoder } from '../block-coder.js';
import { type Pair, PairCoder } from '../pair-coder.js';
import { Ranking, type Trial } from '../trial.js';

/** Tries the signalled transforms and maps on predictions that have been estimated with their implied ones. */
@injectable()
export class TransformSearch {
  private readonly ranking: Ranking;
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

  /** The best `limit` ways in which the first `count` of some trials can take another transform. It lasts until the next call. */
  varyLuma(from: Ranking, count: number, limit: number): Ranking {
    const { ranking } = this;
    ranking.clear(limit);
    for (let i = 0; this.hasChoices && i < Math.min(count, from.count); i++) {
      const trial = from.trials[i];
      if (trial.block.mode.withoutResidual) continue;
      const modeBits =
        trial.total - trial.cost - this.coder.lateBits(this.counters.looking, trial.block.alone, undefined);
      for (const offerer of this.syntax.offerers[trial.block.shape]) this.tryOffers(offerer, trial, modeBits);
    }
    return ranking;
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
    for (const { offers, isLate } of syntax.offerers[block.shape]) {
      if (isLate && !this.coder.mayBeLate(block)) continue;
      for (const choice of offers(block)) {
        if (choice.skips || !(isLate || offers(plain.cr.block).includes(choice))) continue;
        if (pairCoder.vary(spare(), plain, chosenJoint, choice, isLate) < best.cost) best = spare();
      }
    }
    return best;
  }

  private tryOffers({ offers, isLate }: Offerer, from: Trial, modeBits: number): void {
    const { coder, ranking } = this;
    if (isLate && !coder.mayBeLate(from.block)) return;
    for (const choice of offers(from.block)) {
      if (choice.skips && !isLate) continue;
      const trial = ranking.spare;
      coder.vary(trial, from, choice, isLate);
      const cost = coder.quantise(trial);
      if (trial.block.count === 0) continue;
      trial.total =
        modeBits + cost + coder.lateBits(this.counters.looking, trial.block.alone, isLate ? choice : undefined);
      ranking.rankSpare();
    }
  }

  private likeliestJoint(plain: Pair, spare: Pair): JointMap | undefined {
    let likeliest: JointMap | undefined;
    let most = 0;
    for (const map of this.syntax.jointMaps[plain.cb.block.shape]) {
      const captured = this.pairCoder.captured(spare, plain, map);
      if (captured > most) likeliest = map;
      most = Math.max(most, captured);
    }
    return likeliest;
  }
}

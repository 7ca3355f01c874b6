import { type CodedMode, ModeSet } from '../../codec/modes.js';
import type { Node } from '../../codec/node.js';
import { type CodecSetup, SETUP, TOOLS, type Tools } from '../../codec/setup.js';
import { LevelFlags } from '../../codec/syntax/level-flags.js';
import { LumaModeSyntax, type LumaRegion } from '../../codec/syntax/luma-mode.js';
import type { EffortLimits, SearchLimits } from '../../plugin/limits.js';
import { NO_SPLIT } from '../../plugin/partitioner.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { Counters } from '../bit-counter.js';
import { BlockCoder } from '../block-coder.js';
import { Ranking, type Trial } from '../trial.js';
import { limitsFor } from './limits.js';
import { type Findings, ModeMemory, REMEMBERED } from './mode-memory.js';
import { ModePrices } from './mode-prices.js';
import { type Race, Races } from './race.js';
import { RoughSearch } from './rough-search.js';
import type { Shortlist } from './shortlist.js';
import { adjoinsSkip, SkipSearch } from './skip-search.js';
import { StripSearch } from './strip-search.js';
import { TransformSearch } from './transform-search.js';

/** Besides the true trade-off, RDOQ may lean to fewer and to more levels, by these factors on the weight of distortion. */
const LEANS = [0.8, 1.25];

/** Notes what won at a node, for the next search of its rectangle. */
function rememberOutcome(findings: Findings, node: Node): void {
  const { mode, lineChoice, strips, children } = node;
  const signalled = strips === NO_SPLIT ? node.luma?.signalled : children.find(({ luma }) => luma)?.luma?.signalled;
  findings.isRefined = true;
  findings.transform = signalled;
  findings.strips = strips;
  findings.stripsMode = mode;
  if (!signalled || strips !== NO_SPLIT || (mode === findings.modes[0] && lineChoice === findings.lineChoices[0]))
    return;
  // With its transform, another mode came out best.
  findings.modes[1] = mode as CodedMode;
  findings.lineChoices[1] = lineChoice;
}

/** Codes luma blocks, choosing the mode of those that signal one. */
@injectable()
export class LumaSearch {
  private readonly effort: EffortLimits;
  private readonly mayLean: boolean;
  /** The candidates with their implied transforms. */
  private readonly ranking: Ranking;
  private readonly finalists: Trial[] = [];
  private readonly leaning: Trial;

  constructor(
    @inject(SETUP) { codec }: CodecSetup,
    @inject(TOOLS) { base }: Tools,
    @inject(ModeSet) private readonly modes: ModeSet,
    @inject(LumaModeSyntax) private readonly syntax: LumaModeSyntax,
    @inject(LevelFlags) private readonly flags: LevelFlags,
    @inject(BlockCoder) private readonly coder: BlockCoder,
    @inject(Counters) private readonly counters: Counters,
    @inject(ModePrices) private readonly prices: ModePrices,
    @inject(RoughSearch) private readonly rough: RoughSearch,
    @inject(TransformSearch) private readonly transforms: TransformSearch,
    @inject(SkipSearch) private readonly skips: SkipSearch,
    @inject(StripSearch) private readonly strips: StripSearch,
    @inject(ModeMemory) private readonly memory: ModeMemory,
    @inject(Races) private readonly races: Races,
  ) {
    this.effort = base.limits;
    this.mayLean = codec.rdoq;
    this.ranking = new Ranking(() => coder.createTrial());
    this.leaning = coder.createTrial();
  }

  /** Codes a leaf with its region's mode. */
  inherit(node: Node): number {
    const { mode, likelyAs, lineChoice, data } = node.lumaRegion;
    const { ranking, coder } = this;
    ranking.clear(1);
    coder.predict(ranking.spare, coder.open(node, 0), mode as CodedMode, likelyAs as CodedMode, lineChoice, data);
    this.rankSpare(0);
    const others = this.transforms.varyLuma(ranking, limitsFor(this.effort, node));
    return this.keep(
      others.count > 0 && others.trials[0].total < ranking.trials[0].total ? others.trials[0] : ranking.trials[0],
    );
  }

  /** Chooses and codes the mode of a region that is one block. The budget only says how much of a search it is worth. */
  choose(node: Node, budget: number): number {
    const { rough, ranking, transforms } = this;
    const limits = limitsFor(this.effort, node);
    const findings = this.memory.of(node);
    const recalls = limits.recalls && findings.modeCount > 0;
    const region = this.syntax.open(node);
    this.coder.open(node, 0);
    const candidates = recalls ? rough.recall(region, findings) : rough.candidates(region, limits);
    this.rank(region, candidates, limits);
    const repeats = recalls && findings.isRefined;
    const most = limits.refineWithin === undefined ? Infinity : budget * limits.refineWithin;
    if (this.skips.isOn(ranking.trials[0].block)) {
      // Away from blocks that skip, the search is widened only where the skip would be tried anyway.
      const triesSkip = ranking.trials[0].total <= most && (!repeats || findings.transform?.skips);
      if (triesSkip || adjoinsSkip(node)) this.skips.widen(region, candidates, ranking, limits);
    }
    if (this.memory.isOfUse) this.remember(findings);

    const { total } = ranking.trials[0];
    const isHopeful = total <= most;
    const others =
      repeats || !isHopeful
        ? transforms.retryLuma(ranking, isHopeful ? findings.transform : undefined)
        : transforms.varyLuma(ranking, limits);
    const triesStrips =
      isHopeful &&
      region.strips.length > 1 &&
      limits.stripped > 0 &&
      (repeats ? findings.strips !== NO_SPLIT : total >= (limits.stripsFrom ?? 0));
    const count = this.pickFinalists(others, limits);
    const leaning = this.mayLean ? Math.min(limits.requantised, count) : 0;
    let cost: number;
    if (count + leaning === 1 && !triesStrips) {
      cost = this.keepWithMode(region, this.finalists[0]);
    } else {
      const race = this.races.open(node, true, false, Infinity);
      this.enterFinalists(race, region, count, leaning);
      if (triesStrips && repeats) this.strips.enterAgain(race, region, findings);
      else if (triesStrips) this.strips.enter(race, region, ranking, limits, budget);
      cost = this.races.close();
    }
    if (this.memory.isOfUse && isHopeful && !repeats) rememberOutcome(findings, node);
    return cost;
  }

  /** The modes worth trying for a region that must split, judged by its first block. */
  spanningCandidates(node: Node): { mode: CodedMode; lineChoice: number; data: unknown }[] {
    const limits = limitsFor(this.effort, node);
    const region = this.syntax.open(node);
    this.coder.open(node, 0);
    const { count, ids, lineChoices, data } = this.rough.candidates(region, limits);
    const candidates = Array.from({ length: count }, (_, i) => ({
      mode: this.modes.all[ids[i]],
      lineChoice: lineChoices[i],
      data: data[i],
    }));
    return candidates.filter(({ mode }, i) => i < limits.spanning || mode.hasData);
  }

  /** Gives a region its mode; returns the bits. */
  signal(node: Node, mode: CodedMode, lineChoice: number, data: unknown): number {
    this.syntax.open(node).settle(this.counters.adapting, mode, lineChoice, NO_SPLIT, data);
    return this.counters.adapting.take();
  }

  private rank(region: LumaRegion, candidates: Shortlist, limits: SearchLimits): void {
    const { ranking } = this;
    const { block } = region;
    const transformed = this.transforms.hasChoices ? limits.transformed : 0;
    ranking.clear(Math.max(limits.finalists, transformed, region.strips.length > 1 ? 2 * limits.stripped : 0));
    for (let i = 0; i < candidates.count; i++) {
      const mode = this.modes.all[candidates.ids[i]];
      const data = mode.hasData ? candidates.data[i] : undefined;
      const bits = this.prices.bits(region, mode, candidates.lineChoices[i], data);
      this.coder.predict(ranking.spare, block, mode, region.likelyAs(mode), candidates.lineChoices[i], data);
      this.rankSpare(bits);
    }
  }

  private remember(findings: Findings): void {
    const { trials, count } = this.ranking;
    findings.modeCount = Math.min(count, REMEMBERED);
    for (let rank = 0; rank < findings.modeCount; rank++) {
      findings.modes[rank] = trials[rank].block.mode;
      findings.lineChoices[rank] = trials[rank].lineChoice;
    }
  }

  /** The first `leaning` of them are also quantised with each lean. */
  private enterFinalists(race: Race, region: LumaRegion, count: number, leaning: number): void {
    const { finalists } = this;
    for (let place = 0; place < count; place++) {
      // Without levels, and with no skip to try, the estimate is the cost.
      const isKnown = finalists[place].block.count === 0 && this.effort.square.skipFrom > 0 && place >= leaning;
      if (isKnown && finalists[place].total >= race.bound) continue;
      race.next();
      race.finish(this.keepWithMode(region, finalists[place]));
      for (let i = 0; i < LEANS.length && place < leaning; i++) {
        race.next();
        race.finish(this.keepLeaning(region, finalists[place], LEANS[i]));
      }
    }
  }

  private rankSpare(modeBits: number): void {
    const { coder, ranking } = this;
    const trial = ranking.spare;
    trial.modeBits = modeBits;
    trial.total =
      modeBits + coder.quantise(trial) + coder.lateBits(this.counters.looking, trial.block.alone, undefined);
    ranking.rankSpare();
  }

  /** Merges the best candidates with the best of their other transforms. Returns how many there are. */
  private pickFinalists(others: Ranking, limits: SearchLimits): number {
    const { ranking, finalists } = this;
    let count = 0;
    for (let i = 0, k = 0; count < limits.finalists && i + k < ranking.count + others.count; count++) {
      const takesOther = i === ranking.count || (k < others.count && others.trials[k].total < ranking.trials[i].total);
      finalists[count] = takesOther ? others.trials[k++] : ranking.trials[i++];
      if (finalists[count].total > finalists[0].total + limits.finalMargin) break;
    }
    return count;
  }

  private keepWithMode(region: LumaRegion, trial: Trial): number {
    const { adapting } = this.counters;
    region.settle(adapting, trial.block.mode, trial.lineChoice, NO_SPLIT, trial.data);
    return adapting.take() + this.keep(trial);
  }

  /** A kept trial's samples are no longer its prediction, so that is made again. */
  private keepLeaning(region: LumaRegion, { block, lineChoice, data, isLate }: Trial, lean: number): number {
    const { leaning, coder } = this;
    coder.predict(leaning, region.block, block.mode, block.likelyAs, lineChoice, data);
    if (block.signalled) coder.vary(leaning, leaning, block.signalled, isLate);
    leaning.lean = lean;
    coder.quantise(leaning);
    return this.keepWithMode(region, leaning);
  }

  private keep(estimated: Trial): number {
    const { coder } = this;
    const { adapting } = this.counters;
    const maySkip =
      estimated.lean === 1 && !estimated.block.transform.skips && estimated.block.count >= this.effort.square.skipFrom;
    const trial = maySkip ? coder.betterOfSkip(estimated) : estimated;
    const { block } = trial;
    const cost = coder.keep(trial) + coder.lateBits(adapting, block.alone, trial.isLate ? block.signalled : undefined);
    this.flags.codeLuma(adapting, block.node);
    return cost + adapting.take();
  }
}

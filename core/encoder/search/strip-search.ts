import type { CodedBlock } from '../../codec/coded-block.js';
import type { CodedMode } from '../../codec/modes.js';
import { Partitions } from '../../codec/partitions.js';
import { TOOLS, type Tools } from '../../codec/setup.js';
import { LevelFlags } from '../../codec/syntax/level-flags.js';
import type { LumaRegion } from '../../codec/syntax/luma-mode.js';
import { TransformSyntax } from '../../codec/syntax/transforms.js';
import type { SearchLimits } from '../../plugin/limits.js';
import type { Split } from '../../plugin/partitioner.js';
import { inject, injectable } from '../../plugin/tokens.js';
import type { TransformChoice } from '../../plugin/transform.js';
import { Counters } from '../bit-counter.js';
import { BlockCoder } from '../block-coder.js';
import type { Ranking, Trial } from '../trial.js';
import type { Findings } from './mode-memory.js';
import type { Race } from './race.js';

/** The best strips go on to try late transforms if they came within this factor of the cost to beat. */
const LATE_WITHIN = 1.05;

/** Codes a luma region as strips, each predicted from those before it. */
@injectable()
export class StripSearch {
  private readonly shareTransform: boolean;
  private readonly trials: Trial[] = [];

  constructor(
    @inject(TOOLS) { base }: Tools,
    @inject(Partitions) private readonly partitions: Partitions,
    @inject(LevelFlags) private readonly flags: LevelFlags,
    @inject(TransformSyntax) private readonly transforms: TransformSyntax,
    @inject(BlockCoder) private readonly coder: BlockCoder,
    @inject(Counters) private readonly counters: Counters,
  ) {
    this.shareTransform = base.groupsRegions;
  }

  /** Enters the listed modes that did best for the whole block, in each kind of strips. */
  enter(race: Race, region: LumaRegion, ranking: Ranking, limits: SearchLimits, budget: number): void {
    const modes: CodedMode[] = [];
    for (let i = 0; i < ranking.count && modes.length < limits.stripped; i++) {
      const { mode } = ranking.trials[i].block;
      if (mode.listed && !modes.includes(mode)) modes.push(mode);
    }
    let best: { mode: CodedMode; strips: Split; choices: TransformChoice[] } | undefined;
    let least = Math.min(race.bound, budget * (limits.refineWithin ?? Infinity)) * LATE_WITHIN;
    for (const mode of modes) {
      for (let i = 1; i < region.strips.length; i++) {
        race.next();
        const cost = this.code(region, mode, region.strips[i], undefined, least);
        race.finish(cost);
        if (cost >= least) continue;
        least = cost;
        best = { mode, strips: region.strips[i], choices: this.lateChoices(this.trials[0].block) };
      }
    }
    for (const choice of best?.choices ?? []) {
      race.next();
      race.finish(this.code(region, best?.mode as CodedMode, best?.strips as Split, choice, race.bound));
    }
  }

  /** Enters the strips that won when this rectangle was last searched. */
  enterAgain(race: Race, region: LumaRegion, { stripsMode, strips, transform }: Findings): void {
    const mode = stripsMode as CodedMode;
    if (!region.strips.includes(strips) || !region.offers(mode)) return;
    race.next();
    race.finish(this.code(region, mode, strips, this.coder.allowsLateChoices ? transform : undefined, race.bound));
  }

  private lateChoices(first: CodedBlock): TransformChoice[] {
    if (!this.shareTransform || !this.coder.allowsLateChoices) return [];
    return this.transforms.offerersTo(first).flatMap(({ isLate, offers }) => (isLate ? offers(first) : []));
  }

  private code(
    region: LumaRegion,
    mode: CodedMode,
    strips: Split,
    late: TransformChoice | undefined,
    budget: number,
  ): number {
    const { coder, trials } = this;
    const { node } = region;
    const { adapting } = this.counters;
    const lineChoice = region.lineChoices(mode)[0];
    region.settle(adapting, mode, lineChoice, strips, undefined);
    let cost = adapting.take();
    node.split = strips;
    node.children = this.partitions.divide(node, strips);
    node.setBlock(0, undefined);
    const blocks: CodedBlock[] = [];
    for (const strip of node.children) {
      trials[strip.index] ??= coder.createTrial();
      const trial = trials[strip.index];
      coder.predict(trial, coder.open(strip, 0), mode, node.likelyAs as CodedMode, lineChoice, undefined);
      if (late) coder.vary(trial, trial, late, true);
      coder.quantise(trial);
      cost += coder.keep(trial);
      const canBeSignalled = this.flags.codeLuma(adapting, strip) === (strip.coded & 1);
      cost += adapting.take();
      if (!this.shareTransform) cost += coder.lateBits(adapting, trial.block.alone, undefined);
      if (cost >= budget || !canBeSignalled) return Infinity;
      blocks.push(trial.block);
    }
    return this.shareTransform ? cost + coder.lateBits(adapting, blocks, late) : cost;
  }
}

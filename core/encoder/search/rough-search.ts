import { log2 } from '../../codec/frame.js';
import type { ModeTable } from '../../codec/mode-table.js';
import { type CodedMode, ModeSet } from '../../codec/modes.js';
import type { LumaRegion } from '../../codec/syntax/luma-mode.js';
import type { SearchLimits } from '../../plugin/limits.js';
import { inject, injectable } from '../../plugin/tokens.js';
import type { Findings } from './mode-memory.js';
import { ModeScorer } from './mode-scorer.js';
import { Proposals } from './proposals.js';
import { Shortlist } from './shortlist.js';
import { adjoinsSkip } from './skip-search.js';
import { Sweep } from './sweep.js';

/**
 * Narrows a luma region's modes and line choices to a few candidates by their rough cost. Only the fan of listed
 * directions is ever thinned; every other mode, and so any plugin's, is always scored. The region's first block must
 * be open, and a list lasts until the next call.
 */
@injectable()
export class RoughSearch {
  private readonly hasEstimates: boolean;
  private readonly leaders = new Shortlist();
  private readonly rescored = new Shortlist();
  private readonly sweeps = new Map<ModeTable, Sweep>();

  constructor(
    @inject(ModeSet) private readonly modes: ModeSet,
    @inject(ModeScorer) private readonly scorer: ModeScorer,
    @inject(Proposals) private readonly proposals: Proposals,
  ) {
    this.hasEstimates = scorer.isEstimated.includes(1);
  }

  candidates(region: LumaRegion, limits: SearchLimits): Shortlist {
    const { leaders } = this;
    const { width, height } = region.block;
    const quantised = limits.quantised[Math.min(log2(width * height) - 4, limits.quantised.length - 1)];
    const rescores = this.hasEstimates || region.hasLineChoices;
    this.begin(region, rescores ? Math.max(quantised, limits.rescored) : quantised);
    this.scoreOthers(region, limits);
    if (rescores) this.rescore(region, limits, quantised);
    const best = leaders.costs[0];
    leaders.trim(best * limits.margin);
    this.admitCheapModes(region, limits, best);
    this.admitOwnTransforms(region, best, limits.margin);
    this.admitProposals(region, best * limits.likelyMargin);
    return leaders;
  }

  /** For a rectangle that was searched before: the best likely mode, and what was best then if it is still offered. */
  recall(region: LumaRegion, { modes, lineChoices, modeCount }: Findings): Shortlist {
    const { leaders } = this;
    this.begin(region, 1);
    this.scorer.flush(region.block, 0, leaders, 1);
    leaders.lineChoices[0] = region.lineChoices(this.modes.all[leaders.ids[0]])[0];
    let hadProposals = false;
    for (let i = 0; i < modeCount; i++) {
      const mode = modes[i];
      const choice = lineChoices[i];
      hadProposals ||= mode.hasData;
      if (mode.hasData || (mode.id === leaders.ids[0] && choice === leaders.lineChoices[0])) continue;
      if (region.offers(mode) && region.lineChoices(mode).includes(choice))
        leaders.append(mode.id, choice, 0, undefined);
    }
    // What was proposed then may not be valid by this path.
    if (hadProposals) this.admitProposals(region, Infinity);
    return leaders;
  }

  private begin(region: LumaRegion, leaderCount: number): void {
    const { scorer } = this;
    const { modes, count } = region.likely;
    scorer.begin();
    this.leaders.clear(leaderCount);
    for (let i = 0; i < count; i++) scorer.queuePriced(region, modes[i]);
  }

  private scoreOthers(region: LumaRegion, limits: SearchLimits): void {
    const { scorer, leaders } = this;
    const { block, likely, ownFlags } = region;
    const { listed } = region.table;
    const { priced = Infinity } = limits;
    for (let i = 0; i < ownFlags.count; i++) {
      const { modes } = ownFlags.groups[i];
      if (modes[0].hasData || modes[0].transform) continue;
      if (modes.length > priced) scorer.scoreMany(region, modes, priced, leaders);
      else for (const mode of modes) scorer.queuePriced(region, mode);
    }
    // The listed modes that are not likely cost the same to within a bit; one from the middle speaks for all.
    let sample = listed.length >> 1;
    for (let i = 0; i < likely.count && likely.placeOf(listed[sample]) >= 0; i++) sample = (sample + 1) % listed.length;
    const cost = scorer.plainBitCost(region, listed[sample]);
    const sweep = this.sweepOf(region.table, limits.coarseDirections);
    scorer.queueSweep(sweep);
    scorer.flush(block, cost, leaders, limits.margin);
    for (let step = sweep.step >> 1; step > 0; step >>= 1) {
      this.queueAroundLeaders(region, limits.refined, step);
      scorer.flush(block, cost, leaders, limits.margin);
    }
  }

  private sweepOf(table: ModeTable, mostDirections: number): Sweep {
    const known = this.sweeps.get(table);
    if (known?.mostDirections === mostDirections) return known;
    const sweep = new Sweep(table, mostDirections);
    this.sweeps.set(table, sweep);
    return sweep;
  }

  private queueAroundLeaders({ table }: LumaRegion, count: number, step: number): void {
    const { leaders, scorer } = this;
    const { fan, fanPlaces } = table;
    for (let i = 0, left = count; i < leaders.count && left > 0; i++) {
      const place = fanPlaces[leaders.ids[i]];
      if (place < 0) continue;
      left--;
      if (place >= step) scorer.queueAlike(fan[place - step]);
      if (place + step < fan.length) scorer.queueAlike(fan[place + step]);
    }
  }

  /** SATD misjudges cheap modes most, so they get a wider margin: the first likely ones, and each flag's best. */
  private admitCheapModes(region: LumaRegion, limits: SearchLimits, best: number): void {
    const { likely, ownFlags } = region;
    const { costs } = this.scorer;
    const most = best * limits.likelyMargin;
    for (let i = 0; i < Math.min(limits.likely, likely.count); i++) this.admit(region, likely.modes[i], most);
    for (let i = 0; i < ownFlags.count; i++) {
      const { modes } = ownFlags.groups[i];
      if (modes[0].transform) continue;
      let cheapest = modes[0];
      for (const mode of modes) if (costs[mode.id] < costs[cheapest.id]) cheapest = mode;
      if (!cheapest.hasData) this.admit(region, cheapest, most);
    }
  }

  /** The score of a mode with its own transform is not SATD. It may be far too low, and so must push out no other mode. */
  private admitOwnTransforms(region: LumaRegion, least: number, margin: number): void {
    const { ownFlags } = region;
    const { rescored: best } = this;
    for (let i = 0; i < ownFlags.count; i++) {
      const { modes } = ownFlags.groups[i];
      if (modes[0].hasData || !modes[0].transform) continue;
      best.clear(1);
      this.scorer.scoreMany(region, modes, 1, best);
      const isUnlikely = modes[0].transform.skips && !adjoinsSkip(region.node);
      this.admit(region, this.modes.all[best.ids[0]], isUnlikely ? least : least * margin);
    }
  }

  private admit(region: LumaRegion, mode: CodedMode, most: number): void {
    const cost = this.scorer.costs[mode.id];
    if (cost <= most && !this.leaders.has(mode.id))
      this.leaders.append(mode.id, region.lineChoices(mode)[0], cost, undefined);
  }

  private admitProposals(region: LumaRegion, most: number): void {
    const { ownFlags } = region;
    for (let i = 0; i < ownFlags.count; i++) {
      if (!ownFlags.groups[i].modes[0].hasData) continue;
      const costOf = (mode: CodedMode, data: unknown): number => this.scorer.trueCost(region, mode, 0, data);
      for (const { mode, data, cost } of this.proposals.best(ownFlags.groups[i], region.block, costOf)) {
        if (cost <= most) this.leaders.append(mode.id, 0, cost, data);
      }
    }
  }

  /** Scores the leaders and the cheap modes as they will really be predicted, then the best with each line choice. */
  private rescore(region: LumaRegion, limits: SearchLimits, limit: number): void {
    const { leaders, rescored, scorer } = this;
    leaders.trim(leaders.costs[0] * limits.margin);
    this.admitCheapModes(region, limits, leaders.costs[0]);
    rescored.clear(Math.max(limit, limits.withLines));
    for (let i = 0; i < leaders.count; i++) {
      const mode = this.modes.all[leaders.ids[i]];
      const first = region.lineChoices(mode)[0];
      if (scorer.isEstimated[mode.id]) scorer.costs[mode.id] = scorer.trueCost(region, mode, first, undefined);
      rescored.offer(mode.id, first, scorer.costs[mode.id]);
    }
    leaders.clear(region.hasLineChoices ? limits.lineFactor * limit : limit);
    for (let i = 0; i < rescored.count; i++) {
      const mode = this.modes.all[rescored.ids[i]];
      const offered = region.lineChoices(mode);
      leaders.offer(mode.id, offered[0], rescored.costs[i]);
      for (let k = 1; k < offered.length && i < limits.withLines; k++) {
        leaders.offer(mode.id, offered[k], scorer.trueCost(region, mode, offered[k], undefined));
      }
    }
  }
}

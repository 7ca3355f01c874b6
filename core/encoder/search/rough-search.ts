import type { PredictionBlock } from '../../codec/block.js';
import { log2 } from '../../codec/frame.js';
import { type CodedMode, ModeSet } from '../../codec/modes.js';
import type { Node } from '../../codec/node.js';
import { type CodecSetup, SETUP } from '../../codec/setup.js';
import { LumaModeSyntax } from '../../codec/syntax/luma-mode.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { EFFORT_LIMITS, type SearchLimits } from './effort.js';
import { ModeMemory, REMEMBERED } from './mode-memory.js';
import { ModeScorer } from './mode-scorer.js';
import { Shortlist } from './shortlist.js';

/**
 * Narrows a luma region's modes and line choices to a few candidates by their rough cost. Only the fan of listed
 * directions is ever thinned; every other mode, and so any plugin's, is always scored.
 */
@injectable()
export class RoughSearch {
  private limits: SearchLimits;
  private readonly needsRescoring: boolean;
  private readonly leaders = new Shortlist();
  private readonly rescored = new Shortlist();

  constructor(
    @inject(SETUP) { codec }: CodecSetup,
    @inject(ModeSet) private readonly modes: ModeSet,
    @inject(LumaModeSyntax) private readonly syntax: LumaModeSyntax,
    @inject(ModeScorer) private readonly scorer: ModeScorer,
    @inject(ModeMemory) private readonly memory: ModeMemory,
  ) {
    this.limits = EFFORT_LIMITS[codec.effort].square;
    this.needsRescoring = scorer.isEstimated.includes(1);
  }

  /** The luma syntax must be prepared for the region, and its first block opened. The list lasts until the next call. */
  candidates(block: PredictionBlock, limits: SearchLimits): Shortlist {
    const { syntax } = this;
    const quantised = limits.quantised[log2(block.width * block.height) - 4];
    this.limits = limits;
    this.begin(this.needsRescoring ? Math.max(quantised, limits.rescored) : quantised);
    this.scoreOthers(block);
    const list = this.needsRescoring ? this.rescore(block, quantised) : this.leaders;
    const best = list.costs[0];
    list.trim(best * limits.margin);
    this.admitCheapModes(list, Math.min(limits.likely, syntax.likelyCount), best);
    return list;
  }

  /** For a rectangle that was searched before: the best likely mode, and what was best then if it is still offered. */
  recall(node: Node, block: PredictionBlock): Shortlist | undefined {
    const { leaders, memory, syntax } = this;
    const first = memory.indexOf(node);
    if (memory.modes[first] < 0) return undefined;
    this.begin(1);
    this.scorer.flush(block, leaders, 1);
    leaders.choices[0] = syntax.lineChoices(this.modes.all[leaders.modes[0]])[0];
    for (let i = first; i < first + REMEMBERED && memory.modes[i] >= 0; i++) {
      const mode = this.modes.all[memory.modes[i]];
      const choice = memory.choices[i];
      if (mode.id === leaders.modes[0] && choice === leaders.choices[0]) continue;
      if (syntax.offers(mode) && syntax.lineChoices(mode).includes(choice)) leaders.append(mode.id, choice, 0);
    }
    return leaders;
  }

  private begin(leaderCount: number): void {
    const { syntax, scorer } = this;
    scorer.begin();
    this.leaders.clear(leaderCount);
    for (let i = 0; i < syntax.likelyCount; i++) scorer.queue(syntax.likely[i], scorer.bitCost(syntax.likely[i]));
  }

  private scoreOthers(block: PredictionBlock): void {
    const { syntax, scorer, limits, leaders } = this;
    const { listed, fan, undirected } = syntax.table;
    for (let i = 0; i < syntax.ownFlags.count; i++) {
      for (const mode of syntax.ownFlags.groups[i].modes) scorer.queue(mode, scorer.bitCost(mode));
    }
    // The listed modes that are not likely cost the same to within a bit; one from the middle speaks for all.
    let sample = listed.length >> 1;
    for (let i = 0; i < syntax.likelyCount && syntax.placeOf(listed[sample]) >= 0; i++)
      sample = (sample + 1) % listed.length;
    const cost = scorer.bitCost(listed[sample]);
    let step = 1;
    while (fan.length - 1 > step * (limits.coarseDirections - 1)) step *= 2;
    for (let i = 0; i < undirected.length; i++) scorer.queue(undirected[i], cost);
    for (let i = 0; i < fan.length; i += step) scorer.queue(fan[i], cost);
    scorer.flush(block, leaders, limits.margin);
    for (step >>= 1; step > 0; step >>= 1) {
      this.queueAroundLeaders(step, cost);
      scorer.flush(block, leaders, limits.margin);
    }
  }

  private queueAroundLeaders(step: number, cost: number): void {
    const { leaders, scorer } = this;
    const { fan, fanPlaces } = this.syntax.table;
    for (let i = 0, left = this.limits.refined; i < leaders.count && left > 0; i++) {
      const place = fanPlaces[leaders.modes[i]];
      if (place < 0) continue;
      left--;
      if (place >= step) scorer.queue(fan[place - step], cost);
      if (place + step < fan.length) scorer.queue(fan[place + step], cost);
    }
  }

  /** SATD misjudges cheap modes most, so they get a wider margin: the first likely ones, and each flag's best. */
  private admitCheapModes(list: Shortlist, likelyCount: number, best: number): void {
    const { likely, ownFlags } = this.syntax;
    const { costs } = this.scorer;
    for (let i = 0; i < likelyCount; i++) this.admit(list, likely[i], best);
    for (let i = 0; i < ownFlags.count; i++) {
      const { modes } = ownFlags.groups[i];
      let cheapest = modes[0];
      for (const mode of modes) if (costs[mode.id] < costs[cheapest.id]) cheapest = mode;
      this.admit(list, cheapest, best);
    }
  }

  private admit(list: Shortlist, mode: CodedMode, best: number): void {
    const cost = this.scorer.costs[mode.id];
    if (cost > best * this.limits.likelyMargin || list.has(mode.id)) return;
    list.append(mode.id, this.syntax.lineChoices(mode)[0], cost);
  }

  /** Scores the leaders and the cheap modes as they will really be predicted, then the best with each line choice. */
  private rescore(block: PredictionBlock, limit: number): Shortlist {
    const { leaders, rescored, syntax, scorer, limits } = this;
    leaders.trim(leaders.costs[0] * limits.margin);
    this.admitCheapModes(leaders, Math.min(limits.likely, syntax.likelyCount), leaders.costs[0]);
    rescored.clear(Math.max(limit, limits.withLines));
    for (let i = 0; i < leaders.count; i++) {
      const mode = this.modes.all[leaders.modes[i]];
      const offered = syntax.lineChoices(mode);
      if (scorer.isEstimated[mode.id]) scorer.costs[mode.id] = scorer.trueCost(block, mode, offered, offered[0]);
      rescored.offer(mode.id, offered[0], scorer.costs[mode.id]);
    }
    leaders.clear(syntax.hasLineChoices ? limits.lineFactor * limit : limit);
    for (let i = 0; i < rescored.count; i++) {
      const mode = this.modes.all[rescored.modes[i]];
      const offered = syntax.lineChoices(mode);
      leaders.offer(mode.id, offered[0], rescored.costs[i]);
      for (let k = 1; k < offered.length && i < limits.withLines; k++) {
        leaders.offer(mode.id, offered[k], scorer.trueCost(block, mode, offered, offered[k]));
      }
    }
    return leaders;
  }
}

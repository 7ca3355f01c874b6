import type { PredictionBlock } from '../../codec/block.js';
import { log2 } from '../../codec/frame.js';
import { type CodedMode, ModeSet } from '../../codec/modes.js';
import { Prediction } from '../../codec/prediction.js';
import { type CodecSetup, SETUP, TOOLS, type Tools } from '../../codec/setup.js';
import { LumaModeSyntax } from '../../codec/syntax/luma-mode.js';
import type { SampleBuffer } from '../../kernels/heap.js';
import type { Kernels, ScoreBatch } from '../../kernels/kernels.js';
import { inject, injectable, KERNELS } from '../../plugin/tokens.js';
import { type BitCounter, Counters } from '../bit-counter.js';
import { BlockCoder } from '../block-coder.js';
import { lambdas } from '../lambda.js';
import { SEARCH_LIMITS, type SearchLimits } from './effort.js';
import { Shortlist } from './shortlist.js';

export const MAX_CANDIDATES = 64;

/**
 * Narrows a luma region's modes and line choices to a few candidates, by SATD plus √λ × bits. Only the fan of listed
 * directions is ever thinned; every other mode, and so any plugin's, is always scored.
 */
@injectable()
export class RoughSearch {
  private readonly limits: SearchLimits;
  private readonly costPerBit: number;
  private readonly looking: BitCounter;
  private readonly source: SampleBuffer;
  private readonly scratch: SampleBuffer;
  /** By predictor: the modes waiting to be scored in one call. */
  private readonly batches: readonly ScoreBatch[];
  /** By mode id: whether its first score is not that of its true prediction. */
  private readonly isEstimated: Uint8Array;
  private readonly needsRescoring: boolean;
  /** By mode id, for the current region: the cost of its bits, its rough cost, and the round that queued it. */
  private readonly bitCosts: Float64Array;
  private readonly costs: Float64Array;
  private readonly queuedIn: Int32Array;
  private round = 0;
  private unlikelyCost = 0;
  private readonly leaders = new Shortlist(MAX_CANDIDATES);
  private readonly rescored = new Shortlist(MAX_CANDIDATES);

  constructor(
    @inject(SETUP) setup: CodecSetup,
    @inject(TOOLS) { padder }: Tools,
    @inject(KERNELS) private readonly kernels: Kernels,
    @inject(ModeSet) private readonly modes: ModeSet,
    @inject(Prediction) private readonly prediction: Prediction,
    @inject(LumaModeSyntax) private readonly syntax: LumaModeSyntax,
    @inject(BlockCoder) coder: BlockCoder,
    @inject(Counters) { looking }: Counters,
  ) {
    this.limits = SEARCH_LIMITS[setup.codec.effort];
    this.costPerBit = 1.5 * Math.sqrt(lambdas(setup)[0]);
    this.looking = looking;
    this.source = coder.sources[0];
    this.scratch = kernels.createBuffer();
    this.batches = modes.byOwner.map(() => kernels.createBatch());
    this.isEstimated = Uint8Array.from(modes.all, ({ predictor, direction }) => {
      const isPadded =
        padder.usesDirection !== undefined && (direction !== undefined || predictor.direction !== undefined);
      return prediction.combinesLines || (predictor.score !== undefined && (predictor.scoreIsEstimate || isPadded))
        ? 1
        : 0;
    });
    this.needsRescoring = this.isEstimated.includes(1);
    this.bitCosts = new Float64Array(modes.all.length);
    this.costs = new Float64Array(modes.all.length);
    this.queuedIn = new Int32Array(modes.all.length);
  }

  /** The luma syntax must be prepared for the region, and its first block opened. The list is valid until the next call. */
  candidates(block: PredictionBlock): Shortlist {
    const { limits, syntax } = this;
    const quantised = limits.quantised[log2(block.width * block.height) - 4];
    this.round = (this.round + 1) | 0;
    this.leaders.clear(this.needsRescoring ? Math.max(quantised, limits.rescored) : quantised);
    this.scoreAll(block);
    const list = this.needsRescoring ? this.rescore(block, quantised) : this.leaders;
    const best = list.costs[0];
    list.trim(best * limits.margin);
    // SATD misjudges cheap modes most, so they get a wider margin: the first likely ones, and each with its own flag.
    for (let i = 0; i < Math.min(limits.likely, syntax.likelyCount); i++) this.admit(list, syntax.likely[i], best);
    for (let i = 0; i < syntax.ownFlags.count; i++)
      this.admit(list, this.cheapest(syntax.ownFlags.groups[i].modes), best);
    return list;
  }

  private cheapest(modes: readonly CodedMode[]): CodedMode {
    let cheapest = modes[0];
    for (const mode of modes) if (this.costs[mode.id] < this.costs[cheapest.id]) cheapest = mode;
    return cheapest;
  }

  private admit(list: Shortlist, mode: CodedMode, best: number): void {
    const cost = this.costs[mode.id];
    if (cost > best * this.limits.likelyMargin || list.has(mode.id)) return;
    list.append(mode.id, this.syntax.lineChoices(mode)[0], cost);
  }

  private bitCost(mode: CodedMode): number {
    this.syntax.codeMode(this.looking, mode);
    return this.looking.take() * this.costPerBit;
  }

  private scoreAll(block: PredictionBlock): void {
    const { syntax, limits } = this;
    const { listed, fan } = syntax.table;
    for (let i = 0; i < syntax.likelyCount; i++) this.queue(syntax.likely[i], this.bitCost(syntax.likely[i]));
    for (let i = 0; i < syntax.ownFlags.count; i++) {
      for (const mode of syntax.ownFlags.groups[i].modes) this.queue(mode, this.bitCost(mode));
    }
    // The other listed modes cost the same to within a bit; the middle one speaks for all.
    let sample = listed.length >> 1;
    for (let i = 0; i < syntax.likelyCount && syntax.placeOf(listed[sample]) >= 0; i++)
      sample = (sample + 1) % listed.length;
    const cost = this.bitCost(listed[sample]);
    this.unlikelyCost = cost;
    let step = 1;
    while (fan.length - 1 > step * (limits.coarseDirections - 1)) step *= 2;
    for (let i = 0; i < listed.length; i++) if (listed[i].direction === undefined) this.queue(listed[i], cost);
    for (let i = 0; i < fan.length; i += step) this.queue(fan[i], cost);
    this.scoreQueued(block);
    for (step >>= 1; step > 0; step >>= 1) {
      this.queueAroundLeaders(step);
      this.scoreQueued(block);
    }
  }

  private queueAroundLeaders(step: number): void {
    const { leaders } = this;
    const { fan, fanPlaces } = this.syntax.table;
    for (let i = 0, left = this.limits.refined; i < leaders.count && left > 0; i++) {
      const place = fanPlaces[leaders.modes[i]];
      if (place < 0) continue;
      left--;
      if (place >= step) this.queue(fan[place - step], this.unlikelyCost);
      if (place + step < fan.length) this.queue(fan[place + step], this.unlikelyCost);
    }
  }

  private queue(mode: CodedMode, bitCost: number): void {
    if (this.queuedIn[mode.id] === this.round) return;
    this.queuedIn[mode.id] = this.round;
    this.bitCosts[mode.id] = bitCost;
    const batch = this.batches[mode.owner];
    batch.modes[batch.count++] = mode.index;
  }

  private scoreQueued(block: PredictionBlock): void {
    const { source, scratch } = this;
    for (let owner = 0; owner < this.batches.length; owner++) {
      const batch = this.batches[owner];
      if (batch.count === 0) continue;
      const modes = this.modes.byOwner[owner];
      const { predictor } = modes[0];
      if (predictor.score) {
        predictor.score(block, block.line(0), source, batch);
      } else {
        for (let i = 0; i < batch.count; i++) {
          const direction = this.prediction.directionOf(modes[batch.modes[i]], block);
          predictor.predict(batch.modes[i], block, block.line(0, direction), scratch);
          batch.costs[i] = this.kernels.satd(source, scratch, block.width, block.height);
        }
      }
      for (let i = 0; i < batch.count; i++) {
        const id = modes[0].id + batch.modes[i];
        this.costs[id] = batch.costs[i] + this.bitCosts[id];
        this.leaders.offer(id, 0, this.costs[id]);
      }
      batch.count = 0;
    }
  }

  /** Scores the leaders, and the modes that `candidates` favours, as they will really be predicted. */
  private rescore(block: PredictionBlock, limit: number): Shortlist {
    const { leaders, rescored, syntax, looking, scratch } = this;
    const best = leaders.costs[0];
    leaders.trim(best * this.limits.likelyMargin);
    for (let i = 0; i < syntax.likelyCount; i++) this.admit(leaders, syntax.likely[i], best);
    for (let i = 0; i < syntax.ownFlags.count; i++)
      this.admit(leaders, this.cheapest(syntax.ownFlags.groups[i].modes), best);
    rescored.clear(limit);
    for (let i = 0; i < leaders.count; i++) {
      const mode = this.modes.all[leaders.modes[i]];
      if (!this.isEstimated[mode.id]) {
        rescored.offer(mode.id, syntax.lineChoices(mode)[0], leaders.costs[i]);
        continue;
      }
      const offered = syntax.lineChoices(mode);
      for (let k = 0; k < offered.length; k++) {
        this.prediction.predict(mode, offered[k], block, scratch);
        syntax.codeLineChoice(looking, offered, offered[k]);
        const bitCost = this.bitCosts[mode.id] + looking.take() * this.costPerBit;
        const cost = this.kernels.satd(this.source, scratch, block.width, block.height) + bitCost;
        if (k === 0) this.costs[mode.id] = cost;
        rescored.offer(mode.id, offered[k], cost);
      }
    }
    return rescored;
  }
}

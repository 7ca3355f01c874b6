import type { PredictionBlock } from '../../codec/block.js';
import { type CodedMode, ModeSet } from '../../codec/modes.js';
import { Prediction } from '../../codec/prediction.js';
import { TOOLS, type Tools } from '../../codec/setup.js';
import type { LumaRegion } from '../../codec/syntax/luma-mode.js';
import type { SampleBuffer } from '../../kernels/heap.js';
import type { Kernels, ScoreBatch } from '../../kernels/kernels.js';
import { NO_SPLIT } from '../../plugin/partitioner.js';
import { inject, injectable, KERNELS } from '../../plugin/tokens.js';
import { type BitCounter, Counters } from '../bit-counter.js';
import { BlockCoder } from '../block-coder.js';
import { Lambdas } from '../lambda.js';
import { Shortlist } from './shortlist.js';

/** Gives the luma modes of a region a rough cost: SATD plus the mode's bits at SATD's scale. */
@injectable()
export class ModeScorer {
  /** By mode id, for the modes scored since `begin`. */
  readonly costs: Float64Array;
  /** By mode id: whether the first score may not be that of the true prediction. */
  readonly isEstimated: Uint8Array;
  private readonly bitCosts: Float64Array;
  private readonly queuedIn: Int32Array;
  private readonly best = new Shortlist();
  private round = 0;
  /** By predictor: the modes waiting to be scored in one call. */
  private readonly batches: readonly ScoreBatch[];
  private readonly costPerBit: number;
  private readonly looking: BitCounter;
  private readonly source: SampleBuffer;
  private readonly scratch: SampleBuffer;

  constructor(
    @inject(TOOLS) { padder }: Tools,
    @inject(KERNELS) private readonly kernels: Kernels,
    @inject(ModeSet) private readonly modes: ModeSet,
    @inject(Prediction) private readonly prediction: Prediction,
    @inject(Lambdas) lambdas: Lambdas,
    @inject(BlockCoder) coder: BlockCoder,
    @inject(Counters) { looking }: Counters,
  ) {
    this.costs = new Float64Array(modes.all.length);
    this.bitCosts = new Float64Array(modes.all.length);
    this.queuedIn = new Int32Array(modes.all.length);
    this.isEstimated = Uint8Array.from(modes.all, ({ predictor, direction, derivesDirection, transform }) => {
      const hasOwnPadding = padder.usesDirection !== undefined && (direction !== undefined || derivesDirection);
      const isRough = predictor.score !== undefined && (predictor.scoreIsEstimate === true || hasOwnPadding);
      return Number(!transform && (prediction.combinesLines || isRough));
    });
    this.batches = modes.byOwner.map(() => kernels.createBatch());
    this.costPerBit = lambdas.satdPerBit(0);
    this.looking = looking;
    this.source = coder.sources[0];
    this.scratch = kernels.createBuffer();
  }

  begin(): void {
    this.round = (this.round + 1) | 0;
  }

  bitCost(region: LumaRegion, mode: CodedMode, lineChoice: number, data: unknown): number {
    region.price(this.looking, mode, lineChoice, NO_SPLIT, data);
    return this.looking.take() * this.costPerBit;
  }

  /** With the mode's first choice of lines. */
  plainBitCost(region: LumaRegion, mode: CodedMode): number {
    return this.bitCost(region, mode, region.lineChoices(mode)[0], undefined);
  }

  /** A mode is scored only once in a round. */
  queue(mode: CodedMode, bitCost: number): void {
    if (this.queuedIn[mode.id] === this.round) return;
    this.queuedIn[mode.id] = this.round;
    this.bitCosts[mode.id] = bitCost;
    const batch = this.batches[mode.owner];
    batch.modes[batch.count++] = mode.index;
  }

  /** Scores the queued modes on the nearest line, and offers those within `margin` of the list's best to it. */
  flush(block: PredictionBlock, list: Shortlist, margin: number): void {
    const { costs, bitCosts } = this;
    for (let owner = 0; owner < this.batches.length; owner++) {
      const batch = this.batches[owner];
      if (batch.count === 0) continue;
      const modes = this.modes.byOwner[owner];
      this.score(block, modes, batch);
      const first = modes[0].id;
      let least = list.count > 0 ? list.costs[0] : Infinity;
      for (let i = 0; i < batch.count; i++) {
        const id = first + batch.modes[i];
        costs[id] = batch.costs[i] + bitCosts[id];
        least = Math.min(costs[id], least);
      }
      for (let i = 0; i < batch.count; i++) {
        const id = first + batch.modes[i];
        if (costs[id] <= least * margin) list.offer(id, 0, costs[id]);
      }
      batch.count = 0;
    }
  }

  /** Scores one predictor's modes, but prices and offers only the `count` best by SATD. The others get no cost. */
  scoreMany(region: LumaRegion, modes: readonly CodedMode[], count: number, list: Shortlist): void {
    const { best, costs } = this;
    const batch = this.batches[modes[0].owner];
    for (batch.count = 0; batch.count < modes.length; batch.count++)
      batch.modes[batch.count] = modes[batch.count].index;
    this.score(region.block, this.modes.byOwner[modes[0].owner], batch);
    batch.count = 0;
    best.clear(count);
    for (let i = 0; i < modes.length; i++) {
      costs[modes[i].id] = Infinity;
      best.offer(modes[i].id, 0, batch.costs[i]);
    }
    for (let i = 0; i < best.count; i++) {
      const id = best.ids[i];
      costs[id] = best.costs[i] + this.plainBitCost(region, this.modes.all[id]);
      list.offer(id, 0, costs[id]);
    }
  }

  /** The cost of a mode as it will really be predicted. */
  trueCost(region: LumaRegion, mode: CodedMode, lineChoice: number, data: unknown): number {
    const { block } = region;
    const bitCost = this.bitCost(region, mode, lineChoice, data);
    this.prediction.predict(mode, lineChoice, data, block, this.scratch);
    return this.kernels.satd(this.source, this.scratch, block.width, block.height) + bitCost;
  }

  private score(block: PredictionBlock, modes: readonly CodedMode[], batch: ScoreBatch): void {
    const { source, scratch } = this;
    const { predictor } = modes[0];
    if (predictor.score) {
      predictor.score(block, block.line(0), source, batch);
      return;
    }
    for (let i = 0; i < batch.count; i++) {
      const direction = this.prediction.directionOf(modes[batch.modes[i]], block);
      predictor.predict(batch.modes[i], block, block.line(0, direction), scratch);
      batch.costs[i] = this.kernels.satd(source, scratch, block.width, block.height);
    }
  }
}

import type { PredictionBlock } from '../../codec/block.js';
import { type CodedMode, ModeSet } from '../../codec/modes.js';
import { Prediction } from '../../codec/prediction.js';
import { TOOLS, type Tools } from '../../codec/setup.js';
import type { LumaRegion } from '../../codec/syntax/luma-mode.js';
import { Heap, type SampleBuffer } from '../../kernels/heap.js';
import { type Kernels, MAX_MODES, type ScoreBatch } from '../../kernels/kernels.js';
import type { WasmKernels } from '../../kernels/wasm.js';
import { inject, injectable, KERNELS } from '../../plugin/tokens.js';
import { BlockCoder } from '../block-coder.js';
import { Lambdas } from '../lambda.js';
import { ModePrices } from './mode-prices.js';
import type { Shortlist } from './shortlist.js';
import type { Sweep } from './sweep.js';

/** One predictor's modes that wait to be scored in one call. */
interface Queue {
  readonly modes: readonly CodedMode[];
  readonly firstId: number;
  readonly batch: ScoreBatch;
  /** How many at the start of the batch have bits of their own. The others all cost the same. */
  priced: number;
}

/** Gives the luma modes of a region a rough cost: SATD plus the mode's bits at SATD's scale. */
@injectable()
export class ModeScorer {
  /** By mode id, since `begin`: for the modes that were queued with their own bits, and for all that a list took. */
  readonly costs: Float64Array;
  /** By mode id: whether the first score may not be that of the true prediction. */
  readonly isEstimated: Uint8Array;
  /** By mode id: the last round in which it was queued. */
  private readonly queuedIn: Int32Array;
  private round = 0;
  /** By predictor. */
  private readonly queues: readonly Queue[];
  /** What `rank` found. */
  private readonly places: Int32Array;
  private readonly placesAddress: number;
  private readonly wasm: WasmKernels;
  private readonly costPerBit: number;
  private readonly source: SampleBuffer;
  private readonly scratch: SampleBuffer;

  constructor(
    @inject(TOOLS) { padder }: Tools,
    @inject(KERNELS) private readonly kernels: Kernels,
    @inject(Heap) heap: Heap,
    @inject(ModeSet) modes: ModeSet,
    @inject(Prediction) private readonly prediction: Prediction,
    @inject(Lambdas) lambdas: Lambdas,
    @inject(BlockCoder) coder: BlockCoder,
    @inject(ModePrices) private readonly prices: ModePrices,
  ) {
    this.costs = new Float64Array(modes.all.length);
    this.queuedIn = new Int32Array(modes.all.length);
    this.isEstimated = Uint8Array.from(modes.all, ({ predictor, direction, derivesDirection, transform }) => {
      const hasOwnPadding = padder.usesDirection !== undefined && (direction !== undefined || derivesDirection);
      const isRough = predictor.score !== undefined && (predictor.scoreIsEstimate === true || hasOwnPadding);
      return Number(!transform && (prediction.combinesLines || isRough));
    });
    this.queues = modes.byOwner.map((own) => ({
      modes: own,
      firstId: own[0]?.id ?? 0,
      batch: kernels.createBatch(),
      priced: 0,
    }));
    this.placesAddress = heap.allocate(4 * MAX_MODES);
    this.places = new Int32Array(heap.buffer, this.placesAddress, MAX_MODES);
    this.wasm = heap.wasm;
    this.costPerBit = lambdas.satdPerBit(0);
    this.source = coder.sources[0];
    this.scratch = kernels.createBuffer();
  }

  /** Starts a round: one region, with contexts that stay as they are. */
  begin(): void {
    this.round = (this.round + 1) | 0;
    this.prices.forget();
  }

  /** With the mode's first choice of lines. */
  plainBitCost(region: LumaRegion, mode: CodedMode): number {
    return this.prices.bits(region, mode, region.lineChoices(mode)[0], undefined) * this.costPerBit;
  }

  /** Queues a mode with its own bits, before any that are alike. A mode is scored only once in a round. */
  queuePriced(region: LumaRegion, mode: CodedMode): void {
    if (!this.queueAlike(mode)) return;
    this.costs[mode.id] = this.plainBitCost(region, mode);
    this.queues[mode.owner].priced++;
  }

  /** Queues a mode whose bits `flush` is told. Returns whether it was new. */
  queueAlike({ id, owner, index }: CodedMode): boolean {
    if (this.queuedIn[id] === this.round) return false;
    this.queuedIn[id] = this.round;
    const { batch } = this.queues[owner];
    batch.modes[batch.count++] = index;
    return true;
  }

  /** The same for all modes of a sweep. */
  queueSweep({ runs }: Sweep): void {
    const { queuedIn, round } = this;
    for (let run = 0; run < runs.length; run++) {
      const { owner, indices } = runs[run];
      const { batch, firstId } = this.queues[owner];
      const { modes } = batch;
      let { count } = batch;
      for (let i = 0; i < indices.length; i++) {
        const id = firstId + indices[i];
        modes[count] = indices[i];
        count += Number(queuedIn[id] !== round);
        queuedIn[id] = round;
      }
      batch.count = count;
    }
  }

  /** Scores the queued modes on the nearest line, and offers those within `margin` of the list's best to it. */
  flush(block: PredictionBlock, alikeBitCost: number, list: Shortlist, margin: number): void {
    const { queues } = this;
    for (let owner = 0; owner < queues.length; owner++) {
      const queue = queues[owner];
      if (queue.batch.count === 0) continue;
      this.score(block, queue.modes, queue.batch);
      this.offer(queue, alikeBitCost, list, margin);
      queue.batch.count = queue.priced = 0;
    }
  }

  /** Scores one predictor's modes, but prices and offers only the `count` best by SATD. The others get no cost. */
  scoreMany(region: LumaRegion, modes: readonly CodedMode[], count: number, list: Shortlist): void {
    const { places, costs } = this;
    const { batch, modes: all } = this.queues[modes[0].owner];
    for (let i = 0; i < modes.length; i++) {
      batch.modes[i] = modes[i].index;
      costs[modes[i].id] = Infinity;
    }
    batch.count = modes.length;
    this.score(region.block, all, batch);
    for (let rank = 0, ranked = this.rank(batch, 0, count); rank < ranked; rank++) {
      const mode = modes[places[rank]];
      costs[mode.id] = batch.costs[places[rank]] + this.plainBitCost(region, mode);
      list.offer(mode.id, 0, costs[mode.id]);
    }
    batch.count = 0;
  }

  /** The cost of a mode as it will really be predicted. */
  trueCost(region: LumaRegion, mode: CodedMode, lineChoice: number, data: unknown): number {
    const { block } = region;
    const bitCost = this.prices.bits(region, mode, lineChoice, data) * this.costPerBit;
    this.prediction.predict(mode, lineChoice, data, block, this.scratch);
    return this.kernels.satd(this.source, this.scratch, block.width, block.height) + bitCost;
  }

  private offer({ batch, firstId, priced }: Queue, alikeBitCost: number, list: Shortlist, margin: number): void {
    const { costs, places } = this;
    const { modes, costs: satds } = batch;
    const ranked = this.rank(batch, priced, list.limit);
    let least = list.count > 0 ? list.costs[0] : Infinity;
    for (let i = 0; i < priced; i++) {
      const cost = satds[i] + costs[firstId + modes[i]];
      costs[firstId + modes[i]] = cost;
      if (cost < least) least = cost;
    }
    if (ranked > 0 && satds[priced + places[0]] + alikeBitCost < least)
      least = satds[priced + places[0]] + alikeBitCost;
    const most = least * margin;
    for (let i = 0; i < priced + ranked; i++) {
      const place = i < priced ? i : priced + places[i - priced];
      const id = firstId + modes[place];
      if (i >= priced) costs[id] = satds[place] + alikeBitCost;
      if (costs[id] <= most) list.offer(id, 0, costs[id]);
      else if (i >= priced) return;
    }
  }

  /** Puts the places of a batch's best few from `start` on, counted from there, in `places`. Returns how many. */
  private rank({ address, count }: ScoreBatch, start: number, most: number): number {
    const wanted = Math.min(most, count - start);
    if (count - start > 1)
      this.wasm.cheapest(this.placesAddress, wanted, address + 4 * (MAX_MODES + start), count - start);
    else this.places[0] = 0;
    return wanted;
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

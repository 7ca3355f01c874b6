import { Contexts } from '../codec/entropy/contexts.js';
import { EDGE_CLASSES, SAO_OFF, type SaoCtu, type SaoPlane, SaoType, saoBounds } from '../codec/filters/sao.js';
import { Frame } from '../codec/frame.js';
import { type CodecSetup, SETUP } from '../codec/setup.js';
import { SaoSyntax } from '../codec/syntax/sao.js';
import { Heap } from '../kernels/heap.js';
import type { Picture, Plane } from '../picture/picture.js';
import { inject, injectable } from '../plugin/tokens.js';
import { Counters } from './bit-counter.js';
import { lambdas } from './lambda.js';
import { Workspace } from './workspace.js';

/** Bins of the statistics: four for each edge class, then 32 bands. */
const BANDS = 16;
const BIN_COUNT = BANDS + 32;

class Statistics {
  /** For each bin, how many samples fall in it, then the sum of their errors. */
  readonly bins: Int32Array;

  constructor(heap: Heap) {
    this.bins = new Int32Array(heap.buffer, heap.allocate(8 * BIN_COUNT), 2 * BIN_COUNT);
  }

  errorOf(bin: number): number {
    return this.bins[2 * bin + 1];
  }

  /** The change in squared error from adding `offset` to a bin. */
  change(bin: number, offset: number): number {
    return offset * (offset * this.bins[2 * bin] - 2 * this.errorOf(bin));
  }

  changeFor({ type, position, offsets }: SaoPlane): number {
    let change = 0;
    for (let i = 0; i < 4; i++) {
      change += this.change(type === SaoType.edge ? 4 * position + i : BANDS + ((position + i) & 31), offsets[i]);
    }
    return change;
  }
}

/** Chooses each coding tree unit's offsets from the deblocked frame, by rate and distortion. */
@injectable()
export class SaoSearch {
  private readonly statistics: readonly Statistics[];
  private readonly lambdas: readonly number[];

  constructor(
    @inject(SETUP) private readonly setup: CodecSetup,
    @inject(Heap) private readonly heap: Heap,
    @inject(Workspace) private readonly workspace: Workspace,
    @inject(Frame) private readonly frame: Frame,
    @inject(Contexts) private readonly contexts: Contexts,
    @inject(SaoSyntax) private readonly syntax: SaoSyntax,
    @inject(Counters) private readonly counters: Counters,
  ) {
    const [luma, chroma] = lambdas(setup);
    this.lambdas = [luma, chroma, chroma];
    this.statistics = frame.planes.map(() => new Statistics(heap));
  }

  /** Appends the parameters of one slice's units. */
  searchSlice(picture: Picture, start: number, end: number, units: SaoCtu[]): void {
    const { frame, syntax } = this;
    const { looking, adapting } = this.counters;
    const switches = { saoLuma: true, saoChroma: frame.planes.length > 1 };
    this.contexts.reset(this.setup.qp);
    frame.sliceStart = start;
    for (frame.ctu = start; frame.ctu < end; frame.ctu++) {
      this.workspace.load(picture);
      for (const [index, plane] of picture.planes.entries()) this.gather(index, plane);
      let best = SAO_OFF;
      let least = Infinity;
      for (const unit of [...syntax.mergeCandidates(units), this.ownParameters()]) {
        syntax.code(looking, units, unit, switches);
        const cost = this.statistics.reduce(
          (sum, _, index) => sum + this.distortion(index, unit[index]),
          looking.take(),
        );
        if (cost < least) [best, least] = [unit, cost];
      }
      syntax.code(adapting, units, best, switches);
      adapting.take();
      units.push(best);
    }
  }

  private distortion(index: number, plane: SaoPlane): number {
    return this.statistics[index].changeFor(plane) / this.lambdas[index];
  }

  private ownParameters(): SaoCtu {
    const { looking } = this.counters;
    const options = this.statistics.map((_, index) => this.options(index));
    const cost = (index: number, option: number): number => {
      this.syntax.codePlane(looking, options[index][option], index === 2 ? options[1][option] : undefined);
      return looking.take() + this.distortion(index, options[index][option]);
    };
    const cheapest = (costs: number[]): number => costs.indexOf(Math.min(...costs));
    const luma = options[0][cheapest(options[0].map((_, option) => cost(0, option)))];
    if (options.length === 1) return [luma, SAO_OFF[1], SAO_OFF[2]];
    const chroma = cheapest(options[1].map((_, option) => cost(1, option) + cost(2, option)));
    return [luma, options[1][chroma], options[2][chroma]];
  }

  /** Off, each edge class, and the best four bands. */
  private options(index: number): SaoPlane[] {
    const edges = EDGE_CLASSES.map((_, position) => ({
      type: SaoType.edge,
      position,
      offsets: [1, 1, -1, -1].map((sign, i) => this.bestOffset(index, 4 * position + i, sign, 0).offset),
    }));
    const bands = Array.from({ length: 32 }, (_, band) =>
      this.bestOffset(index, BANDS + band, this.statistics[index].errorOf(BANDS + band) < 0 ? -1 : 1, 1),
    );
    const costs = bands.slice(3).map((last, i) => bands[i].cost + bands[i + 1].cost + bands[i + 2].cost + last.cost);
    const position = costs.indexOf(Math.min(...costs));
    const offsets = bands.slice(position, position + 4).map(({ offset }) => offset);
    return [SAO_OFF[0], ...edges, { type: SaoType.band, position, offsets }];
  }

  private bestOffset(index: number, bin: number, sign: number, signBits: number): { offset: number; cost: number } {
    const { maxOffset } = this.syntax;
    const best = { offset: 0, cost: 1 };
    for (let size = 1; size <= maxOffset; size++) {
      const change = this.statistics[index].change(bin, sign * size);
      if (change >= 0) break;
      const cost = change / this.lambdas[index] + Math.min(size + 1, maxOffset) + signBits;
      if (cost >= best.cost) continue;
      best.offset = sign * size;
      best.cost = cost;
    }
    return best;
  }

  /** Only visible samples count. */
  private gather(index: number, visible: Plane): void {
    const { frame } = this;
    const { wasm } = this.heap;
    const plane = frame.planes[index];
    const { stride } = plane;
    for (const [edgeClass, [dx, dy]] of [...EDGE_CLASSES, [0, 0]].entries()) {
      const { left, top, right, bottom } = saoBounds(frame, plane, frame.ctu, dx, dy);
      const bins = this.statistics[index].bins.byteOffset + 32 * edgeClass;
      const source = this.workspace.sourceAt(index, left, top);
      const samples = plane.address + 2 * (top * stride + left);
      const width = Math.min(right, visible.width) - left;
      const height = Math.min(bottom, visible.height) - top;
      if (edgeClass < EDGE_CLASSES.length)
        wasm.edgeStatistics(bins, source, samples, stride, width, height, dy * stride + dx);
      else wasm.bandStatistics(bins, source, samples, stride, width, height, this.setup.format.bitDepth);
    }
  }
}

import { Contexts } from '../codec/entropy/contexts.js';
import {
  EDGE_CLASSES,
  edgeShape,
  SAO_OFF,
  type SaoCtu,
  type SaoPlane,
  SaoType,
  saoBounds,
} from '../codec/filters/sao.js';
import { Frame } from '../codec/frame.js';
import { type CodecSetup, SETUP } from '../codec/setup.js';
import { SaoSyntax } from '../codec/syntax/sao.js';
import type { Picture, Plane } from '../picture/picture.js';
import { inject, injectable } from '../plugin/tokens.js';
import { Counters } from './bit-counter.js';
import { lambdas } from './lambda.js';

/** Bins of the statistics: five shapes for each edge class, then 32 bands. */
const BANDS = 20;
const BIN_COUNT = BANDS + 32;
const SHAPES = [0, 1, 3, 4];

/** For each bin, how many samples fall in it and the sum of their errors. */
class Statistics {
  readonly counts = new Int32Array(BIN_COUNT);
  readonly errors = new Int32Array(BIN_COUNT);

  /** The change in squared error from adding `offset` to a bin. */
  change(bin: number, offset: number): number {
    return offset * (offset * this.counts[bin] - 2 * this.errors[bin]);
  }

  changeFor({ type, position, offsets }: SaoPlane): number {
    let change = 0;
    for (let i = 0; i < 4; i++) {
      change += this.change(
        type === SaoType.edge ? 5 * position + SHAPES[i] : BANDS + ((position + i) & 31),
        offsets[i],
      );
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
    @inject(Frame) private readonly frame: Frame,
    @inject(Contexts) private readonly contexts: Contexts,
    @inject(SaoSyntax) private readonly syntax: SaoSyntax,
    @inject(Counters) private readonly counters: Counters,
  ) {
    const [luma, chroma] = lambdas(setup);
    this.lambdas = [luma, chroma, chroma];
    this.statistics = frame.planes.map(() => new Statistics());
  }

  /** Appends the parameters of one slice's units. */
  searchSlice(picture: Picture, start: number, end: number, units: SaoCtu[]): void {
    const { frame, syntax } = this;
    const { looking, adapting } = this.counters;
    const switches = { saoLuma: true, saoChroma: frame.planes.length > 1 };
    this.contexts.reset(this.setup.qp);
    frame.sliceStart = start;
    for (frame.ctu = start; frame.ctu < end; frame.ctu++) {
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
      offsets: SHAPES.map((shape) => this.bestOffset(index, 5 * position + shape, shape < 2 ? 1 : -1, 0).offset),
    }));
    const bands = Array.from({ length: 32 }, (_, band) =>
      this.bestOffset(index, BANDS + band, this.statistics[index].errors[BANDS + band] < 0 ? -1 : 1, 1),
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

  private gather(index: number, source: Plane): void {
    const { frame } = this;
    const plane = frame.planes[index];
    const { samples, origin, stride } = plane;
    const { counts, errors } = this.statistics[index];
    const bandShift = this.setup.format.bitDepth - 5;
    counts.fill(0);
    errors.fill(0);
    for (let edgeClass = 0; edgeClass <= 4; edgeClass++) {
      const [dx, dy] = edgeClass < 4 ? EDGE_CLASSES[edgeClass] : [0, 0];
      const { left, top, right, bottom } = saoBounds(frame, plane, frame.ctu, dx, dy);
      const step = dy * stride + dx;
      for (let y = top; y < Math.min(bottom, source.height); y++) {
        for (let x = left, at = origin + y * stride + left; x < Math.min(right, source.width); x++, at++) {
          const bin = edgeClass < 4 ? 5 * edgeClass + edgeShape(samples, at, step) : BANDS + (samples[at] >> bandShift);
          counts[bin]++;
          errors[bin] += source.samples[y * source.width + x] - samples[at];
        }
      }
    }
  }
}

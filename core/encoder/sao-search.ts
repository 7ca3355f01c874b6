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
import { BANDS, SaoStatistics } from './sao-statistics.js';
import { Workspace } from './workspace.js';

/** A plane's options are numbered: none, then the edge classes by their own numbers, then the bands. */
const OFF_OPTION = -1;
const BAND_OPTION = EDGE_CLASSES.length;

/** Chooses each coding tree unit's offsets from the deblocked frame, by rate and distortion. */
@injectable()
export class SaoSearch {
  private readonly statistics: readonly SaoStatistics[];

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
    this.statistics = frame.planes.map(
      (_, index) => new SaoStatistics(heap, index === 0 ? luma : chroma, syntax.maxOffset),
    );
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
      for (let index = 0; index < picture.planes.length; index++) this.gather(index, picture.planes[index]);
      const candidates = syntax.mergeCandidates(units);
      candidates.push(this.ownParameters());
      let best = SAO_OFF;
      let least = Infinity;
      for (const unit of candidates) {
        syntax.code(looking, units, unit, switches);
        let cost = looking.take();
        for (let index = 0; index < frame.planes.length; index++)
          cost += this.statistics[index].distortion(unit[index]);
        if (cost < least) best = unit;
        least = Math.min(least, cost);
      }
      syntax.code(adapting, units, best, switches);
      adapting.take();
      units.push(best);
    }
  }

  /** The best of each edge class, the bands and no offsets: for luma, and for both chroma planes together. */
  private ownParameters(): SaoCtu {
    const unit = [SAO_OFF[0], SAO_OFF[1], SAO_OFF[2]];
    let leastLuma = Infinity;
    let leastChroma = Infinity;
    for (let option = OFF_OPTION; option <= BAND_OPTION; option++) {
      const luma = this.bestFor(0, option);
      const lumaCost = this.cost(0, luma, undefined);
      if (lumaCost < leastLuma) unit[0] = luma;
      leastLuma = Math.min(leastLuma, lumaCost);
      if (this.statistics.length === 1) continue;
      const cb = this.bestFor(1, option);
      const cr = this.bestFor(2, option);
      const chromaCost = this.cost(1, cb, undefined) + this.cost(2, cr, cb);
      if (chromaCost >= leastChroma) continue;
      leastChroma = chromaCost;
      unit[1] = cb;
      unit[2] = cr;
    }
    return unit;
  }

  private cost(index: number, plane: SaoPlane, cb: SaoPlane | undefined): number {
    const { looking } = this.counters;
    this.syntax.codePlane(looking, plane, cb);
    return looking.take() + this.statistics[index].distortion(plane);
  }

  private bestFor(index: number, option: number): SaoPlane {
    if (option === OFF_OPTION) return SAO_OFF[0];
    const statistics = this.statistics[index];
    const position = option === BAND_OPTION ? statistics.bestBands() : option;
    const first = option === BAND_OPTION ? BANDS + position : 4 * option;
    const offsets = [0, 0, 0, 0];
    for (let i = 0; i < 4; i++) offsets[i] = statistics.offsets[first + i];
    return { type: option === BAND_OPTION ? SaoType.band : SaoType.edge, position, offsets };
  }

  /** Only visible samples count. */
  private gather(index: number, visible: Plane): void {
    const { frame } = this;
    const { wasm } = this.heap;
    const plane = frame.planes[index];
    const statistics = this.statistics[index];
    const { stride } = plane;
    for (let option = 0; option <= BAND_OPTION; option++) {
      const dx = option === BAND_OPTION ? 0 : EDGE_CLASSES[option][0];
      const dy = option === BAND_OPTION ? 0 : EDGE_CLASSES[option][1];
      const { left, top, right, bottom } = saoBounds(frame, plane, frame.ctu, dx, dy);
      const bins = statistics.bins.byteOffset + 32 * option;
      const source = this.workspace.sourceAt(index, left, top);
      const samples = plane.address + 2 * (top * stride + left);
      const width = Math.min(right, visible.width) - left;
      const height = Math.min(bottom, visible.height) - top;
      if (option < BAND_OPTION) wasm.edgeStatistics(bins, source, samples, stride, width, height, dy * stride + dx);
      else wasm.bandStatistics(bins, source, samples, stride, width, height, this.setup.format.bitDepth);
    }
    statistics.chooseOffsets();
  }
}

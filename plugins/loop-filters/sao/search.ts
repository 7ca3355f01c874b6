import type { CodecMemory, Counter, Ctu, FilterSearch, Layout } from 'intralab/plugin';
import type { SaoKernels } from './kernels.js';
import { EDGE_CLASSES, SAO_OFF, type SaoCtu, type SaoPlane, type SaoSwitches, SaoType, saoBounds } from './offsets.js';
import { BANDS, SaoStatistics } from './statistics.js';
import { mergeCandidates, type SaoSyntax } from './syntax.js';

/** A plane's options are numbered: none, then the edge classes by their own numbers, then the bands. */
const OFF_OPTION = -1;
const BAND_OPTION = EDGE_CLASSES.length;

/** Chooses each coding tree unit's offsets from the deblocked frame, by rate and distortion. */
export class SaoSearch {
  private readonly statistics: readonly SaoStatistics[];

  constructor(
    private readonly wasm: SaoKernels,
    memory: CodecMemory,
    private readonly layout: Layout,
    private readonly bitDepth: number,
    private readonly syntax: SaoSyntax,
    { planes, lambdas }: FilterSearch,
  ) {
    this.statistics = planes.map((_, index) => new SaoStatistics(memory, lambdas[index], syntax.maxOffset));
  }

  search(picture: FilterSearch): { picture: SaoSwitches[]; ctus: SaoCtu[] } {
    const units: SaoCtu[] = [];
    const slices: { saoLuma: boolean; saoChroma: boolean }[] = [];
    for (const ctu of picture.ctus) {
      if (ctu.startsSlice) {
        picture.restart();
        slices.push({ saoLuma: false, saoChroma: false });
      }
      const unit = this.searchUnit(picture, ctu, units);
      units.push(unit);
      slices[ctu.slice].saoLuma ||= unit[0].type !== SaoType.off;
      slices[ctu.slice].saoChroma ||= unit[1].type !== SaoType.off;
    }
    return { picture: slices, ctus: units };
  }

  private searchUnit(picture: FilterSearch, ctu: Ctu, units: readonly SaoCtu[]): SaoCtu {
    const { syntax, statistics } = this;
    const { looking, adapting } = picture;
    const switches = { saoLuma: true, saoChroma: statistics.length > 1 };
    for (let index = 0; index < statistics.length; index++) this.gather(picture, ctu, index);
    let best = SAO_OFF;
    let least = Infinity;
    for (const unit of [...mergeCandidates(ctu, units), this.ownParameters(looking)]) {
      syntax.code(looking, unit, ctu, units, switches);
      let cost = looking.take();
      for (let index = 0; index < statistics.length; index++) cost += statistics[index].distortion(unit[index]);
      if (cost < least) best = unit;
      least = Math.min(least, cost);
    }
    syntax.code(adapting, best, ctu, units, switches);
    adapting.take();
    return best;
  }

  /** The best of each edge class, the bands and no offsets: for luma, and for both chroma planes together. */
  private ownParameters(looking: Counter): SaoCtu {
    const unit = [SAO_OFF[0], SAO_OFF[1], SAO_OFF[2]];
    let leastLuma = Infinity;
    let leastChroma = Infinity;
    for (let option = OFF_OPTION; option <= BAND_OPTION; option++) {
      const luma = this.bestFor(0, option);
      const lumaCost = this.cost(looking, 0, luma, undefined);
      if (lumaCost < leastLuma) unit[0] = luma;
      leastLuma = Math.min(leastLuma, lumaCost);
      if (this.statistics.length === 1) continue;
      const cb = this.bestFor(1, option);
      const cr = this.bestFor(2, option);
      const chromaCost = this.cost(looking, 1, cb, undefined) + this.cost(looking, 2, cr, cb);
      if (chromaCost >= leastChroma) continue;
      leastChroma = chromaCost;
      unit[1] = cb;
      unit[2] = cr;
    }
    return unit;
  }

  private cost(looking: Counter, index: number, plane: SaoPlane, cb: SaoPlane | undefined): number {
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
  private gather(picture: FilterSearch, ctu: Ctu, index: number): void {
    const { wasm, layout } = this;
    const plane = picture.planes[index];
    const visibleWidth = (layout.visibleWidth + plane.shift) >> plane.shift;
    const visibleHeight = (layout.visibleHeight + plane.shift) >> plane.shift;
    const statistics = this.statistics[index];
    const { stride } = plane;
    for (let option = 0; option <= BAND_OPTION; option++) {
      const dx = option === BAND_OPTION ? 0 : EDGE_CLASSES[option][0];
      const dy = option === BAND_OPTION ? 0 : EDGE_CLASSES[option][1];
      const { left, top, right, bottom } = saoBounds(layout.ctuSize, plane, ctu, dx, dy);
      const bins = statistics.bins.byteOffset + 32 * option;
      const source = picture.source[index].address + 2 * (top * stride + left);
      const samples = plane.address + 2 * (top * stride + left);
      const width = Math.min(right, visibleWidth) - left;
      const height = Math.min(bottom, visibleHeight) - top;
      if (option < BAND_OPTION) wasm.edgeStatistics(bins, source, samples, stride, width, height, dy * stride + dx);
      else wasm.bandStatistics(bins, source, samples, stride, width, height, this.bitDepth);
    }
    statistics.chooseOffsets();
  }
}

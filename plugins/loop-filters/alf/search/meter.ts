import type { Ctu, FilterSearch } from 'intralab/plugin';
import { SUMS_SIDE } from '../assembly/records.js';
import type { Area, Plane, UnitFilters, Window } from '../unit-filters.js';
import type { Sums } from './sums.js';

/** The units whose blocks are sorted by class at one time cover this many samples, so that they stay in the cache. */
const SAMPLES_AT_ONCE = 1 << 17;

/** Measures the visible part of units against the original. Errors and sums are in bits' worth. */
export class Meter {
  /** Room for one filtered unit. */
  readonly trial: Window;
  private readonly kernelSums: number;

  constructor(private readonly units: UnitFilters) {
    const stride = units.layout.ctuSize;
    this.trial = { address: units.memory.allocate(2 * stride * stride), stride };
    this.kernelSums = units.memory.allocate(8 * SUMS_SIDE * SUMS_SIDE);
  }

  errorOf(samples: Window, search: FilterSearch, plane: number, ctu: Ctu): number {
    const { address, stride, width, height } = this.visibleArea(search.source[plane], ctu);
    const error = this.units.wasm.squaredError(address, stride, samples.address, samples.stride, width, height);
    return error / search.lambdas[plane];
  }

  /** Adds some units of `from` to the sums of each class, or with a `sign` of −1 takes them out. */
  addDiamond(
    byClass: readonly Sums[],
    sign: number,
    search: FilterSearch,
    plane: number,
    from: Plane,
    ctus: readonly Ctu[],
  ): void {
    const { units } = this;
    const shape = plane === 0 ? units.luma : units.chroma;
    const boundary = units.boundaryOf(shape, from.shift);
    const atOnce = SAMPLES_AT_ONCE / units.layout.ctuSize ** 2;
    for (let first = 0; first < ctus.length; first += atOnce) {
      const areas = ctus.slice(first, first + atOnce).map((ctu) => ({
        source: this.visibleArea(search.source[plane], ctu),
        samples: units.areaOf(from, ctu).address,
        classes: plane === 0 ? units.classesOf(ctu) : 0,
      }));
      for (const [wanted, sums] of byClass.entries()) {
        units.wasm.startSums(this.kernelSums, sums.termCount);
        for (const { source, samples, classes } of areas) {
          // biome-ignore format: the area, then what is taken from it
          units.wasm.sumDiamond(
            source.address, samples, source.stride, source.width, source.height, boundary,
            shape.taps, shape.tapCount, classes, units.classStride, wanted, units.bitDepth,
          );
        }
        this.finish(sums, sign / search.lambdas[plane]);
      }
    }
  }

  addCross(
    sums: Sums,
    sign: number,
    search: FilterSearch,
    plane: number,
    luma: Plane,
    from: Plane,
    ctus: readonly Ctu[],
  ): void {
    const { units } = this;
    units.wasm.startSums(this.kernelSums, sums.termCount);
    for (const ctu of ctus) {
      const { address, stride, width, height } = this.visibleArea(search.source[plane], ctu);
      // biome-ignore format: the area, then what is taken from it
      units.wasm.sumCross(
        address, units.areaOf(from, ctu).address, stride, width, height, units.boundaryOf(units.cross),
        units.cross.taps, units.areaOf(luma, ctu).address, luma.stride, from.shift,
      );
    }
    this.finish(sums, sign / search.lambdas[plane]);
  }

  private finish(sums: Sums, weight: number): void {
    this.units.wasm.finishSums();
    sums.take(this.units.memory.floats, this.kernelSums / 8, weight);
  }

  private visibleArea({ address, stride, shift }: Plane, ctu: Ctu): Area {
    const { visibleWidth, visibleHeight } = this.units.layout;
    const [width, height] = [(visibleWidth + shift) >> shift, (visibleHeight + shift) >> shift];
    return this.units.areaOf({ address, stride, shift, width, height }, ctu);
  }
}

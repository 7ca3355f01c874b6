import type { CodecMemory, Kernels, Layout } from 'intralab/plugin';
import { FILTER_BYTES, FILTER_CLIPS } from './assembly/records.js';
import { ALF_KERNELS, type AlfKernels } from './kernels.js';
import { type AlfFilter, CLASS_COUNT, type CrossFilter, type LumaSet } from './parameters.js';
import { CHROMA_TAPS, CROSS_TAPS, clippingValue, LUMA_TAPS, ORIENTATIONS, type Tap } from './taps.js';

/** A coding tree unit's first luma sample. */
export interface Corner {
  readonly x: number;
  readonly y: number;
}

/** Where a unit's samples lie in the codec's memory. */
export interface Window {
  readonly address: number;
  readonly stride: number;
}

export interface Area extends Window {
  readonly width: number;
  readonly height: number;
}

/** A whole plane. Luma positions shifted right by `shift` are its own. */
export interface Plane extends Area {
  readonly shift: number;
}

/** A filter's shape as the kernels take it. */
export interface Shape {
  /** The address of its taps, in the order of the coefficients, for each orientation. */
  readonly taps: number;
  readonly tapCount: number;
  /** How many rows above a unit's end the virtual boundary lies. */
  readonly boundaryRows: number;
}

/** Runs the kernels on one coding tree unit, with the filter that was loaded last. */
export class UnitFilters {
  readonly wasm: AlfKernels;
  readonly memory: CodecMemory;
  readonly luma: Shape;
  readonly chroma: Shape;
  readonly cross: Shape;
  readonly classStride: number;
  private readonly classes: number;
  private readonly filters: number;

  constructor(
    kernels: Kernels,
    readonly layout: Layout,
    readonly bitDepth: number,
  ) {
    this.wasm = kernels.link(ALF_KERNELS);
    this.memory = kernels.memory;
    const oriented = ORIENTATIONS.flatMap((order) => LUMA_TAPS.map((_, i) => LUMA_TAPS[order.indexOf(i)]));
    this.luma = this.storeShape(oriented, LUMA_TAPS.length, 4);
    this.chroma = this.storeShape(CHROMA_TAPS, CHROMA_TAPS.length, 2);
    this.cross = this.storeShape(CROSS_TAPS, CROSS_TAPS.length, 4);
    this.classStride = (layout.ctusWide * layout.ctuSize) >> 2;
    this.classes = this.memory.allocate(this.classStride * Math.ceil(layout.height / 4));
    this.filters = this.memory.allocate(CLASS_COUNT * ORIENTATIONS.length * FILTER_BYTES);
  }

  areaOf({ address, stride, width, height, shift }: Plane, ctu: Corner): Area {
    const [x, y, size] = [ctu.x >> shift, ctu.y >> shift, this.layout.ctuSize >> shift];
    return {
      address: address + 2 * (y * stride + x),
      stride,
      width: Math.min(size, width - x),
      height: Math.min(size, height - y),
    };
  }

  boundaryOf(shape: Shape, shift = 0): number {
    return (this.layout.ctuSize >> shift) - shape.boundaryRows;
  }

  classesOf(ctu: Corner): number {
    return this.classes + (ctu.y >> 2) * this.classStride + (ctu.x >> 2);
  }

  /** Comes before the unit's luma is filtered. Here and below, a plane whose neighbours are read must be a copy. */
  classify(luma: Plane, ctu: Corner): void {
    const { address, stride, width, height } = this.areaOf(luma, ctu);
    const boundary = this.boundaryOf(this.luma);
    this.wasm.classify(this.classesOf(ctu), this.classStride, address, stride, width, height, boundary, this.bitDepth);
  }

  loadLuma({ filters, filterOfClass }: LumaSet): void {
    let entry = 0;
    for (const filter of filterOfClass) {
      for (const order of ORIENTATIONS) this.store(entry++, filters[filter], order);
    }
  }

  loadChroma(filter: AlfFilter): void {
    this.store(0, filter, ORIENTATIONS[0]);
  }

  loadCross(filter: CrossFilter): void {
    this.memory.shorts.set([...filter, 0], this.filters / 2);
  }

  filterLuma(to: Window, from: Plane, ctu: Corner): void {
    this.filterDiamond(to, this.areaOf(from, ctu), this.luma, 0, this.classesOf(ctu));
  }

  filterChroma(to: Window, from: Plane, ctu: Corner): void {
    this.filterDiamond(to, this.areaOf(from, ctu), this.chroma, from.shift, 0);
  }

  /** `to` may be the unit's own place in `from`. */
  addCross(to: Window, from: Plane, luma: Plane, ctu: Corner): void {
    const { address, stride, width, height } = this.areaOf(from, ctu);
    // biome-ignore format: the areas, then the filter
    this.wasm.addCross(
      to.address, to.stride, address, stride, width, height, this.boundaryOf(this.cross),
      this.cross.taps, this.filters, this.areaOf(luma, ctu).address, luma.stride, from.shift, this.bitDepth,
    );
  }

  private filterDiamond(to: Window, from: Area, shape: Shape, shift: number, classes: number): void {
    // biome-ignore format: the areas, then the filter
    this.wasm.filterDiamond(
      to.address, to.stride, from.address, from.stride, from.width, from.height, this.boundaryOf(shape, shift),
      shape.taps, shape.tapCount, this.filters, classes, this.classStride, this.bitDepth,
    );
  }

  private storeShape(list: readonly Tap[], tapCount: number, boundaryRows: number): Shape {
    const taps = this.memory.allocate(2 * (list.length + 1));
    this.memory.bytes.set(list.flat(), taps);
    return { taps, tapCount, boundaryRows };
  }

  private store(entry: number, { coefficients, clips }: AlfFilter, order: readonly number[]): void {
    const { shorts } = this.memory;
    const first = (this.filters + entry * FILTER_BYTES) / 2;
    for (let tap = 0; tap < coefficients.length; tap++) {
      shorts[first + tap] = coefficients[order[tap]];
      const limit = clippingValue(clips[order[tap]], this.bitDepth);
      for (let i = 0; i < 4; i++) shorts[first + FILTER_CLIPS / 2 + 4 * tap + i] = limit;
    }
  }
}

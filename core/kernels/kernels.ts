import * as record from './assembly/records.js';
import { type Bases, type Matrix, StoredBases } from './bases.js';
import { addressOf, type CodecMemory, type Heap, type SampleBuffer, type ValueBuffer } from './heap.js';
import { LINE_COUNT, LineBuffer, type ReferenceLine, realLine } from './line-buffer.js';
import type { KernelModule } from './modules.js';
import { storeRay } from './rays.js';
import type { WasmKernels } from './wasm.js';

/** The most modes one predictor may have. */
export const MAX_MODES = 256;

/** One direction of angular prediction, with its filters. */
export interface Ray {
  /** Whether the ray hits the left column rather than the row above. */
  readonly fromLeft: boolean;
  /** 32nds of a sample moved away from the corner for each row (or column) crossed; from −32 to 1024. */
  readonly slope: number;
  /** Read the line through HEVC's smoothing filter. */
  readonly smooth?: boolean;
  /** Add half the other side's gradient to the first column (or row), as HEVC does for slope 0. */
  readonly edgeFilter?: boolean;
  /** Interpolate with these taps rather than linearly. */
  readonly taps?: Taps;
}

/** A four-tap interpolation filter that the kernels can read. */
export interface Taps {
  readonly address: number;
}

/** Rays that the kernels can read. */
export interface RayTable {
  readonly address: number;
}

/** A request to score several modes of one predictor against the same samples. */
export interface ScoreBatch {
  /** The first `count` entries are mode numbers. */
  readonly modes: Int32Array;
  count: number;
  /** Receives the SATD of each. */
  readonly costs: Int32Array;
  /** Where the kernels find it. */
  readonly address: number;
}

/** SIMD routines for plugins. Those named `create…` allocate for good: call them once, not for each block. */
export interface Kernels {
  /** A buffer of `count` samples; by default enough for any block. */
  createBuffer(count?: number): SampleBuffer;
  /** The same for signed values. */
  createValues(count?: number): ValueBuffer;
  /** A transform along one axis. `matrixFor` is asked for each length from 2 up when that is first needed. */
  createBases(matrixFor: (size: number) => Matrix): Bases;
  /** The codec's memory, in which every `address` lies. */
  readonly memory: CodecMemory;
  /** The exports of a module of the plugin's own, bound to that memory. */
  link<Exports>(module: KernelModule<Exports>): Exports;
  createBatch(): ScoreBatch;
  /**
   * A function that copies a line into one of the plugin's own, to be filtered, say. The copy may be written until it
   * is first predicted from, and lasts until the function's next call.
   */
  createLineCopier(): (line: ReferenceLine) => ReferenceLine;
  /** `phases[f]` holds four taps that sum to 64, for a position f/32 past the second of four samples. */
  createTaps(phases: readonly (readonly number[])[]): Taps;
  createRays(rays: readonly Ray[]): RayTable;
  planar(line: ReferenceLine, smooth: boolean, out: SampleBuffer): void;
  dc(line: ReferenceLine, edgeFilter: boolean, out: SampleBuffer): void;
  angular(line: ReferenceLine, rays: RayTable, index: number, out: SampleBuffer): void;
  /** Scores the rays whose indices are the batch's modes. */
  scoreAngular(line: ReferenceLine, rays: RayTable, source: SampleBuffer, batch: ScoreBatch): void;
  /** Mixes `weight`/64 of `other` into the first `count` samples of `out`, rounding to nearest. */
  blend(out: SampleBuffer, other: SampleBuffer, weight: number, count: number): void;
  /** Sum of absolute Hadamard-transformed differences, on the scale of the search's other scores. It will never change. */
  satd(a: SampleBuffer, b: SampleBuffer, width: number, height: number): number;
  /** Sum of squared differences. */
  ssd(a: SampleBuffer, b: SampleBuffer, width: number, height: number): number;
}

export class SimdKernels implements Kernels {
  private readonly wasm: WasmKernels;

  constructor(
    private readonly heap: Heap,
    private readonly bitDepth: number,
  ) {
    this.wasm = heap.wasm;
  }

  createBuffer(count?: number): SampleBuffer {
    return this.heap.samples(count);
  }

  createValues(count?: number): ValueBuffer {
    return this.heap.values(count);
  }

  createBases(matrixFor: (size: number) => Matrix): Bases {
    return new StoredBases(this.heap, matrixFor);
  }

  get memory(): CodecMemory {
    return this.heap;
  }

  link<Exports>(module: KernelModule<Exports>): Exports {
    return this.heap.link(module);
  }

  createBatch(): ScoreBatch {
    const address = this.heap.allocate(8 * MAX_MODES);
    const modes = new Int32Array(this.heap.buffer, address, MAX_MODES);
    const costs = new Int32Array(this.heap.buffer, address + 4 * MAX_MODES, MAX_MODES);
    return { modes, count: 0, costs, address };
  }

  createLineCopier(): (line: ReferenceLine) => ReferenceLine {
    const copies = Array.from(
      { length: LINE_COUNT },
      (_, distance) => new LineBuffer(this.heap, distance, this.bitDepth),
    );
    return (line) => copies[line.distance].copy(realLine(line));
  }

  createTaps(phases: readonly (readonly number[])[]): Taps {
    if (phases.length !== 32 || phases.some((taps) => taps.length !== 4)) {
      throw new RangeError('a filter needs 32 phases of 4 taps');
    }
    const address = this.heap.allocate(256);
    this.heap.shorts.set(phases.flat(), address / 2);
    return { address };
  }

  createRays(rays: readonly Ray[]): RayTable {
    const address = this.heap.allocate(rays.length * record.RAY_BYTES);
    for (const [index, ray] of rays.entries()) storeRay(this.heap, address + index * record.RAY_BYTES, ray);
    return { address };
  }

  planar(line: ReferenceLine, smooth: boolean, out: SampleBuffer): void {
    this.wasm.planar(line.address, smooth ? 1 : 0, addressOf(out, realLine(line).area));
  }

  dc(line: ReferenceLine, edgeFilter: boolean, out: SampleBuffer): void {
    this.wasm.dc(line.address, edgeFilter ? 1 : 0, addressOf(out, realLine(line).area));
  }

  angular(line: ReferenceLine, rays: RayTable, index: number, out: SampleBuffer): void {
    this.wasm.angular(line.address, rays.address + index * record.RAY_BYTES, addressOf(out, realLine(line).area));
  }

  scoreAngular(line: ReferenceLine, rays: RayTable, source: SampleBuffer, batch: ScoreBatch): void {
    const costs = batch.address + 4 * MAX_MODES;
    const samples = addressOf(source, realLine(line).area);
    this.wasm.scoreAngular(line.address, rays.address, batch.address, batch.count, samples, costs);
  }

  blend(out: SampleBuffer, other: SampleBuffer, weight: number, count: number): void {
    if ((weight & 127) !== weight || weight > 64) {
      throw new RangeError(`a blend's weight must be a whole number from 0 to 64, not ${weight}`);
    }
    this.wasm.blend(addressOf(out, count), addressOf(other, count), weight, count);
  }

  satd(a: SampleBuffer, b: SampleBuffer, width: number, height: number): number {
    return this.wasm.satd(addressOf(a, width * height), addressOf(b, width * height), width, height);
  }

  ssd(a: SampleBuffer, b: SampleBuffer, width: number, height: number): number {
    return this.wasm.ssd(addressOf(a, width * height), addressOf(b, width * height), width * height) >>> 0;
  }
}

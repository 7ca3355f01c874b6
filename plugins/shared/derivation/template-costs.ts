// How well each of H.266's modes would have predicted the block's nearest reference line from the one behind it.

import type { Block, Kernels } from 'intralab/plugin';
import { sampleAddress } from '../addresses.js';
import { createInts } from '../kernel-arrays.js';
import { shapeIndex } from '../shape-index.js';
import { MODE_COUNT, PLACES } from './assembly/records.js';
import { meetingPoints, type Place, placesOf, type Size } from './geometry.js';
import { type DerivationKernels, KERNELS } from './kernels.js';

const MOST_MASKS = 64;

interface Layout {
  /** Each place's index in the nearest line, from the corner. */
  readonly indices: Int32Array;
  readonly offsets: number;
  /** Four masks: no side, the row above, the left column, both. */
  readonly sides: number;
}

export class TemplateCosts {
  /** By mode: the sum of its absolute errors on the sides that are available. */
  readonly totals: Int32Array;
  /** The number of places in the template. */
  count = 0;
  private readonly wasm: DerivationKernels;
  private readonly layouts: (Layout | undefined)[] = new Array(64).fill(undefined);
  private readonly content: Uint16Array;
  private readonly sums: Int32Array;
  private readonly errors: number;
  private serial = -1;

  constructor(private readonly kernels: Kernels) {
    const { memory } = kernels;
    this.wasm = kernels.link(KERNELS);
    this.totals = createInts(memory, MODE_COUNT);
    this.sums = createInts(memory, MOST_MASKS);
    this.content = kernels.createBuffer(PLACES).samples;
    this.errors = memory.allocate(2 * PLACES * MODE_COUNT);
  }

  measure(block: Block): this {
    if (block.serial === this.serial) return this;
    this.serial = block.serial;
    const { content, errors, totals } = this;
    const { indices, offsets, sides } = this.layoutOf(block);
    const { samples, corner } = block.line(0);
    for (let i = 0; i < indices.length; i++) content[i] = samples[corner + indices[i]];
    const available =
      (block.isAvailable(block.x, block.y - 1) ? 1 : 0) + (block.isAvailable(block.x - 1, block.y) ? 2 : 0);
    const mask = sides + 2 * PLACES * available;
    const far = block.line(1);
    const start = sampleAddress(far, far.first);
    this.count = indices.length;
    this.wasm.measure(
      start,
      far.last - far.first + 1,
      offsets,
      content.byteOffset,
      mask,
      this.count,
      errors,
      totals.byteOffset,
    );
    return this;
  }

  /** Stores which places of a shape's template belong to each of some parts, for `split`. */
  createMasks(size: Size, partCount: number, holds: (part: number, place: Place) => boolean): number {
    const { memory } = this.kernels;
    const address = memory.allocate(2 * PLACES * partCount);
    const places = placesOf(size);
    for (let part = 0; part < partCount; part++) {
      const mask = places.map((place) => Number(holds(part, place)));
      memory.shorts.set(mask, (address >> 1) + PLACES * part);
    }
    return address;
  }

  /** A mode's cost in each part of the measured template. The array lasts until the next call. */
  split(mode: number, masks: number, maskCount: number): Int32Array {
    this.wasm.sumUnder(this.errors + 2 * PLACES * mode, masks, maskCount, this.count, this.sums.byteOffset);
    return this.sums;
  }

  /** A mode's cost on the row above. */
  above(mode: number, block: Block): number {
    if (!block.isAvailable(block.x, block.y - 1)) return 0;
    return this.split(mode, this.layoutOf(block).sides + 2 * PLACES, 1)[0];
  }

  private layoutOf(size: Size): Layout {
    return this.layouts[shapeIndex(size)] ?? this.addLayout(size);
  }

  private addLayout(size: Size): Layout {
    const { memory } = this.kernels;
    const places = placesOf(size);
    const offsets = memory.allocate(2 * PLACES * MODE_COUNT);
    for (let mode = 0; mode < MODE_COUNT; mode++)
      memory.shorts.set(
        meetingPoints(mode, size, places).map((point) => 2 * point),
        (offsets >> 1) + PLACES * mode,
      );
    const indices = Int32Array.from(places, ({ x, y }) => x - y);
    const sides = this.createMasks(size, 4, (part, { y }) => (part & (y < 0 ? 1 : 2)) !== 0);
    const layout = { indices, offsets, sides };
    this.layouts[shapeIndex(size)] = layout;
    return layout;
  }
}

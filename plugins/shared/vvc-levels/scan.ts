// One shape's order of levels and its choice of contexts (H.266 9.3.4.2.4, 9.3.4.2.8 and 9.3.4.2.9), as tables.
import type { CodecMemory } from 'intralab/plugin';
import * as record from './assembly/records.js';
import { binBudget, type Grouping, groupingOf, indexOfPlace, log2, type Place } from './groups.js';

/** Coefficients past this column and row are always zero. */
const MOST_CODED = 32;
/** By log2 of the side. */
const LUMA_LAST_CONTEXTS = [0, 0, 0, 3, 6, 10, 15];
/** The neighbours that choose a level's contexts. */
export const TEMPLATE: readonly Place[] = [
  [1, 0],
  [2, 0],
  [0, 1],
  [1, 1],
  [0, 2],
];

function lastContexts(first: number, side: number, isChroma: boolean): Uint8Array {
  const offset = isChroma ? 20 : LUMA_LAST_CONTEXTS[log2(side)];
  const shift = isChroma ? Math.min(side >> 3, 2) : (log2(side) + 1) >> 2;
  const length = Math.max(2 * log2(Math.min(side, MOST_CODED)) - 1, 0);
  return Uint8Array.from({ length }, (_, bin) => first + offset + (bin >> shift));
}

function significanceClass(diagonal: number, isChroma: boolean): number {
  if (isChroma) return record.CHROMA_SIGNIFICANCE + (diagonal < 2 ? 4 : 0);
  return diagonal < 2 ? 8 : diagonal < 5 ? 4 : 0;
}

function magnitudeClass(diagonal: number, isChroma: boolean): number {
  if (isChroma) return record.CHROMA_MAGNITUDE + (diagonal === 0 ? 6 : 1);
  return diagonal === 0 ? 16 : diagonal < 3 ? 11 : diagonal < 10 ? 6 : 1;
}

/** A scan's tables. They are the same for every codec. */
class Tables {
  /** The kernels' record, but for its addresses. */
  readonly record = new Uint8Array(record.SCAN_BYTES);
  /** Of the part that may have levels. */
  readonly codedWidth: number;
  readonly groupLog2: number;
  readonly budget: number;
  /** By scan position: the raster index in the block, and the four bytes of its place. */
  readonly raster: Uint16Array;
  readonly places: Int32Array;
  /** The scan position of each raster index in the coded part. */
  readonly positions: Uint16Array;
  /** Four bytes a group: the groups to its right, below it, and below right. */
  readonly neighbours: Uint8Array;
  readonly lastXContexts: Uint8Array;
  readonly lastYContexts: Uint8Array;
  /** The contexts of a group's flag, and of the last level's magnitude. */
  readonly groupContext: number;
  readonly lastMagnitude: number;
  /** From one set of significance contexts to the next; a quantiser's state picks the set. */
  readonly setStride: number;

  constructor(width: number, height: number, isChroma: boolean) {
    this.codedWidth = Math.min(width, MOST_CODED);
    const grouping = groupingOf(this.codedWidth, Math.min(height, MOST_CODED));
    const { groups, inner, places } = grouping;
    this.groupLog2 = log2(inner.length);
    this.budget = binBudget(places.length);
    this.lastXContexts = lastContexts(record.LAST_X, width, isChroma);
    this.lastYContexts = lastContexts(record.LAST_Y, height, isChroma);
    this.groupContext = record.GROUP_FLAG + (isChroma ? 2 : 0);
    this.lastMagnitude = isChroma ? record.CHROMA_MAGNITUDE : 0;
    this.setStride = isChroma ? 8 : 12;

    this.raster = new Uint16Array(places.length);
    this.places = new Int32Array(places.length);
    this.positions = new Uint16Array(places.length);
    places.forEach(([x, y], position) => {
      this.raster[position] = y * width + x;
      this.positions[y * this.codedWidth + x] = position;
      this.places[position] =
        x | (y << 8) | (significanceClass(x + y, isChroma) << 16) | (magnitudeClass(x + y, isChroma) << 24);
    });

    const { record: bytes } = this;
    const field = (offset: number, ...values: number[]): void => new Int32Array(bytes.buffer, offset).set(values);
    field(record.SCAN_AREA, width * height);
    field(record.SCAN_GROUP_COUNT, groups.length);
    field(record.SCAN_GROUP_LOG2, this.groupLog2);
    field(record.SCAN_BUDGET, this.budget);
    field(record.SCAN_CHROMA, Number(isChroma));
    const offsets = Array.from(this.raster.subarray(0, inner.length));
    const runs = runsOf(offsets);
    field(record.SCAN_RUNS, ...runs.map((run) => 2 * run));
    bytes.set(shufflesOf(offsets, runs), record.SCAN_SHUFFLES);
    bytes.set([this.lastXContexts.length, ...this.lastXContexts], record.SCAN_LAST_X);
    bytes.set([this.lastYContexts.length, ...this.lastYContexts], record.SCAN_LAST_Y);
    storeTemplates(bytes, grouping);
    this.neighbours = bytes.subarray(record.SCAN_NEIGHBOURS);
    groups.forEach(([x, y], group) => {
      const found = [
        indexOfPlace(groups, x + 1, y),
        indexOfPlace(groups, x, y + 1),
        indexOfPlace(groups, x + 1, y + 1),
      ];
      this.neighbours.set(
        found.map((other) => (other < 0 ? record.NO_GROUP : other)),
        4 * group,
      );
    });
  }
}

const TABLES = new Map<number, Tables>();

export interface Scan extends Tables {
  /** The record that the kernels read. */
  readonly address: number;
}

export function createScan(memory: CodecMemory, width: number, height: number, isChroma: boolean): Scan {
  const key = 256 * width + 2 * height + Number(isChroma);
  const tables = TABLES.get(key) ?? new Tables(width, height, isChroma);
  TABLES.set(key, tables);
  const store = ({ buffer, byteLength }: ArrayBufferView): number => {
    const address = memory.allocate(byteLength);
    memory.bytes.set(new Uint8Array(buffer), address);
    return address;
  };
  const address = store(tables.record);
  memory.ints[(address + record.SCAN_RASTER) / 4] = store(tables.raster);
  memory.ints[(address + record.SCAN_PLACES) / 4] = store(tables.places);
  return { ...tables, address };
}

/** The starts of four runs of four values that cover a group. */
function runsOf(offsets: readonly number[]): number[] {
  const runs = [...new Set(offsets.map((offset) => offset & ~3))];
  return [0, 1, 2, 3].map((i) => runs[i] ?? 0);
}

function shufflesOf(offsets: readonly number[], runs: readonly number[]): Uint8Array {
  const shuffles = new Uint8Array(64).fill(255);
  offsets.forEach((offset, n) => {
    const source = 4 * runs.indexOf(offset & ~3) + (offset & 3);
    shuffles.set([2 * (source & 7), 2 * (source & 7) + 1], 32 * (n >> 3) + 16 * (source >> 3) + 2 * (n & 7));
  });
  return shuffles;
}

function storeTemplates(bytes: Uint8Array, { groupWidth, groupHeight, inner }: Grouping): void {
  inner.forEach(([x, y], n) => {
    TEMPLATE.forEach(([right, down], i) => {
      const across = Math.floor((x + right) / groupWidth);
      const below = Math.floor((y + down) / groupHeight);
      const cell = indexOfPlace(inner, (x + right) % groupWidth, (y + down) % groupHeight);
      const isInner = across + below === 0;
      if (isInner) bytes[record.SCAN_READERS + 8 * cell + (cell - n - 1)] = 255;
      // Only a group that is one sample thick can be stepped over, and its block is as thin.
      const isOuter = !isInner && across < 2 && below < 2;
      bytes[record.SCAN_OUTER_CELLS + 5 * n + i] = isOuter ? 16 * (across + 2 * below - 1) + cell : record.NO_CELL;
    });
  });
}

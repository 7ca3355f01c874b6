// Coefficient order (H.265 6.5.3 to 6.5.5) and context selection (9.3.4.2.3 to 9.3.4.2.7) for each block shape.
// A rectangle's 4×4 groups are scanned diagonally, and each side's last position is coded as a square of that side's.
import type { CodecMemory, Direction, KnownMode, SampleFormat, Syntax, TransformBlock } from 'intralab/plugin';
import { SHAPE_COUNT } from 'intralab/plugin';
import * as record from './assembly/records.js';

export const ScanOrder = { diagonal: 0, horizontal: 1, vertical: 2 } as const;
export const SCAN_KINDS = ['diagonal', 'horizontal', 'vertical'] as const;

const LAST_INIT = [110, 110, 124, 125, 140, 153, 125, 127, 140, 109, 111, 143, 127, 111, 79, 108, 123, 63];
const GROUP_INIT = [91, 171, 134, 141];
const SIGNIFICANCE_INIT = [
  111, 111, 125, 110, 110, 94, 124, 108, 124, 107, 125, 141, 179, 153, 125, 107, 125, 141, 179, 153, 125, 107, 125, 141,
  179, 153, 125, 140, 139, 182, 182, 152, 136, 152, 136, 153, 136, 139, 111, 136, 139, 111,
];
const GREATER1_INIT = [
  140, 92, 137, 138, 140, 152, 138, 139, 153, 74, 149, 92, 139, 107, 122, 152, 140, 179, 166, 182, 140, 227, 122, 197,
];
const GREATER2_INIT = [138, 153, 136, 167, 152, 152];
const SMALL_BLOCK_CONTEXTS = [0, 1, 4, 5, 2, 3, 4, 5, 6, 6, 8, 8, 7, 7, 8, 8];

/** The first context of each residual element, counted from the plugin's first: the kernels keep them in bytes. */
interface ResidualContexts {
  readonly lastFirst: number;
  readonly lastSecond: number;
  readonly group: number;
  readonly significance: number;
  readonly greater1: number;
  readonly greater2: number;
}

function scanPlaces(width: number, height: number, order: number): [number, number][] {
  const places = Array.from({ length: width * height }, (_, i): [number, number] => [i % width, (i / width) | 0]);
  if (order === ScanOrder.horizontal) return places;
  if (order === ScanOrder.vertical) return places.sort(([ax, ay], [bx, by]) => ax - bx || ay - by);
  return places.sort(([ax, ay], [bx, by]) => ax + ay - bx - by || ax - bx);
}

/** 2 near the likely levels, down to 0 far from them, given which neighbouring groups have any. */
function closeness(neighbours: number, x: number, y: number): number {
  if (neighbours === 0) return x + y === 0 ? 2 : x + y < 3 ? 1 : 0;
  return neighbours === 3 ? 2 : Math.max(0, 2 - (neighbours === 1 ? y : x));
}

/** One shape's scan. The tables are views of the record that the kernels read. */
export class Scan {
  readonly address: number;
  readonly log2Area: number;
  readonly groupPlaces: Uint8Array;
  readonly places: Uint8Array;
  readonly lastXContexts: Uint8Array;
  readonly lastYContexts: Uint8Array;
  readonly significance: Uint8Array;
  /** The scan position of each raster position. */
  readonly positions: Uint16Array;
  readonly groupContext: number;
  readonly greater1Context: number;
  readonly greater2Context: number;
  readonly laterSet: number;

  constructor(
    memory: CodecMemory,
    contexts: ResidualContexts,
    readonly isLuma: boolean,
    readonly width: number,
    readonly height: number,
    readonly order: number,
  ) {
    this.address = memory.allocate(record.SCAN_BYTES);
    this.log2Area = Math.log2(width * height) | 0;
    const bytes = memory.bytes.subarray(this.address, this.address + record.SCAN_BYTES);
    const table = (offset: number, values: readonly number[]): Uint8Array => {
      bytes.set(values, offset);
      return bytes.subarray(offset, offset + values.length);
    };
    const field = (offset: number, value: number): number => {
      memory.ints[(this.address + offset) / 4] = value;
      return value;
    };
    const groups = scanPlaces(width / 4, height / 4, order);
    const inner = scanPlaces(4, 4, order);
    field(record.SCAN_WIDTH, width);
    field(record.SCAN_HEIGHT, height);
    field(record.SCAN_GROUPS, groups.length);
    this.groupContext = field(record.SCAN_GROUP_CONTEXT, contexts.group + (isLuma ? 0 : 2));
    this.greater1Context = field(record.SCAN_GREATER1_CONTEXT, contexts.greater1 + (isLuma ? 0 : 16));
    this.greater2Context = field(record.SCAN_GREATER2_CONTEXT, contexts.greater2 + (isLuma ? 0 : 4));
    this.laterSet = field(record.SCAN_LATER_SET, isLuma ? 2 : 0);
    this.groupPlaces = table(
      record.SCAN_GROUP_PLACES,
      groups.map(([x, y]) => x + 16 * y),
    );
    const places = inner.map(([x, y]) => x + 4 * y);
    this.places = table(record.SCAN_PLACES, places);
    table(record.SCAN_SHUFFLES, shufflesFor(places));
    table(record.SCAN_UNSHUFFLES, shufflesFor(places.map((_, place) => places.indexOf(place))));
    const swapped = order === ScanOrder.vertical;
    const [lastX, lastY] = swapped
      ? [contexts.lastSecond, contexts.lastFirst]
      : [contexts.lastFirst, contexts.lastSecond];
    this.lastXContexts = table(record.SCAN_LAST_X_CONTEXTS, this.lastContexts(lastX, width));
    this.lastYContexts = table(record.SCAN_LAST_Y_CONTEXTS, this.lastContexts(lastY, height));
    this.significance = table(
      record.SCAN_SIGNIFICANCE,
      Array.from(
        { length: 128 },
        (_, i) => contexts.significance + this.significanceContext(i >= 64, (i >> 4) & 3, ...inner[i & 15]),
      ),
    );
    this.positions = new Uint16Array(width * height);
    for (let position = 0; position < width * height; position++) {
      this.positions[this.rowOf(position) * width + this.columnOf(position)] = position;
    }
  }

  columnOf(position: number): number {
    return 4 * (this.groupPlaces[position >> 4] & 15) + (this.places[position & 15] & 3);
  }

  rowOf(position: number): number {
    return 4 * (this.groupPlaces[position >> 4] >> 4) + (this.places[position & 15] >> 2);
  }

  private lastContexts(first: number, side: number): number[] {
    const size = Math.log2(side) | 0;
    const offset = this.isLuma ? 3 * (size - 2) + ((size - 1) >> 2) : 15;
    const shift = this.isLuma ? (size + 1) >> 2 : size - 2;
    return Array.from({ length: 2 * size - 1 }, (_, bin) => first + offset + (bin >> shift));
  }

  private significanceContext(isLaterGroup: boolean, neighbours: number, x: number, y: number): number {
    const first = this.isLuma ? 0 : 27;
    if (this.log2Area === 4) return first + SMALL_BLOCK_CONTEXTS[4 * y + x];
    if (!isLaterGroup && x + y === 0) return first;
    const isLarge = this.log2Area > 6;
    if (!this.isLuma) return first + (isLarge ? 12 : 9) + closeness(neighbours, x, y);
    const sizeClass = isLarge ? 21 : this.order === ScanOrder.diagonal ? 9 : 15;
    return sizeClass + (isLaterGroup ? 3 : 0) + closeness(neighbours, x, y);
  }
}

/** Byte shuffles that gather 16-bit value `sources[i]` of two vectors to place i: [first half, second][vector]. */
function shufflesFor(sources: readonly number[]): number[] {
  return Array.from({ length: 64 }, (_, i) => {
    const source = sources[8 * (i >> 5) + ((i & 15) >> 1)];
    return source >> 3 === ((i >> 4) & 1) ? 2 * (source & 7) + (i & 1) : 255;
  });
}

/** H.265 7.4.9.11: near-horizontal prediction gets the vertical scan in small blocks, and the reverse. */
function orderFor(direction: Direction | undefined): number {
  if (direction === undefined) return ScanOrder.diagonal;
  const across = Math.abs(direction.dx);
  const down = Math.abs(direction.dy);
  if (32 * down <= 14 * across) return ScanOrder.vertical;
  return 32 * across <= 14 * down ? ScanOrder.horizontal : ScanOrder.diagonal;
}

export class Scans {
  readonly firstContext: number;
  private readonly contexts: ResidualContexts;
  private readonly scans: (Scan | undefined)[] = new Array(3 * SHAPE_COUNT).fill(undefined);
  /** The scans' addresses, or 0; and by mode id the orders, or −1. A trial is faster for touching no other object. */
  private readonly addresses: number[] = Array.from({ length: 3 * SHAPE_COUNT }, () => 0);
  private readonly orders: number[] = [];
  /** The largest chroma square whose scan follows the prediction. */
  private readonly directedChromaSize: number;

  constructor(
    format: SampleFormat,
    private readonly memory: CodecMemory,
    syntax: Syntax,
  ) {
    this.directedChromaSize = format.chroma === '444' ? 8 : 4;
    this.firstContext = syntax.contexts([]);
    const declare = (initValues: readonly number[]): number => syntax.contexts(initValues) - this.firstContext;
    this.contexts = {
      lastFirst: declare(LAST_INIT),
      lastSecond: declare(LAST_INIT),
      group: declare(GROUP_INIT),
      significance: declare(SIGNIFICANCE_INIT),
      greater1: declare(GREATER1_INIT),
      greater2: declare(GREATER2_INIT),
    };
  }

  of(block: TransformBlock): Scan {
    const { plane, width, height, shape } = block;
    const order = this.orderOf(block);
    const slot = order * SHAPE_COUNT + shape;
    this.scans[slot] ??= new Scan(this.memory, this.contexts, plane === 0, width, height, order);
    return this.scans[slot];
  }

  addressOf(block: TransformBlock): number {
    const slot = this.orderOf(block) * SHAPE_COUNT + block.shape;
    this.addresses[slot] ||= this.of(block).address;
    return this.addresses[slot];
  }

  /** Only small squares follow the order that their mode asks for. */
  private orderOf({ plane, width, height, likelyAs }: TransformBlock): number {
    if (width !== height || width > (plane === 0 ? 8 : this.directedChromaSize)) return ScanOrder.diagonal;
    const { id } = likelyAs;
    return id < this.orders.length && this.orders[id] >= 0 ? this.orders[id] : this.learnOrder(likelyAs);
  }

  private learnOrder({ id, direction }: KnownMode): number {
    while (this.orders.length <= id) this.orders.push(-1);
    this.orders[id] = orderFor(direction);
    return this.orders[id];
  }
}

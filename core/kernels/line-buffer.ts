import * as record from './assembly/records.js';
import type { Heap } from './heap.js';

/** Up to this many lines lie in the same row of 4×4 cells, and so share their availability. */
export const LINE_COUNT = 4;

/**
 * The samples next to a block, as one array that runs from below-left, up the left column, through the corner and
 * along the row above. `samples[above + x]` is over column x of the block and `samples[left - y]` beside its row y,
 * at any distance.
 */
export interface ReferenceLine {
  readonly samples: Uint16Array;
  /** Rows and columns between this line and the block: 0 for the nearest, up to 3. */
  readonly distance: number;
  readonly corner: number;
  readonly above: number;
  readonly left: number;
  /**
   * The block's range on the line, inclusive: down to row height + longer side − 1, right to width + longer side − 1.
   * For a strip, the longer side is its region's.
   */
  readonly first: number;
  readonly last: number;
  /** How many generated samples lie before `first` and after `last`; none on the nearest line. */
  readonly overhang: number;
  /** Where the codec's kernels find it. Other kernels find sample i at `samples.byteOffset` + 2i. */
  readonly address: number;
}

export class LineBuffer implements ReferenceLine {
  readonly samples: Uint16Array;
  readonly address: number;
  readonly corner = record.LINE_CORNER_INDEX;
  readonly above: number;
  readonly left: number;
  first = 0;
  last = 0;
  overhang = 0;
  /** Samples in the block. */
  area = 0;
  /** Stands for the arguments of the last `reset`. */
  private key = 0;
  private readonly header: Int32Array;

  constructor(
    heap: Heap,
    readonly distance: number,
    private readonly bitDepth: number,
  ) {
    this.address = heap.allocate(record.LINE_BYTES);
    this.header = new Int32Array(heap.buffer, this.address, record.LINE_SAMPLES / 4);
    this.samples = new Uint16Array(heap.buffer, this.address + record.LINE_SAMPLES, record.LINE_SAMPLE_COUNT);
    this.above = this.corner + distance + 1;
    this.left = this.corner - distance - 1;
    this.header[record.LINE_DISTANCE / 4] = distance;
    this.header[record.LINE_MAX_VALUE / 4] = (1 << bitDepth) - 1;
  }

  /** Readies the line for a new block; its samples may then be written until a kernel first reads them. */
  reset(width: number, height: number, isLuma: boolean, longer = Math.max(width, height)): void {
    const key = (((width << 8) | height) << 9) | (longer << 1) | Number(isLuma);
    if (key !== this.key) this.reshape(width, height, isLuma, longer);
    this.key = key;
    this.header[record.LINE_PREPARED >> 2] = 0;
  }

  private reshape(width: number, height: number, isLuma: boolean, longer: number): void {
    const { header, distance } = this;
    this.area = width * height;
    // A ray along the block's diagonal lands this much further out on a farther line.
    this.overhang =
      distance === 0 ? 0 : Math.min(((distance * longer) / Math.min(width, height)) | 0, record.LINE_MAX_OVERHANG);
    this.first = this.left - height - longer + 1;
    this.last = this.above + width + longer - 1;
    header[record.LINE_WIDTH >> 2] = width;
    header[record.LINE_HEIGHT >> 2] = height;
    header[record.LINE_ROW_LENGTH >> 2] = this.last + this.overhang - this.corner;
    header[record.LINE_COLUMN_LENGTH >> 2] = this.corner - this.first + this.overhang;
    const mayRamp = isLuma && width === 32 && height === 32 && distance === 0;
    header[record.LINE_FLAT_THRESHOLD >> 2] = mayRamp ? 1 << (this.bitDepth - 5) : 0;
  }

  /** Becomes a copy of a line at the same distance, whose samples may be written as after `reset`. */
  copy(line: LineBuffer): this {
    this.header.set(line.header);
    this.header[record.LINE_PREPARED >> 2] = 0;
    this.samples.set(line.samples);
    this.first = line.first;
    this.last = line.last;
    this.overhang = line.overhang;
    this.area = line.area;
    this.key = line.key;
    return this;
  }
}

/** The kernels go by a line's address, so they would ignore the samples of an imitation. */
export function realLine(line: ReferenceLine): LineBuffer {
  if (line instanceof LineBuffer) return line;
  throw new TypeError('a line must come from block.line() or from kernels.createLineCopier()');
}

import { InputError } from '../errors.js';
import { Heap } from '../kernels/heap.js';
import type { Address } from '../kernels/wasm.js';
import { planeSizes, type VideoFormat } from '../picture/picture.js';
import type { PlaneView } from '../plugin/block.js';
import { inject, injectable } from '../plugin/tokens.js';
import { type CodecSetup, SETUP, TOOLS, type Tools } from './setup.js';

export const MAX_CTU_SIZE = 64;
/** Reference lines are gathered before availability is applied, so up to four rows above a plane are read. */
const MARGIN_ROWS = 5;

/** The fields of a cell: what later blocks may ask about a 4×4 luma area. */
export const Cell = {
  /** Id of the luma mode. */
  mode: 0,
  /** Id of the listed mode that stands in for it. */
  likelyAs: 1,
  /** Width + 256 × height of the unit, in the luma tree and in a separate chroma tree. */
  lumaUnit: 2,
  chromaUnit: 3,
} as const;
export const CELL_FIELDS = 4;

export interface FramePlane extends PlaneView {
  readonly width: number;
  readonly height: number;
  /** Luma positions shifted right by this are the plane's. */
  readonly shift: number;
  /** Of sample (0, 0). */
  readonly address: Address;
}

export function log2(powerOfTwo: number): number {
  return 31 - Math.clz32(powerOfTwo);
}

function roundUp(value: number, step: number): number {
  return Math.ceil(value / step) * step;
}

/** A length extended to whole coding tree units of the largest size. */
export function wholeUnits(length: number): number {
  return roundUp(length, MAX_CTU_SIZE);
}

/** A stride that holds whole coding tree units and keeps a column's samples out of the same few cache sets. */
function strideFor(width: number): number {
  return wholeUnits(width) + 32;
}

function planeLength(width: number, height: number): number {
  return strideFor(width) * (wholeUnits(height) + MARGIN_ROWS);
}

/** The picture being coded: its reconstruction, its cells, and which coding tree units have been coded. */
@injectable()
export class Frame {
  /** The coded size: the visible one extended to whole smallest units. */
  readonly width: number;
  readonly height: number;
  readonly ctuSize: number;
  readonly ctuShift: number;
  readonly ctusWide: number;
  readonly ctuCount: number;
  readonly planes: readonly FramePlane[];
  readonly cells: Uint16Array;
  readonly cellStride: number;
  /** Raster addresses of the current coding tree unit and of its slice's first. */
  ctu = 0;
  sliceStart = 0;
  private serial = 0;

  /** Heap space for the planes and cells, and for the rows of coding tree units that others keep beside them. */
  static bytesFor(format: VideoFormat): number {
    // Each cell has its fields, and a byte of the deblocking filter's.
    const cells = (planeLength(format.width, format.height) / 16) * (2 * CELL_FIELDS + 1);
    const withRows = (width: number, height: number): number => planeLength(width + 32, height + 32 + 2 * MAX_CTU_SIZE);
    return planeSizes(format).reduce((sum, { width, height }) => sum + 2 * withRows(width, height), cells);
  }

  constructor(@inject(SETUP) { format, codec }: CodecSetup, @inject(TOOLS) tools: Tools, @inject(Heap) heap: Heap) {
    const { ctuSize, minSize } = tools.partitioner;
    if (![16, 32, 64].includes(ctuSize) || ![8, 16, 32, 64].includes(minSize) || minSize > ctuSize) {
      const rule = 'ctuSize must be 16, 32 or 64, and minSize a power of two from 8 up to it';
      throw new InputError(`plugin "${codec.partitioner.use}": ${rule}`);
    }
    this.width = roundUp(format.width, minSize);
    this.height = roundUp(format.height, minSize);
    this.ctuSize = ctuSize;
    this.ctuShift = log2(ctuSize);
    this.ctusWide = Math.ceil(this.width / ctuSize);
    this.ctuCount = this.ctusWide * Math.ceil(this.height / ctuSize);
    this.planes = planeSizes({ width: this.width, height: this.height, chroma: format.chroma }).map(
      ({ width, height }) => {
        const stride = strideFor(width);
        const origin = MARGIN_ROWS * stride;
        const { samples, address } = heap.samples(planeLength(width, height));
        return {
          samples,
          origin,
          stride,
          width,
          height,
          shift: width < this.width ? 1 : 0,
          address: address + 2 * origin,
        };
      },
    );
    this.cellStride = (wholeUnits(this.width) >> 2) * CELL_FIELDS;
    this.cells = heap.samples(this.cellStride * (wholeUnits(this.height) >> 2)).samples;
  }

  /** Luma position of a coding tree unit. */
  ctuX(ctu: number): number {
    return (ctu % this.ctusWide) << this.ctuShift;
  }

  ctuY(ctu: number): number {
    return ((ctu / this.ctusWide) | 0) << this.ctuShift;
  }

  /** Whether a luma position above or left of the current block is in the picture and in the slice. */
  isInSlice(x: number, y: number): boolean {
    return x >= 0 && y >= 0 && this.ctuAt(x, y) >= this.sliceStart;
  }

  ctuAt(x: number, y: number): number {
    return (y >> this.ctuShift) * this.ctusWide + (x >> this.ctuShift);
  }

  /** Index in `cells` of the first field at a luma position. */
  cellAt(x: number, y: number): number {
    return (y >> 2) * this.cellStride + (x >> 2) * CELL_FIELDS;
  }

  /** Sets one field in all cells of a luma rectangle. */
  stamp(area: { x: number; y: number; width: number; height: number }, field: number, value: number): void {
    const { cells, cellStride } = this;
    const rowLength = (area.width >> 2) * CELL_FIELDS;
    let row = this.cellAt(area.x, area.y) + field;
    for (let y = 0; y < area.height; y += 4, row += cellStride) {
      for (let i = row; i < row + rowLength; i += CELL_FIELDS) cells[i] = value;
    }
  }

  nextSerial(): number {
    this.serial = (this.serial + 1) & 0x3fffffff;
    return this.serial;
  }
}

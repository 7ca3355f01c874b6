import { InputError } from '../errors.js';
import type { Heap } from '../kernels/heap.js';
import { planeSizes, type VideoFormat } from '../picture/picture.js';
import type { Layout } from '../plugin/base.js';
import { USUAL_SIDES } from '../plugin/definition.js';
import type { PicturePlane } from '../plugin/loop-filter.js';
import type { Partitioner } from '../plugin/partitioner.js';
import type { DataTrail } from './data-trail.js';
import type { Node } from './node.js';
import type { CodecSetup } from './setup.js';

const MAX_CTU_SIZE = 128;
/** Rows above and below a plane. Lines are gathered before availability is applied, and a filter's copy has a border. */
export const MARGIN = 8;
/** Room for the plugins' own maps of a picture. */
const PLUGIN_BYTES_A_SAMPLE = 2;

export function log2(powerOfTwo: number): number {
  return 31 - Math.clz32(powerOfTwo);
}

function roundUp(value: number, step: number): number {
  return Math.ceil(value / step) * step;
}

/** A stride that holds whole coding tree units and keeps a column's samples out of the same few cache sets. */
function strideFor(width: number): number {
  return roundUp(width, MAX_CTU_SIZE) + 32;
}

function planeLength(width: number, height: number): number {
  return strideFor(width) * (roundUp(height, 64) + 2 * MARGIN + 1);
}

function problemWith({ ctuSize, minSize, blockSides = USUAL_SIDES }: Partitioner): string | undefined {
  if (![16, 32, 64, 128].includes(ctuSize) || ![8, 16, 32, 64].includes(minSize) || minSize > ctuSize) {
    return 'ctuSize must be 16, 32, 64 or 128, and minSize a power of two from 8 up to it';
  }
  const isValid = [1, 2, 4].includes(blockSides[0]) && [32, 64].includes(blockSides[1]);
  return isValid ? undefined : 'blockSides must be 1, 2 or 4, then 32 or 64';
}

/** The picture being coded: its reconstruction, which coding tree units have been coded, and their trees. */
export class Frame {
  /** The coded size: the visible one extended to whole smallest units. */
  readonly width: number;
  readonly height: number;
  readonly ctuSize: number;
  readonly ctuShift: number;
  readonly ctusWide: number;
  readonly ctuCount: number;
  /** The longest side of a block. */
  readonly blockSize: number;
  /** Whether chroma has prediction trees of its own. */
  readonly hasTwoTrees: boolean;
  /** 1 if chroma is subsampled, else 0. */
  readonly chromaShift: number;
  readonly planes: readonly PicturePlane[];
  /** Raster addresses of the current coding tree unit and of its slice's first. */
  ctu = 0;
  sliceStart = 0;
  /** They are told of each coding tree unit. */
  readonly trails: DataTrail[] = [];
  private serial = 0;
  private readonly format: VideoFormat;
  /** For the units from the one above-left on, by address modulo the length: the roots of the trees that have been begun. */
  private readonly roots: Node[][];

  /** Heap space for the reconstruction, the original, a filter's copy of one plane, and the plugins' maps. */
  static bytesFor(format: VideoFormat): number {
    const lengths = planeSizes(format).map(({ width, height }) => planeLength(width + 32, height + 32));
    return lengths.reduce((sum, length) => sum + 4 * length, (2 + PLUGIN_BYTES_A_SAMPLE) * lengths[0]);
  }

  constructor(
    { format, codec, codedSize = format }: CodecSetup,
    partitioner: Partitioner,
    private readonly heap: Heap,
  ) {
    const problem = problemWith(partitioner);
    if (problem) throw new InputError(`plugin "${codec.partitioner.use}": ${problem}`);
    const { ctuSize, minSize, blockSides = USUAL_SIDES } = partitioner;
    this.format = format;
    this.width = roundUp(codedSize.width, minSize);
    this.height = roundUp(codedSize.height, minSize);
    this.ctuSize = ctuSize;
    this.ctuShift = log2(ctuSize);
    this.ctusWide = Math.ceil(this.width / ctuSize);
    this.ctuCount = this.ctusWide * Math.ceil(this.height / ctuSize);
    this.blockSize = blockSides[1];
    this.hasTwoTrees = format.chroma !== '400' && partitioner.separateChroma === true;
    this.chromaShift = format.chroma === '420' ? 1 : 0;
    this.planes = this.createPlanes();
    this.roots = Array.from({ length: this.ctusWide + 2 }, () => []);
  }

  layout(): Layout {
    const { width, height, ctuSize, ctusWide, ctuCount, format } = this;
    return { width, height, visibleWidth: format.width, visibleHeight: format.height, ctuSize, ctusWide, ctuCount };
  }

  /** Planes of the coded size. With `samples`, they all lie in that one array, which must be as long as luma's. */
  createPlanes(samples?: Uint16Array): PicturePlane[] {
    const sizes = planeSizes({ width: this.width, height: this.height, chroma: this.format.chroma });
    return sizes.map(({ width, height }) => {
      const stride = strideFor(width);
      const origin = (MARGIN + 1) * stride;
      const own = samples ?? this.heap.samples(planeLength(width, height)).samples;
      const shift = width < this.width ? 1 : 0;
      return { samples: own, origin, stride, width, height, shift, address: own.byteOffset + 2 * origin };
    });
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

  /** The list of the current unit's trees, emptied. */
  beginRoots(): Node[] {
    const roots: Node[] = [];
    this.roots[this.ctu % this.roots.length] = roots;
    for (const trail of this.trails) trail.begin(roots, this.ctu === this.sliceStart);
    return roots;
  }

  /** The begun tree that holds a position of the picture, if it is in this slice and still kept. */
  rootAt(x: number, y: number, isLuma: boolean): Node | undefined {
    const ctu = this.ctuAt(x, y);
    if (ctu < this.sliceStart || ctu > this.ctu || ctu <= this.ctu - this.roots.length) return undefined;
    const roots = this.roots[ctu % this.roots.length];
    for (let i = 0; i < roots.length; i++) {
      if ((isLuma ? roots[i].hasLuma : roots[i].hasChroma) && roots[i].contains(x, y)) return roots[i];
    }
    return undefined;
  }

  nextSerial(): number {
    this.serial = (this.serial + 1) & 0x3fffffff;
    return this.serial;
  }
}

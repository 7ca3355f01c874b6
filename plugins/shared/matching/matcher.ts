import { type Block, type Kernels, kernelModule, type PlaneView, type SampleBuffer } from 'intralab/plugin';

/** The way from a block to the one that it copies, in luma samples. */
export interface Vector {
  readonly dx: number;
  readonly dy: number;
}

export interface Rectangle {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

type Kernel = (...values: number[]) => void;

const KERNELS = kernelModule<Record<'scan' | 'compare' | 'gather', Kernel>>(new URL('kernels.wasm', import.meta.url));

const MOST_PROBES = 512;
const MOST_MATCHES = 32;
/** The kernel's sums stop here. */
const DEAREST = 0xffff;

function addressIn({ samples, origin, stride }: PlaneView, x: number, y: number): number {
  return samples.byteOffset + 2 * (origin + y * stride + x);
}

/** If its first and its last sample are available, a whole rectangle is. */
export function isCoded(block: Block, x: number, y: number, width: number, height: number): boolean {
  return block.isAvailable(x + width - 1, y + height - 1) && block.isAvailable(x, y);
}

/** Finds the places in a plane that best fit a few samples, the probes. It also compares and copies whole blocks. */
export class Matcher {
  private readonly wasm: Record<'scan' | 'compare' | 'gather', Kernel>;
  private readonly ints: Int32Array;
  private readonly probes: number;
  private readonly matches: number;
  private readonly sums: number;
  private probeCount = 0;
  private matchCount = 0;
  private limit = 0;
  private weight = 0;

  constructor(kernels: Kernels) {
    const { memory } = kernels;
    this.wasm = kernels.link(KERNELS);
    this.ints = memory.ints;
    this.probes = memory.allocate(8 * MOST_PROBES);
    this.matches = memory.allocate(16 * MOST_MATCHES);
    this.sums = memory.allocate(8);
  }

  /** The sums of the absolute and of the squared differences that `compare` last found. */
  get sad(): number {
    return this.ints[this.sums >> 2];
  }

  get ssd(): number {
    return this.ints[(this.sums >> 2) + 1] >>> 0;
  }

  /** Starts a search for `count` matches that cost less than `limit`. Each binary digit of a vector costs `weight`. */
  begin(count: number, limit: number, weight: number): void {
    this.probeCount = 0;
    this.matchCount = count;
    this.limit = Math.min(Math.ceil(limit), DEAREST);
    this.weight = weight;
    for (let i = 0; i < count; i++) this.ints[(this.matches >> 2) + 4 * i] = this.limit;
  }

  /** A match should have this value at this offset from its first sample. Add a multiple of four, the most telling first. */
  addProbe(offset: number, value: number): void {
    const at = (this.probes >> 2) + 2 * this.probeCount++;
    this.ints[at] = 2 * offset;
    this.ints[at + 1] = value;
  }

  /** Tries all vectors from (left, top) to (right, bottom), both included, for the block at (x, y). */
  scan(plane: PlaneView, { x, y }: Rectangle, left: number, top: number, right: number, bottom: number): void {
    // biome-ignore format: the places, then what is sought
    this.wasm.scan(
      addressIn(plane, x, y), plane.stride, left, top, right, bottom,
      this.probes, this.probeCount, this.weight, this.matches, this.matchCount,
    );
  }

  /** The best since `begin`, in order. */
  found(): Vector[] {
    const { ints } = this;
    const vectors: Vector[] = [];
    for (let at = this.matches >> 2; vectors.length < this.matchCount && ints[at] < this.limit; at += 4) {
      vectors.push({ dx: ints[at + 1], dy: ints[at + 2] });
    }
    return vectors;
  }

  /** Compares a block of `own` with the one that a vector points to in `other`. Both are views of the same plane. */
  compare(own: PlaneView, other: PlaneView, { x, y, width, height }: Rectangle, dx: number, dy: number): void {
    this.wasm.compare(addressIn(own, x, y), addressIn(other, x + dx, y + dy), own.stride, width, height, this.sums);
  }

  /** Predicts a block from the samples at (x, y) of its plane. Returns false if those are not all coded. */
  copy(block: Block, x: number, y: number, out: SampleBuffer): boolean {
    const { width, height } = block;
    const plane = block.planes[block.plane];
    if (!isCoded(block, x, y, width, height)) return false;
    this.wasm.gather(out.address, addressIn(plane, x, y), plane.stride, width, height);
    return true;
  }
}

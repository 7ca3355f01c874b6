import { type KernelModule, Linker } from './modules.js';
import { STATIC_END } from './public/addresses.js';
import { type Address, CORE_KERNELS, type WasmKernels } from './wasm.js';

const PAGE_BYTES = 65_536;
const MAX_PAGES = 65_536;
/** Sizes go in steps, so that all small pictures can use the same memory. */
const STEP_PAGES = 64;
/** Room for tables and block buffers, the plugins' included. Pages cost nothing until they are touched. */
const WORKING_BYTES = 32 << 20;
/** Vector loads and stores may pass the end of a buffer by this much. */
const SLACK_BYTES = 32;
/** What is larger than this is placed from the memory's end down, so that block buffers keep small addresses. */
const LARGE_BYTES = 1 << 20;

/** The largest block that any codec predicts or transforms in one piece. */
export const MAX_BLOCK_SIZE = 64;

/**
 * Samples that both TypeScript and the kernels can reach. A block lies in it row after row, without gaps.
 * Only `kernels.createBuffer` makes one.
 */
export interface SampleBuffer {
  readonly samples: Uint16Array;
  /** Where the kernels find it. */
  readonly address: number;
}

/** Signed values in the same layout: a residual, its coefficients or its levels. Only `kernels.createValues` makes one. */
export interface ValueBuffer {
  readonly values: Int16Array;
  readonly address: number;
}

/** The memory that a codec shares with all its kernels. It never grows, so views of it stay valid. */
export interface CodecMemory {
  readonly buffer: ArrayBuffer;
  readonly bytes: Uint8Array;
  readonly shorts: Int16Array;
  readonly ints: Int32Array;
  readonly floats: Float64Array;
  /**
   * The address of zeroed bytes that last as long as the codec. It is a multiple of 64, and 32 bytes of slack follow.
   * All plugins together may take 16 MiB, and two bytes for each luma sample of the picture.
   */
  allocate(byteCount: number): number;
}

class HeapSamples implements SampleBuffer {
  constructor(
    readonly samples: Uint16Array,
    readonly address: Address,
  ) {}
}

function refuseBuffer(buffer: SampleBuffer, count: number): never {
  if (!(buffer instanceof HeapSamples)) throw new TypeError('a buffer must come from kernels.createBuffer()');
  throw new RangeError(`a buffer of ${buffer.samples.length} samples is too small for ${count}`);
}

/** The address of a plugin's buffer. A kernel would read or overwrite something else through any other object. */
export function addressOf(buffer: SampleBuffer, count: number): Address {
  return buffer instanceof HeapSamples && buffer.samples.length >= count ? buffer.address : refuseBuffer(buffer, count);
}

/**
 * The last heaps that were released, while they last. First touching a new memory's pages costs a fifth of a decode,
 * and the engine collects all its garbage for every second new memory. So a run of like pictures passes one memory on.
 */
let spares: WeakRef<Heap>[] = [];
const MAX_SPARES = 8;

function takeSpare(byteCount: number): Heap | undefined {
  const place = spares.findLastIndex((spare) => spare.deref()?.buffer.byteLength === byteCount);
  return place < 0 ? undefined : spares.splice(place, 1)[0].deref();
}

/** Kernels keep their own data when a memory is passed on. After this, those of the last one released start afresh. */
export function wipeLastReleased(): void {
  spares.at(-1)?.deref()?.linker.wipe();
}

function newMemory(pages: number): Pick<Heap, 'linker' | 'buffer'> {
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  return { linker: new Linker(memory), buffer: memory.buffer };
}

/** One codec's WebAssembly memory and the kernels bound to it. */
export class Heap implements CodecMemory {
  readonly linker: Linker;
  readonly wasm: WasmKernels;
  readonly buffer: ArrayBuffer;
  readonly bytes: Uint8Array;
  readonly shorts: Int16Array;
  readonly ints: Int32Array;
  readonly floats: Float64Array;
  /** The longest side of this codec's blocks. */
  blockSize = 32;
  /** The free part of the memory. */
  private low: Address = STATIC_END;
  private high: Address;

  constructor(pictureBytes = 0) {
    const steps = Math.floor((STATIC_END + WORKING_BYTES + pictureBytes) / (STEP_PAGES * PAGE_BYTES)) + 1;
    const pages = Math.min(steps * STEP_PAGES, MAX_PAGES);
    const used = takeSpare(pages * PAGE_BYTES);
    ({ linker: this.linker, buffer: this.buffer } = used ?? newMemory(pages));
    this.bytes = new Uint8Array(this.buffer);
    this.shorts = new Int16Array(this.buffer);
    this.ints = new Int32Array(this.buffer);
    this.floats = new Float64Array(this.buffer);
    this.high = this.buffer.byteLength;
    if (used) this.bytes.fill(0, this.low, used.low).fill(0, used.high);
    this.linker.restart();
    this.wasm = this.link(CORE_KERNELS);
  }

  /** Lets a later heap have this memory. Nothing that was made from this one may be used again. */
  release(): void {
    spares = [...spares.filter((spare) => spare.deref() !== this), new WeakRef(this)].slice(-MAX_SPARES);
  }

  link<Exports>(module: KernelModule<Exports>): Exports {
    return this.linker.link(module);
  }

  allocate(byteCount: number): Address {
    const size = 64 * Math.ceil((byteCount + SLACK_BYTES) / 64);
    if (!(byteCount >= 0 && size <= this.high - this.low)) {
      throw new Error('the kernels are out of memory: allocate buffers once, when the plugin is created');
    }
    if (size > LARGE_BYTES) this.high -= size;
    else this.low = (this.low + size) | 0;
    return size > LARGE_BYTES ? smallIfPossible(this.high) : (this.low - size) | 0;
  }

  samples(count = this.blockSize * this.blockSize): SampleBuffer {
    const address = this.allocate(2 * count);
    return new HeapSamples(new Uint16Array(this.buffer, address, count), address);
  }

  values(count = this.blockSize * this.blockSize): ValueBuffer {
    const address = this.allocate(2 * count);
    return { values: new Int16Array(this.buffer, address, count), address };
  }
}

/** The engine keeps a number that came from floating-point arithmetic boxed, even when it is a small integer. */
function smallIfPossible(address: Address): Address {
  return address < 2 ** 31 ? address | 0 : address;
}

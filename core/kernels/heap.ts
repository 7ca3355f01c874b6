import { type KernelModule, Linker } from './modules.js';
import { STATIC_END } from './public/addresses.js';
import { type Address, CORE_KERNELS, type WasmKernels } from './wasm.js';

const PAGE_BYTES = 65_536;
const MAX_PAGES = 65_536;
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
 * The last heap that was released, while it lasts. First touching a new memory's pages costs a fifth of a decode,
 * so a run of like pictures passes one memory on.
 */
let spare: WeakRef<Heap> | undefined;

function takeSpare(byteCount: number): Heap | undefined {
  const heap = spare?.deref();
  if (heap?.buffer.byteLength !== byteCount) return undefined;
  spare = undefined;
  return heap;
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
    const pages = Math.min(Math.ceil((STATIC_END + WORKING_BYTES + pictureBytes) / PAGE_BYTES), MAX_PAGES);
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
    spare = new WeakRef(this);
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

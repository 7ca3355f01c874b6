import { type Address, instantiateKernels, type WasmKernels } from './wasm.js';

const PAGE_BYTES = 65_536;
/** Room for tables and block buffers, the plugins' included. Pages cost nothing until they are touched. */
const WORKING_BYTES = 8 << 20;
/** Vector loads and stores may pass the end of a buffer by this much. */
const SLACK_BYTES = 32;

/** The largest block that is predicted or transformed in one piece. */
export const MAX_BLOCK_SIZE = 32;

/**
 * Samples that both TypeScript and the kernels can reach. A block lies in it row after row, without gaps.
 * Only `kernels.createBuffer` makes one.
 */
export interface SampleBuffer {
  readonly samples: Uint16Array;
  /** Where the kernels find it. */
  readonly address: number;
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

function newMemory(pages: number): Pick<Heap, 'wasm' | 'buffer'> {
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  return { wasm: instantiateKernels(memory), buffer: memory.buffer };
}

function takeSpare(byteCount: number): Heap | undefined {
  const heap = spare?.deref();
  if (heap?.buffer.byteLength !== byteCount) return undefined;
  spare = undefined;
  return heap;
}

/** One codec's WebAssembly memory and the kernels bound to it. It never grows, so views of it stay valid. */
export class Heap {
  readonly wasm: WasmKernels;
  readonly buffer: ArrayBuffer;
  readonly bytes: Uint8Array;
  readonly shorts: Int16Array;
  readonly ints: Int32Array;
  readonly floats: Float64Array;
  private top: Address;

  constructor(pictureBytes = 0) {
    const pages = Math.ceil((pictureBytes + WORKING_BYTES) / PAGE_BYTES);
    const used = takeSpare(pages * PAGE_BYTES);
    ({ wasm: this.wasm, buffer: this.buffer } = used ?? newMemory(pages));
    this.bytes = new Uint8Array(this.buffer);
    this.shorts = new Int16Array(this.buffer);
    this.ints = new Int32Array(this.buffer);
    this.floats = new Float64Array(this.buffer);
    this.top = this.wasm.heapStart();
    if (used) this.bytes.fill(0, this.top, used.top);
  }

  /** Lets a later heap have this memory. Nothing that was made from this one may be used again. */
  release(): void {
    spare = new WeakRef(this);
  }

  /** Zeroed memory that lasts as long as the heap. */
  allocate(byteCount: number): Address {
    const address = (this.top + 63) & ~63;
    if (address + byteCount + SLACK_BYTES > this.buffer.byteLength) {
      throw new Error('the kernels are out of memory: allocate buffers once, when the plugin is created');
    }
    this.top = address + byteCount + SLACK_BYTES;
    return address;
  }

  samples(count = MAX_BLOCK_SIZE * MAX_BLOCK_SIZE): SampleBuffer {
    const address = this.allocate(2 * count);
    return new HeapSamples(new Uint16Array(this.buffer, address, count), address);
  }
}

// WebAssembly modules that share a codec's memory: the core's kernels, and any plugin's.
import { readFileSync } from 'node:fs';
import { BUILT_IN_START, DEFAULT_STATIC_END, STATIC_END } from './public/addresses.js';

/** A module's code, compiled when it is first linked. It holds no state. */
export class KernelModule<Exports = unknown> {
  private compiled: WebAssembly.Module | undefined;
  /** Only carries the type of the exports. */
  declare readonly exports?: Exports;

  /** @internal */
  constructor(private readonly source: URL | Uint8Array) {}

  /** @internal */
  get name(): string {
    return this.source instanceof URL ? this.source.pathname : 'a module given as bytes';
  }

  /** @internal */
  compile(): WebAssembly.Module {
    const { source } = this;
    this.compiled ??= new WebAssembly.Module(source instanceof URL ? readFileSync(source) : Uint8Array.from(source));
    return this.compiled;
  }
}

/**
 * Names a `.wasm` file, or gives its bytes; call it once, at the top of a plugin's file. The module must import its
 * memory as `env.memory`. It may export `staticStart()` and `staticEnd()` to say where its own data and stack lie.
 * Otherwise they are taken to lie in the first 2 MiB, where compilers put them, and a codec can hold one such module.
 */
export function kernelModule<Exports>(source: URL | Uint8Array): KernelModule<Exports> {
  return new KernelModule(source);
}

interface Linked {
  readonly module: KernelModule;
  readonly exports: unknown;
  readonly start: number;
  readonly end: number;
}

function trap(): never {
  throw new Error('a kernel aborted');
}

function instantiate(module: KernelModule, memory: WebAssembly.Memory): Linked {
  const compiled = module.compile();
  if (!WebAssembly.Module.imports(compiled).some(({ kind }) => kind === 'memory')) {
    throw new Error(`${module.name} has a memory of its own: build it to import env.memory`);
  }
  const { exports } = new WebAssembly.Instance(compiled, { env: { memory, abort: trap } });
  const { staticStart, staticEnd } = exports as Record<string, (() => number) | undefined>;
  const linked = { module, exports, start: staticStart?.() ?? 0, end: staticEnd?.() ?? DEFAULT_STATIC_END };
  if (linked.end > STATIC_END) throw new Error(`${module.name} keeps data past the first ${STATIC_END >> 20} MiB`);
  if (Math.max(linked.start, DEFAULT_STATIC_END) < Math.min(linked.end, BUILT_IN_START)) {
    throw new Error(`${module.name} keeps its data where the codec keeps its contexts: link it between 8 and 16 MiB`);
  }
  return linked;
}

/** The modules in one memory. Instances outlive a codec, since code that the engine has optimised is tied to them. */
export class Linker {
  private linked: Linked[] = [];
  private readonly inUse = new Set<KernelModule>();

  constructor(private readonly memory: WebAssembly.Memory) {}

  /** Call when the memory passes to another codec. */
  restart(): void {
    this.inUse.clear();
  }

  /** Drops every instance, and its data. */
  wipe(): void {
    for (const { start, end } of this.linked) new Uint8Array(this.memory.buffer).fill(0, start, end);
    this.linked = [];
  }

  link<Exports>(module: KernelModule<Exports>): Exports {
    if (!(module instanceof KernelModule)) throw new TypeError('a module must come from kernelModule()');
    const { exports } = this.linked.find((other) => other.module === module) ?? this.add(module);
    this.inUse.add(module);
    return exports as Exports;
  }

  private add(module: KernelModule): Linked {
    const linked = instantiate(module, this.memory);
    const { start, end } = linked;
    const overlapped = this.linked.filter((other) => Math.max(start, other.start) < Math.min(end, other.end));
    this.linked = this.linked.filter((other) => !overlapped.includes(other));
    const rival = overlapped.find((other) => this.inUse.has(other.module));
    if (rival) {
      throw new Error(
        `${module.name} keeps its data where ${rival.module.name} does: link one of them between 8 and 16 MiB, and export staticStart() and staticEnd()`,
      );
    }
    // A module expects zeros where it has no data of its own, and nothing may carry over from an earlier codec.
    for (const other of overlapped) new Uint8Array(this.memory.buffer).fill(0, other.start, other.end);
    this.linked.push(overlapped.length > 0 ? instantiate(module, this.memory) : linked);
    return this.linked[this.linked.length - 1];
  }
}

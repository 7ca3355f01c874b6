import { type CodecMemory, kernelModule, type PluginContext, SHAPE_COUNT, type TransformBlock } from 'intralab/plugin';
import { MODEL_BYTES, MODEL_COST, MODEL_FIRST_CONTEXT } from './assembly/records.js';
import { declareContexts } from './contexts.js';
import { createScan, type Scan } from './scan.js';

/** The first four are addresses; see assembly/trellis.ts for the rest. */
type Choosing = [
  levels: number,
  coefficients: number,
  scan: number,
  model: number,
  factor: number,
  shift: number,
  errorBits: number,
  flagBits: number,
];

interface LevelKernels {
  quantiseByTrellis(...choosing: Choosing): number;
  quantiseOneByOne(...choosing: [...Choosing, optimises: number]): number;
  price(levels: number, count: number, scan: number, model: number, dependent: number, hidesSigns: number): number;
  scale(coefficients: number, levels: number, count: number, scan: number, factor: number, shift: number): void;
}

const KERNELS = kernelModule<LevelKernels>(new URL('kernels.wasm', import.meta.url));

type Services = Pick<PluginContext<unknown>, 'kernels' | 'syntax' | 'qp'>;

/** One codec's contexts, scans and kernels for H.266's regular level syntax. */
export class LevelModel {
  private static readonly ofCodecs = new WeakMap<CodecMemory, LevelModel>();

  readonly firstContext: number;
  /** The record that the kernels read. */
  readonly address: number;
  readonly wasm: LevelKernels;
  private readonly memory: CodecMemory;
  private readonly scans = new Array<Scan | undefined>(SHAPE_COUNT).fill(undefined);

  /** Plugins of one codec get the same model, since the standard has them share its contexts. */
  static of(services: Services): LevelModel {
    const model = LevelModel.ofCodecs.get(services.kernels.memory) ?? new LevelModel(services);
    LevelModel.ofCodecs.set(services.kernels.memory, model);
    return model;
  }

  private constructor({ kernels, syntax, qp }: Services) {
    this.memory = kernels.memory;
    this.wasm = kernels.link(KERNELS);
    this.firstContext = declareContexts(syntax, qp);
    this.address = this.memory.allocate(MODEL_BYTES);
    this.memory.ints[(this.address + MODEL_FIRST_CONTEXT) / 4] = this.firstContext;
  }

  /** That of the levels last chosen. */
  get cost(): number {
    return this.memory.floats[(this.address + MODEL_COST) >> 3];
  }

  scanOf({ shape, width, height, plane }: TransformBlock): Scan {
    this.scans[shape] ??= createScan(this.memory, width, height, plane > 0);
    return this.scans[shape];
  }
}

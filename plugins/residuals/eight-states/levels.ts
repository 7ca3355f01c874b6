import {
  type Coder,
  kernelModule,
  type Levels,
  type PluginContext,
  type Tradeoff,
  type TransformBlock,
  type ValueBuffer,
} from 'intralab/plugin';
import { LevelModel } from '../../shared/vvc-levels/model.js';
import { DependentLevels } from '../../shared/vvc-levels/residuals.js';
import { transformSteps } from '../../shared/vvc-levels/steps.js';
import { EightStateSyntax } from './syntax.js';

type Addresses = [levels: number, coefficients: number, scan: number, model: number];

/** See assembly/trellis.ts and assembly/price.ts. */
interface TrellisKernels {
  quantise(...values: [...Addresses, halfStep: number, errorBits: number, flagBits: number]): number;
  price(levels: number, count: number, scan: number, model: number): number;
}

const KERNELS = kernelModule<TrellisKernels>(new URL('kernels.wasm', import.meta.url));

/** Levels are held in half steps and scaled, as those of four states are. */
export class EightStateLevels extends DependentLevels {
  private readonly trellis: TrellisKernels;
  private readonly ownSyntax: EightStateSyntax;

  constructor(context: PluginContext<unknown>) {
    super(LevelModel.of(context), transformSteps(context.format.bitDepth, 1));
    this.trellis = context.kernels.link(KERNELS);
    this.ownSyntax = new EightStateSyntax(this.model.firstContext);
  }

  override quantise(block: TransformBlock, { address }: ValueBuffer, levels: Levels, tradeoff: Tradeoff): number {
    const { model, steps, trellis } = this;
    const { lean, lambda, flagBits } = tradeoff;
    const scan = model.scanOf(block).address;
    const halfStep = steps.factor(block) / (1 << steps.shift(block));
    const errorBits = (steps.gain(block) * lean) / lambda;
    levels.count = trellis.quantise(levels.address, address, scan, model.address, halfStep, errorBits, flagBits);
    return model.cost;
  }

  override code(coder: Coder, block: TransformBlock, levels: Levels): void {
    this.ownSyntax.code(coder, this.model.scanOf(block), levels);
  }

  override price(block: TransformBlock, { address, count }: Levels): number {
    return this.trellis.price(address, count, this.model.scanOf(block).address, this.model.address);
  }
}

import {
  type CodecMemory,
  type Coder,
  kernelModule,
  type Levels,
  type PluginContext,
  type Residual,
  SHAPE_COUNT,
  type Tradeoff,
  type TransformBlock,
  type ValueBuffer,
} from 'intralab/plugin';
import type { Steps } from '../../shared/vvc-levels/steps.js';
import { ORDER_COST } from './assembly/records.js';
import { Order } from './order.js';
import { SkipSyntax } from './syntax.js';

interface SkipKernels {
  quantise(
    levels: number,
    residual: number,
    order: number,
    firstContext: number,
    step: number,
    errorBits: number,
    flagBits: number,
    optimises: number,
  ): number;
  price(levels: number, order: number, firstContext: number, areDifferences: number): number;
  scale(residual: number, levels: number, order: number, factor: number, shift: number): void;
}

const KERNELS = kernelModule<SkipKernels>(new URL('kernels.wasm', import.meta.url));

/** The levels of a residual that is not transformed. Where they are differences, another quantiser chooses them. */
export class SkipLevels implements Residual {
  readonly syntax: SkipSyntax;
  private readonly wasm: SkipKernels;
  private readonly memory: CodecMemory;
  private readonly optimises: number;
  private readonly orders = new Array<Order | undefined>(SHAPE_COUNT).fill(undefined);

  constructor(
    context: PluginContext<unknown>,
    private readonly steps: Steps,
    private readonly areDifferences = false,
  ) {
    const { kernels, settings } = context;
    this.syntax = new SkipSyntax(context, areDifferences);
    this.wasm = kernels.link(KERNELS);
    this.memory = kernels.memory;
    this.optimises = Number(settings.rdoq);
  }

  orderOf({ shape, width, height }: TransformBlock): Order {
    this.orders[shape] ??= new Order(this.memory, width, height);
    return this.orders[shape];
  }

  quantise(block: TransformBlock, residual: ValueBuffer, levels: Levels, { lambda, lean, flagBits }: Tradeoff): number {
    const order = this.orderOf(block).address;
    levels.count = this.wasm.quantise(
      levels.address,
      residual.address,
      order,
      this.syntax.firstContext,
      this.steps.factor(block) / (1 << this.steps.shift(block)),
      lean / lambda,
      flagBits,
      this.optimises,
    );
    return this.memory.floats[(order + ORDER_COST) >> 3];
  }

  code(coder: Coder, block: TransformBlock, levels: Levels): void {
    this.syntax.code(coder, this.orderOf(block), levels);
  }

  price(block: TransformBlock, levels: Levels): number {
    return this.wasm.price(
      levels.address,
      this.orderOf(block).address,
      this.syntax.firstContext,
      Number(this.areDifferences),
    );
  }

  scale(block: TransformBlock, levels: Levels, residual: ValueBuffer): void {
    const { steps } = this;
    this.wasm.scale(
      residual.address,
      levels.address,
      this.orderOf(block).address,
      steps.factor(block),
      steps.shift(block),
    );
  }
}

// The two ways to choose levels for H.266's regular level syntax.
import type { Coder, Levels, Residual, Syntax, Tradeoff, TransformBlock, ValueBuffer } from 'intralab/plugin';
import type { LevelModel } from './model.js';
import { SignHider } from './sign-hiding.js';
import type { Steps } from './steps.js';
import { LevelSyntax } from './syntax.js';

class RegularLevels implements Residual {
  private readonly syntax: LevelSyntax;

  /** `dependent`, `optimises` and `hidesSigns` are 1 or 0. */
  constructor(
    protected readonly model: LevelModel,
    protected readonly steps: Steps,
    private readonly dependent: number,
    private readonly optimises: number,
    private readonly hidesSigns: number,
  ) {
    this.syntax = new LevelSyntax(model.firstContext, dependent, hidesSigns === 1);
  }

  quantise(block: TransformBlock, { address }: ValueBuffer, levels: Levels, tradeoff: Tradeoff): number {
    const { model, steps, optimises } = this;
    const { wasm, address: tables } = model;
    const { lean, lambda, flagBits } = tradeoff;
    const scan = model.scanOf(block).address;
    const factor = steps.factor(block);
    const shift = steps.shift(block);
    const weight = (steps.gain(block) * lean) / lambda;
    levels.count = this.dependent
      ? wasm.quantiseByTrellis(levels.address, address, scan, tables, factor, shift, weight, flagBits)
      : wasm.quantiseOneByOne(levels.address, address, scan, tables, factor, shift, weight, flagBits, optimises);
    return model.cost;
  }

  code(coder: Coder, block: TransformBlock, levels: Levels): void {
    this.syntax.code(coder, this.model.scanOf(block), levels);
  }

  price(block: TransformBlock, { address, count }: Levels): number {
    const { model } = this;
    return model.wasm.price(
      address,
      count,
      model.scanOf(block).address,
      model.address,
      this.dependent,
      this.hidesSigns,
    );
  }

  scale(block: TransformBlock, { address, count }: Levels, coefficients: ValueBuffer): void {
    const { model, steps } = this;
    const scan = model.scanOf(block).address;
    model.wasm.scale(coefficients.address, address, count, scan, steps.factor(block), steps.shift(block));
  }
}

export class DependentLevels extends RegularLevels {
  constructor(model: LevelModel, halfSteps: Steps) {
    super(model, halfSteps, 1, 1, 0);
  }
}

export class IndependentLevels extends RegularLevels {
  constructor(model: LevelModel, steps: Steps, optimises: boolean, hidesSigns = false) {
    super(model, steps, 0, Number(optimises), Number(hidesSigns));
  }
}

export class SignHidingLevels extends IndependentLevels {
  private readonly hider: SignHider;

  constructor(model: LevelModel, steps: Steps, optimises: boolean, syntax: Syntax) {
    super(model, steps, optimises, true);
    this.hider = new SignHider((context, bin) => syntax.bitsOf(model.firstContext + context, bin), optimises);
  }

  finish(block: TransformBlock, coefficients: ValueBuffer, levels: Levels, { lambda }: Tradeoff): void {
    const { steps } = this;
    const step = steps.factor(block) / (1 << steps.shift(block));
    const weight = (step * step * steps.gain(block)) / lambda;
    this.hider.hide(this.model.scanOf(block), coefficients.values, levels, step, weight);
  }
}

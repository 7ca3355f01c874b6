// Levels that are differences along rows or columns. They are coded as those of any block that skips the transform.
import type { PluginContext, Residual } from 'intralab/plugin';
import { LevelModel } from '../../shared/vvc-levels/model.js';
import { IndependentLevels } from '../../shared/vvc-levels/residuals.js';
import { type Steps, skipSteps } from '../../shared/vvc-levels/steps.js';
import { ORDER_COST } from '../../transforms/vvc-skip/assembly/records.js';
import { SkipLevels } from '../../transforms/vvc-skip/levels.js';
import type { Options } from '../../transforms/vvc-skip/options.js';
import { KERNELS } from './kernels.js';

/** With these, scaling only takes levels from their scan to their places, and rounding only takes them back. */
const UNIT_STEPS: Steps = { factor: () => 1024, shift: () => 10, gain: () => 1 };

/** For differences along rows, and along columns. */
export function differenceLevels(context: PluginContext<Options>): Residual[] {
  const { options, format, settings, kernels } = context;
  const wasm = kernels.link(KERNELS);
  const steps = skipSteps(format.bitDepth, options.minQp);
  const skip = new SkipLevels(context, UNIT_STEPS, true);
  const coding = options.regularLevels ? new IndependentLevels(LevelModel.of(context), UNIT_STEPS, false) : skip;
  const placed = kernels.createValues();
  return [0, 1].map((isVertical) => ({
    quantise(block, residual, levels, tradeoff) {
      const order = skip.orderOf(block).address;
      const step = steps.factor(block) / (1 << steps.shift(block));
      // biome-ignore format: the buffers, the lines, then the trade-off
      levels.count = wasm.quantise(
        levels.address, residual.address, order, skip.syntax.firstContext,
        block.width, block.height, isVertical,
        step, tradeoff.lean / tradeoff.lambda, tradeoff.flagBits, Number(settings.rdoq),
      );
      if (coding !== skip) {
        skip.scale(block, levels, placed);
        coding.quantise(block, placed, levels, tradeoff);
      }
      return kernels.memory.floats[(order + ORDER_COST) >> 3];
    },
    code: (coder, block, levels) => coding.code(coder, block, levels),
    price: (block, levels) => coding.price(block, levels),
    scale(block, levels, residual) {
      coding.scale(block, levels, residual);
      wasm.accumulate(residual.address, block.width, block.height, isVertical, steps.factor(block), steps.shift(block));
    },
  }));
}

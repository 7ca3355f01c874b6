// Position-dependent prediction combination, after H.266 8.4.5.2.15. Near the block's top and left edges a prediction
// is drawn towards reference samples that its mode ignores, with a weight that halves as the distance grows.
// It takes the place of the listed predictors before it, and of their own edge filters.
import {
  type Block,
  type Direction,
  definePredictor,
  FORMAT,
  inject,
  injectable,
  KERNELS,
  type Kernels,
  type Mode,
  PREDICTORS,
  type Predictor,
  REPORT,
  type ReferenceLine,
  type Report,
  type SampleBuffer,
  type SampleFormat,
} from 'intralab/plugin';
import { PDPC_KERNELS, type PdpcKernels } from './kernels.js';

function log2(value: number): number {
  return 31 - Math.clz32(value);
}

@injectable()
class Correction {
  private readonly maxValue: number;
  private readonly wasm: PdpcKernels;

  constructor(
    @inject(PREDICTORS) private readonly predictors: readonly Predictor[],
    @inject(FORMAT) format: SampleFormat,
    @inject(KERNELS) kernels: Kernels,
    @inject(REPORT) private readonly report: Report,
  ) {
    this.maxValue = (1 << format.bitDepth) - 1;
    this.wasm = kernels.link(PDPC_KERNELS);
  }

  replacements(): Predictor[] {
    const listed = this.predictors.filter((predictor) => predictor.listed);
    if (listed.length === 0) throw new Error('list it after the predictors that it is to correct');
    return listed.map((replaces) => {
      const base = replaces.withoutEdgeFilters?.() ?? replaces;
      return {
        replaces,
        modes: base.modes,
        score: replaces.score?.bind(replaces),
        scoreIsEstimate: true,
        predict: (mode, block, line, out) => {
          base.predict(mode, block, line, out);
          if (line.distance > 0) return;
          const direction = replaces.direction?.(mode, block) ?? base.modes[mode].direction;
          if (this.correct(base.modes[mode], direction, block, line, out)) this.report();
        },
      };
    });
  }

  /** Returns whether the mode has a correction. Its weight falls off more slowly the larger `scale` is. */
  private correct(
    { role }: Mode,
    direction: Direction | undefined,
    { width, height }: Block,
    line: ReferenceLine,
    { address }: SampleBuffer,
  ): boolean {
    const { wasm, maxValue } = this;
    const corner = line.samples.byteOffset + 2 * line.corner;
    const usualScale = (log2(width * height) - 2) >> 2;
    if (direction === undefined) {
      if (role !== undefined) wasm.towardsBoth(corner, usualScale, address, width, height);
      return role !== undefined;
    }
    const { dx, dy } = direction;
    const fromAbove = dy < 0 && dx >= 0;
    // A direction between up and left already reads both sides.
    if (!fromAbove && !(dx < 0 && dy >= 0)) return false;
    const slope = (fromAbove ? (32 * dx) / -dy : (32 * dy) / -dx) | 0;
    const inverse = slope > 0 ? ((16384 + (slope >> 1)) / slope) | 0 : 0;
    const scale = slope > 0 ? Math.min(2, log2(fromAbove ? height : width) + 8 - log2(3 * inverse - 2)) : usualScale;
    if (scale < 0) return false;
    if (fromAbove) wasm.towardsLeft(corner, inverse, scale, maxValue, address, width, height);
    else wasm.towardsAbove(corner, inverse, scale, maxValue, address, width, height);
    return true;
  }
}

export default definePredictor({
  name: 'pdpc',
  version: '1',
  description: 'Position-dependent correction, laid over the predictors listed before it',
  create: ({ resolve }) => resolve(Correction).replacements(),
});

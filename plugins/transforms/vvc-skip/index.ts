// H.266's transform skip (8.7.2 and 8.7.3). Text and graphics have sharp edges, which a transform spreads over many
// coefficients, so a block may quantise its residual sample by sample. Such levels do not gather in one corner, and
// they have a syntax of their own.
import { ALL_SIDES, defineTransform, PREDICTORS, type TransformChoice, z } from 'intralab/plugin';
import { LevelModel } from '../../shared/vvc-levels/model.js';
import { IndependentLevels } from '../../shared/vvc-levels/residuals.js';
import { skipSteps } from '../../shared/vvc-levels/steps.js';
import { vvcContexts } from '../../vvc-contexts.js';
import { SkipLevels } from './levels.js';
import { options } from './options.js';

const NONE: readonly TransformChoice[] = [];

export default defineTransform({
  name: 'vvc-skip',
  version: '1',
  description: "H.266's transform skip, with its own level coding",
  sides: ALL_SIDES,
  switchedBy: 'transformSkip',
  options: options.extend({
    wideSearch: z.boolean().optional().describe('Pick modes for the skip, as text needs; by default only beside bdpcm'),
  }),
  create(context) {
    const { options, format, settings, syntax, qp, resolve } = context;
    const steps = skipSteps(format.bitDepth, options.minQp);
    const residual = options.regularLevels
      ? new IndependentLevels(LevelModel.of(context), steps, settings.rdoq)
      : new SkipLevels(context, steps);
    const skip: TransformChoice = { name: 'skip', skips: true, residual };
    const offered = [skip];
    const flag = syntax.flag(vvcContexts(qp, [25, 9], [1, 1]));
    return {
      onlySkips: true,
      picksModes:
        options.wideSearch ?? resolve(PREDICTORS).some(({ modes }) => modes.some((mode) => mode.transform?.skips)),
      offers: ({ width, height, plane, node }) =>
        Math.max(width, height) > options.maxSize || (plane === 0 && node.isStrip) ? NONE : offered,
      code: (coder, { plane }, _, chosen) => (flag.code(coder, chosen === skip, Math.min(plane, 1)) ? skip : undefined),
    };
  },
});

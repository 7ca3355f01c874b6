// H.266's transform skip (8.7.2 and 8.7.3). Text and graphics have sharp edges, which a transform spreads over many
// coefficients, so a block may quantise its residual sample by sample. Such levels do not gather in one corner, and
// they have a syntax of their own.
import { ALL_SIDES, defineTransform, type TransformChoice, z } from 'intralab/plugin';
import { LevelModel } from '../../shared/vvc-levels/model.js';
import { IndependentLevels } from '../../shared/vvc-levels/residuals.js';
import { skipSteps } from '../../shared/vvc-levels/steps.js';
import { vvcContexts } from '../../vvc-contexts.js';
import { SkipLevels } from './levels.js';

const NONE: readonly TransformChoice[] = [];

export default defineTransform({
  name: 'vvc-skip',
  version: '1',
  description: "H.266's transform skip, with its own level coding",
  sides: ALL_SIDES,
  switchedBy: 'transformSkip',
  options: z.object({
    maxSize: z.literal([4, 8, 16, 32]).default(32).describe('The longest side of a block that may skip'),
    minQp: z
      .literal([4, 10, 16, 22, 28, 34, 40, 46, 52])
      .default(4)
      .describe('The least QP of such a block, with 6 added for each bit over 8; at 4 a step is one sample value'),
    regularLevels: z.boolean().default(false).describe("Code its levels as a transformed block's, with one quantiser"),
  }),
  create(context) {
    const { options, format, settings, syntax, qp } = context;
    const steps = skipSteps(format.bitDepth, options.minQp);
    const residual = options.regularLevels
      ? new IndependentLevels(LevelModel.of(context), steps, settings.rdoq)
      : new SkipLevels(context, steps);
    const skip: TransformChoice = { name: 'skip', skips: true, residual };
    const offered = [skip];
    const flag = syntax.flag(vvcContexts(qp, [25, 9], [1, 1]));
    return {
      onlySkips: true,
      offers: ({ width, height, plane, node }) =>
        Math.max(width, height) > options.maxSize || (plane === 0 && node.isStrip) ? NONE : offered,
      code: (coder, { plane }, _, chosen) => (flag.code(coder, chosen === skip, Math.min(plane, 1)) ? skip : undefined),
    };
  },
});

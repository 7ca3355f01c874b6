// The low-frequency non-separable transform (LFNST), H.266 8.7.4. A separable transform spreads a slanted edge over many
// coefficients. A trained matrix, picked by the mode's direction, gathers the 16 or 48 lowest into a few, and all others
// are dropped. The block signals one of two matrices after its levels, if those are few enough.
import { ALL_SIDES, defineTransform, type TransformBlock, type TransformChoice, z } from 'intralab/plugin';
import { dctMatrix } from '../../shared/dct-matrix.js';
import { vvcContexts } from '../../vvc-contexts.js';
import { modeNumber, setOf, UP_LEFT, widened } from './modes.js';
import { SecondaryTransforms } from './secondary.js';
import { secondaryCount } from './stage.js';

const NONE: readonly TransformChoice[] = [];

/** The block must be its whole region or a strip. Copies have no secondary transform, nor has chroma that is coded with luma. */
function isOffered({ plane, width, height, node, region, mode }: TransformBlock): boolean {
  if (mode.copies || (node !== region && !node.isStrip) || (plane > 0 && region.hasLuma)) return false;
  return Math.min(width, height) >= (mode.plugin === 'mip' ? 16 : 4);
}

/** The levels of all planes count, even of those that are not transformed. */
function admits(blocks: readonly TransformBlock[]): boolean {
  let isWorthSending = blocks[0].node.isStrip;
  for (let i = 0; i < blocks.length; i++) {
    const { count, width, height, transform } = blocks[i];
    if (count > 0 && transform.skips) return false;
    if (Math.min(width, height) < 4) continue;
    if (count > secondaryCount(width, height)) return false;
    isWorthSending ||= count > 1;
  }
  return isWorthSending;
}

export default defineTransform({
  name: 'lfnst',
  version: '1',
  description: "H.266's secondary transform of the lowest frequencies",
  sides: ALL_SIDES,
  options: z.object({
    wideAngles: z.boolean().default(true).describe("Whether the predictor turns a rectangle's directions round"),
  }),
  create({ options: { wideAngles }, format, qp, kernels, syntax }) {
    const secondary = new SecondaryTransforms(kernels);
    const lowCosines = kernels.createBases((size) => dctMatrix(size).slice(0, 8));
    const flag = syntax.flag(vvcContexts(qp, [28, 52], [9, 9]));
    const isSecond = syntax.flag(vvcContexts(qp, [42], [10]));
    const numbers: number[] = [];

    const modeOf = (block: TransformBlock): number => {
      const { region, likelyAs } = block;
      const { x, y, width, height } = region;
      // Chroma that is predicted from luma goes by the mode of that luma.
      const luma = likelyAs.listed ? undefined : region.regionAt(x + (width >> 1), y + (height >> 1), 'luma');
      const { id, direction } = luma?.likelyAs ?? likelyAs;
      numbers[id] ??= modeNumber(direction);
      return wideAngles ? widened(numbers[id], width, height) : numbers[id];
    };
    const choices = [0, 1].map(
      (index): TransformChoice => ({
        name: `matrix ${index + 1}`,
        across: lowCosines,
        down: lowCosines,
        forward(block, { address }) {
          const mode = modeOf(block);
          secondary.forward(address, block, 2 * setOf(mode) + index, mode > UP_LEFT);
        },
        inverse(block, { address }) {
          const mode = modeOf(block);
          secondary.inverse(address, block, 2 * setOf(mode) + index, mode > UP_LEFT);
        },
      }),
    );
    return {
      offers: (block) => (isOffered(block) ? choices : NONE),
      admits,
      code(coder, { region }, _offered, chosen) {
        const isOneTree = region.hasLuma && (region.hasChroma || format.chroma === '400');
        if (!flag.code(coder, chosen !== undefined, isOneTree ? 0 : 1)) return undefined;
        return choices[isSecond.code(coder, chosen === choices[1]) ? 1 : 0];
      },
    };
  },
});

// Block-based differential pulse-code modulation (BDPCM), H.266 8.4.5.2.6 and 8.7.2. In text and graphics a sample often
// equals the one before it. So the block repeats its left column or the row above, unfiltered, and skips the transform.
// Each level is then sent as its difference from the level before it, along the same direction.
import { ALL_SIDES, definePredictor, type Mode } from 'intralab/plugin';
import { sampleAddress } from '../../shared/addresses.js';
import { options } from '../../transforms/vvc-skip/options.js';
import { vvcContexts } from '../../vvc-contexts.js';
import { KERNELS } from './kernels.js';
import { differenceLevels } from './levels.js';

const VERTICAL = 1;
const DIRECTIONS = [
  { name: 'horizontal', direction: { dx: -32, dy: 0 } },
  { name: 'vertical', direction: { dx: 0, dy: -32 } },
];

export default definePredictor({
  name: 'bdpcm',
  version: '1',
  description: "H.266's sample-by-sample differences, for screen content",
  sides: ALL_SIDES,
  options,
  create(context) {
    const { options, format, qp, kernels, syntax } = context;
    const wasm = kernels.link(KERNELS);
    const modes = differenceLevels(context).map(
      (residual, mode): Mode => ({
        ...DIRECTIONS[mode],
        filtered: 'not between',
        transform: { name: 'skip', skips: true, residual },
      }),
    );
    // Each has a context for luma and one for chroma.
    const flag = syntax.flag(vvcContexts(qp, [19, 1], [1, 1]));
    const isVertical = syntax.flag(vvcContexts(qp, [35, 27], [4, 0]));
    const chromaShift = format.chroma === '420' ? 1 : 0;
    // A quarter of a step. Small differences are not free where they add up, as on a photograph's ramps.
    const toll = Math.round(2 ** ((qp - 16) / 6 + format.bitDepth - 8));
    return {
      modes,
      flagRank: 1,
      offers: (width, height, channel) =>
        Math.max(width, height) >> (channel === 'luma' ? 0 : chromaShift) <= options.maxSize ? [...modes.keys()] : [],
      codeFlag: (coder, { plane }, isUsed) => flag.code(coder, isUsed, Math.min(plane, 1)),
      code: (coder, { plane }, _offered, mode) => Number(isVertical.code(coder, mode === VERTICAL, Math.min(plane, 1))),
      predict(mode, { width, height }, { samples, above, left }, out) {
        for (let y = 0, at = 0; y < height; y++) {
          for (let x = 0; x < width; x++) out.samples[at++] = samples[mode === VERTICAL ? above + x : left - y];
        }
      },
      // What counts is how far each sample is from the one before it, and not from its prediction.
      scoreIsEstimate: true,
      score({ width, height }, line, source, { modes, count, costs }) {
        for (let i = 0; i < count; i++) {
          costs[i] =
            modes[i] === VERTICAL
              ? wasm.scoreDown(source.address, sampleAddress(line, line.above), width, height, toll)
              : wasm.scoreAcross(source.address, sampleAddress(line, line.left), width, height, toll);
        }
      },
    };
  },
});

// The spatial geometric partitioning mode (SGPM). A straight line parts the block, and each part has its own mode. The line
// also parts the template, so the decoder can find the best two of the likely modes for each line. It puts the lines in the
// order of that cost, and the block signals one of the first few.
import { type Block, definePredictor, z } from 'intralab/plugin';
import { sharedWork } from '../../shared/derivation/shared-work.js';
import { shapeIndex } from '../../shared/shape-index.js';
import { CUT_COUNT, type Cut, cutsOf, isInSecondPart } from './cuts.js';

/** How many modes the two are chosen from. They are more than `MODE_GAP` directions apart. */
const MODE_CHOICES = 5;
const MODE_GAP = 2;

export default definePredictor({
  name: 'sgpm',
  version: '1',
  description: 'Two modes on the two sides of a straight line (SGPM)',
  options: z.object({
    candidates: z.int().min(1).max(CUT_COUNT).default(16).describe('How many lines a block may choose from'),
  }),
  sides: [4, 32],
  create(context) {
    const { options, syntax } = context;
    const { costs, odds, mixer } = sharedWork(context);
    const index = syntax.uniform();
    const shapes: ({ cuts: readonly Cut[]; masks: number } | undefined)[] = new Array(64).fill(undefined);
    const modes = new Int32Array(MODE_CHOICES);
    /** By mode and then by cut: the cost in the second part. */
    const secondCosts = new Int32Array(MODE_CHOICES * CUT_COUNT);
    /** In order, each as its cost, then its cut in 5 bits, then the places of its two modes in 3 bits each. */
    const candidates = new Int32Array(CUT_COUNT);
    let cuts: readonly Cut[] = [];
    let serial = -1;

    const addShape = (block: Block) => {
      const made = cutsOf(block);
      const masks = costs.createMasks(block, CUT_COUNT, (cut, { x, y }) => isInSecondPart(made[cut], x, y));
      shapes[shapeIndex(block)] = { cuts: made, masks };
      return { cuts: made, masks };
    };
    const bestPair = (cut: number, count: number): number => {
      let best = 0x7fffffff;
      for (let first = 0; first < count; first++) {
        const firstCost = costs.totals[modes[first]] - secondCosts[first * CUT_COUNT + cut];
        for (let second = 0; second < count; second++) {
          const cost = firstCost + secondCosts[second * CUT_COUNT + cut];
          if (second !== first) best = Math.min(best, (cost << 11) | (cut << 6) | (first << 3) | second);
        }
      }
      return best;
    };
    const derive = (block: Block): Int32Array => {
      if (block.serial === serial) return candidates;
      serial = block.serial;
      const shape = shapes[shapeIndex(block)] ?? addShape(block);
      const count = odds.weigh(block).pickApart(modes, MODE_GAP);
      cuts = shape.cuts;
      for (let i = 0; i < count; i++) {
        const sums = costs.measure(block).split(modes[i], shape.masks, CUT_COUNT);
        for (let cut = 0; cut < CUT_COUNT; cut++) secondCosts[i * CUT_COUNT + cut] = sums[cut];
      }
      for (let cut = 0; cut < CUT_COUNT; cut++) {
        const candidate = bestPair(cut, count);
        let place = cut;
        for (; place > 0 && candidate < candidates[place - 1]; place--) candidates[place] = candidates[place - 1];
        candidates[place] = candidate;
      }
      return candidates;
    };
    const cutOf = (candidate: number): Cut => cuts[(candidate >> 6) & 31];
    return {
      modes: Array.from({ length: options.candidates }, (_, i) => ({ name: `line ${i + 1}` })),
      offers: (width, height, channel) =>
        channel === 'luma' && width * height > 16 && Math.max(width, height) <= 32
          ? [...Array(options.candidates).keys()]
          : [],
      applies: (block) => block.isAvailable(block.x - 1, block.y - 1),
      code: (coder, _block, offered, mode) => index.code(coder, mode, offered.length),
      direction: (mode, block) => cutOf(derive(block)[mode]).direction,
      predict(mode, block, line, out) {
        const candidate = derive(block)[mode];
        const { start, across, down } = cutOf(candidate);
        const first = mixer.predict(modes[(candidate >> 3) & 7], block, line);
        const second = mixer.predict(modes[candidate & 7], block, line);
        mixer.blendRamp(out.address, first.address, second.address, block.width, block.height, start, across, down);
      },
    };
  },
});

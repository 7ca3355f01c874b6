// Likely modes (MPM) in the order of their cost on a template. The decoder weighs every mode by how well it predicts the
// block's border and by the neighbours' modes, and lists the likeliest. The list is long, in place of a second one: a
// place in it costs what its weight says, since each bin takes its context from the odds that the weights give it.
import { ALL_SIDES, type Coder, defineModeCoding, type KnownMode, type ModeTable, z } from 'intralab/plugin';
import { DC, MODE_COUNT, PLANAR } from '../predictors/vvc-intra/recipes.js';
import { RANKED } from '../shared/derivation/odds.js';
import { sharedWork } from '../shared/derivation/shared-work.js';
import { createNumbering, directionOf } from '../shared/h266-modes.js';

/** Each context serves the bins whose odds lie in one of this many equal steps, and corrects them slowly. */
const STEPS = 16;
const SLOWLY = 13;

function modesByNumber(table: ModeTable): KnownMode[] {
  return Array.from({ length: MODE_COUNT }, (_, number) =>
    number === DC ? table.dc : table.standInFor(directionOf(number)),
  );
}

export default defineModeCoding({
  name: 'ranked',
  version: '1',
  description: 'A long list of likely modes, ordered and priced by their cost on the border',
  options: z.object({ count: z.int().min(2).max(RANKED).default(16).describe('The length of the list') }),
  sides: ALL_SIDES,
  create(context) {
    const { count } = context.options;
    const { odds } = sharedWork(context);
    const { order, weights } = odds;
    const numberOf = createNumbering();
    const tables = new Map<ModeTable, KnownMode[]>();
    const starts = Array.from({ length: STEPS }, (_, i) => ({
      probability: ((2 * i + 1) << 14) / STEPS,
      rate: SLOWLY,
    }));
    const [listContexts, placeContexts] = [context.syntax.contexts(starts), context.syntax.contexts(starts)];
    const codeBin = (coder: Coder, contexts: number, bin: boolean, weight: number, total: number): boolean =>
      coder.bin(contexts + Math.min(((STEPS * weight) / total) | 0, STEPS - 1), bin ? 1 : 0) === 1;
    const weightOf = (modes: readonly KnownMode[], from: number, to: number): number => {
      let sum = 0;
      for (let place = from; place < to; place++) sum += weights[numberOf(modes[place])];
      return sum;
    };
    // Of the region that was listed last.
    let listedWeight = 0;
    let totalWeight = 1;
    return {
      likelyCount: count,
      readsSamples: true,
      listLikely(likely, _left, _above, table, block) {
        let modes = tables.get(table);
        if (!modes) {
          modes = modesByNumber(table);
          tables.set(table, modes);
        }
        odds.weigh(block);
        listedWeight = totalWeight = 0;
        for (let number = PLANAR; number < MODE_COUNT; number++) totalWeight += weights[number];
        for (let place = 0; place < RANKED && likely.count < count; place++) {
          likely.add(modes[order[place]]);
          listedWeight += weights[order[place]];
        }
      },
      codeIsLikely: (coder, isLikely) => codeBin(coder, listContexts, isLikely, listedWeight, totalWeight),
      codePlace(coder, place, { modes, count: length }) {
        let from = 0;
        let to = length;
        let total = weightOf(modes, from, to);
        // Each bin says whether the place lies in the first third of what is left.
        while (to - from > 1) {
          const cut = from + (((to - from + 1) / 3) | 0);
          const weight = weightOf(modes, from, cut);
          const isEarly = codeBin(coder, placeContexts, place < cut, weight, total);
          if (isEarly) to = cut;
          else from = cut;
          total = isEarly ? weight : total - weight;
        }
        return from;
      },
    };
  },
});

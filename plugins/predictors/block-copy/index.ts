// Intra block copy (IBC), H.266 8.6. Text and graphics repeat themselves, so a block is predicted from one that is already
// decoded. Its vector is taken over from a list of candidates, or is sent as a difference from one of the first two.
// Chroma that shares the block's unit is copied with it.
import { ALL_SIDES, definePredictor, LAYOUT, type Mode, StreamError, z } from 'intralab/plugin';
import { Matcher, type Vector } from '../../shared/matching/matcher.js';
import { ReferenceArea } from './area.js';
import { Candidates, NAME } from './candidates.js';
import { CopySearch } from './search.js';
import { CopySyntax } from './syntax.js';

const LONGEST_SIDE = 64;

const MODES = [
  { name: 'skip', withoutResidual: true },
  { name: 'merge' },
  { name: 'vector alone', withoutResidual: true },
  { name: 'vector' },
].map((mode): Mode => ({ ...mode, copies: true, takesChroma: true, leavesChromaDc: true }));

export default definePredictor({
  name: NAME,
  version: '1',
  description: "H.266's intra block copy (IBC): copies a decoded block, by a vector that is sent",
  sides: ALL_SIDES,
  options: z.object({
    area: z
      .enum(['near', 'picture'])
      .default('near')
      .describe("Where a block may copy from: H.266's 128×128 samples, or all that is decoded, which does not conform"),
    candidates: z.literal([1, 2, 3, 4, 5, 6]).default(6).describe('The length of the merge list'),
    coarseVectors: z.boolean().default(true).describe('Let a difference be sent in steps of 4 samples (AMVR)'),
  }),
  create({ options, format, qp, kernels, syntax, resolve }) {
    const layout = resolve(LAYOUT);
    const chromaShift = format.chroma === '420' ? 1 : 0;
    const matcher = new Matcher(kernels);
    const area = new ReferenceArea(layout, options.area === 'picture');
    const candidates = new Candidates(layout);
    const copySyntax = new CopySyntax(syntax, qp, options, candidates);
    // A decoder has no use for the search's tables.
    let search: CopySearch | undefined;
    return {
      modes: MODES,
      flagRank: 30,
      keptProposals: 8,
      offers: (width, height, channel) =>
        channel === 'luma' && Math.max(width, height) <= LONGEST_SIDE ? [...MODES.keys()] : [],
      propose(block, source) {
        search ??= new CopySearch(layout, chromaShift, options, matcher, area, candidates);
        return search.propose(block, source);
      },
      codeProposal: (coder, { region }, held) => copySyntax.code(coder, region, held),
      predict(_mode, block, _line, out) {
        const { dx, dy } = block.data as Vector;
        const shift = block.plane === 0 ? 0 : chromaShift;
        const [x, y] = [block.x << shift, block.y << shift];
        const [column, row] = [area.columnOf(x + dx, x), area.rowOf(y + dy, y)];
        if (!matcher.copy(block, column >> shift, row >> shift, out))
          throw new StreamError('a block copies samples that are not decoded');
      },
    };
  },
});

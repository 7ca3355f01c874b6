// H.266's multiple reference lines (MRL, 7.3.11.5). A luma region may be predicted from the second or the third line
// alone, with any likely mode but planar. The first row of a coding tree unit has only the nearest line.
import { ALL_SIDES, type Block, defineReferenceLines, LAYOUT } from 'intralab/plugin';
import { vvcContexts } from '../vvc-contexts.js';

const CHOICES = ['line-0', 'line-1', 'line-2'];
const ALL = [0, 1, 2];
const NEAREST_ONLY = [0];

export default defineReferenceLines({
  name: 'mrl',
  version: '1',
  description: "H.266's choice of one of three reference lines",
  sides: ALL_SIDES,
  create({ qp, syntax, report, resolve }) {
    const { ctuSize } = resolve(LAYOUT);
    const index = syntax.unary(vvcContexts(qp, [25, 60], [5, 8]));
    const hasFartherLines = (block: Block): boolean => (block.y & (ctuSize - 1)) !== 0;
    return {
      choices: CHOICES,
      offers: (block, mode, isLikely) =>
        isLikely && mode.role !== 'planar' && hasFartherLines(block) ? ALL : NEAREST_ONLY,
      codeFirst: (coder, block, choice) => (hasFartherLines(block) ? index.code(coder, choice, ALL.length) : 0),
      predict(choice, _block, prediction, out) {
        prediction.fromLine(choice, out);
        if (choice > 0) report(CHOICES[choice]);
      },
    };
  },
});

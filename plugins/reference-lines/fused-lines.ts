// Intra prediction fusion. A likely direction may be read from the second or the third reference line, as in H.266, or be
// averaged with a second prediction: its own from the second line, or planar's. An average has less of the line's noise,
// and suits an edge that fades.
import { ALL_SIDES, defineReferenceLines } from 'intralab/plugin';
import { PLANAR } from '../predictors/vvc-intra/recipes.js';
import { sharedWork } from '../shared/derivation/shared-work.js';

const CHOICES = ['line-0', 'with planar', 'two lines', 'line-1', 'line-2'];
const [WITH_PLANAR, TWO_LINES] = [1, 2];
const ALL = [...CHOICES.keys()];
const NEAREST_ONLY = [0];
/** In 64ths. */
const PLANAR_SHARE = 24;
const SECOND_LINE_SHARE = 32;

export default defineReferenceLines({
  name: 'fused-lines',
  version: '1',
  description: 'One of three reference lines, the mean of two, or a mix with planar',
  sides: ALL_SIDES,
  create(context) {
    const { kernels, syntax, report } = context;
    const { mixer } = sharedWork(context);
    const index = syntax.unary([153, 154, 155, 154]);
    const second = kernels.createBuffer();
    return {
      choices: CHOICES,
      offers: (_block, mode, isLikely) => (isLikely && mode.role !== 'planar' ? ALL : NEAREST_ONLY),
      codeFirst: (coder, _block, choice) => index.code(coder, choice, ALL.length),
      predict(choice, block, prediction, out) {
        const area = block.width * block.height;
        prediction.fromLine(Math.max(choice - TWO_LINES, 0), out);
        if (choice === WITH_PLANAR) kernels.blend(out, mixer.predict(PLANAR, block, block.line(0)), PLANAR_SHARE, area);
        if (choice === TWO_LINES) {
          prediction.fromLine(1, second);
          kernels.blend(out, second, SECOND_LINE_SHARE, area);
        }
        if (choice > 0) report(CHOICES[choice]);
      },
    };
  },
});

// Intra template matching (Tan, Boon and Suzuki, ICIP 2006; IntraTMP in JVET's ECM). Where a block's border recurs, the block
// often does too. The decoder looks for the place whose border is most like the block's own and copies what lies inside it, so
// no vector is sent. It is not part of H.266.
import { type Block, definePredictor, LAYOUT, z } from 'intralab/plugin';
import { isCoded, Matcher, type Vector } from '../shared/matching/matcher.js';
import { scanWindow } from '../shared/matching/window.js';

/** The template is this many rows above the block, with their corner, and as many columns left of it. */
const BORDER = 2;
/** Where no place is found, this vector points at nothing, and the block is grey. */
const NOWHERE: Vector = { dx: 0, dy: 0 };

/** Calls `visit` with the offset of each sample of the template, the line next to the block first. */
function walkTemplate({ width, height, planes: [{ stride }] }: Block, visit: (offset: number) => void): void {
  for (let distance = 1; distance <= BORDER; distance++) {
    for (let i = -BORDER; i < width; i++) visit(i - distance * stride);
    for (let i = 0; i < height; i++) visit(i * stride - distance);
  }
}

export default definePredictor({
  name: 'template-copy',
  version: '1',
  description: "Copies the decoded block whose border best matches the block's own, so that no vector is sent",
  sides: [2, 64],
  options: z.object({
    range: z.literal([16, 32, 64, 128]).default(64).describe('How far both sides search, in every direction'),
  }),
  create({ options: { range }, format, kernels, resolve }) {
    const layout = resolve(LAYOUT);
    const matcher = new Matcher(kernels);

    function match(block: Block): Vector {
      const { x, y, width, height, planes } = block;
      const { samples, origin, stride } = planes[0];
      const first = origin + y * stride + x;
      // Each binary digit of the vector adds 1 to a place's SAD.
      matcher.begin(1, Infinity, 1);
      walkTemplate(block, (offset) => matcher.addProbe(offset, samples[first + offset]));
      const window = {
        top: Math.max(y - range, 0),
        right: Math.min(x + width + range, layout.width),
        bottom: Math.min(y + height + range, (y | (layout.ctuSize - 1)) + 1, layout.height),
        leftAt: () => Math.max(x - range, 0),
      };
      scanWindow(matcher, planes[0], block, block, window, BORDER);
      return matcher.found()[0] ?? NOWHERE;
    }

    return {
      modes: [{ name: 'with residual' }, { name: 'alone', withoutResidual: true }],
      leadsChroma: true,
      // A flat template matches too many places to mean anything.
      applies(block) {
        const { x, y, planes } = block;
        if (!isCoded(block, x - BORDER, y - BORDER, BORDER, BORDER)) return false;
        const { samples, origin, stride } = planes[0];
        const first = origin + y * stride + x;
        let differences = 0;
        walkTemplate(block, (offset) => {
          differences |= samples[first + offset] ^ samples[first - 1];
        });
        return differences !== 0;
      },
      propose(block) {
        const data = match(block);
        return data === NOWHERE ? [] : [0, 1].map((mode) => ({ mode, data }));
      },
      // The vector costs no bits. As data it reaches chroma and the inspector.
      codeData: (_coder, block, _mode, data) => data ?? match(block),
      predict(_mode, block, _line, out) {
        const { dx, dy } = block.data as Vector;
        const shift = block.plane > 0 && format.chroma === '420' ? 1 : 0;
        // Chroma may be larger than the luma whose vector it takes, and so reach past what is coded.
        if (!matcher.copy(block, block.x + (dx >> shift), block.y + (dy >> shift), out))
          out.samples.fill(1 << (format.bitDepth - 1), 0, block.width * block.height);
      },
    };
  },
});

// HEVC's transform skip (H.265 8.6.4.2): a flag lets a 4×4 block code its residual as it is, which suits sharp text.
import { defineTransform, type Matrix, type TransformChoice } from 'intralab/plugin';

/** With the ordinary shifts, this scaled identity gives exactly the arithmetic of the skip. */
export const SKIP_MATRIX: Matrix = [0, 1, 2, 3].map((row) => [0, 1, 2, 3].map((column) => (row === column ? 128 : 0)));

export default defineTransform({
  name: 'transform-skip',
  version: '1',
  description: "HEVC's transform skip for 4×4 blocks",
  sides: [4, 4],
  switchedBy: 'transformSkip',
  create({ kernels, syntax }) {
    const identity = kernels.createBases(() => SKIP_MATRIX);
    const skip: TransformChoice = { name: 'skip', across: identity, down: identity, skips: true };
    const offered = [skip];
    const contexts = syntax.contexts([139, 139]);
    return {
      onlySkips: true,
      offers: () => offered,
      code: (coder, { plane }, _offered, chosen) =>
        coder.bin(contexts + (plane === 0 ? 0 : 1), chosen ? 1 : 0) ? skip : undefined,
    };
  },
});

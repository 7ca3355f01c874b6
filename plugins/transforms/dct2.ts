// H.266's DCT-II (8.7.4), for sides up to 64. Along a side of 64 only the 32 lowest frequencies are kept.
import { ALL_SIDES, defineTransform, type TransformChoice } from 'intralab/plugin';
import { dctMatrix } from '../shared/dct-matrix.js';

const KEPT_FREQUENCIES = 32;

export default defineTransform({
  name: 'dct2',
  version: '1',
  description: "H.266's DCT-II, for sides up to 64",
  sides: ALL_SIDES,
  create({ kernels }) {
    const cosines = kernels.createBases((size) => dctMatrix(size).slice(0, KEPT_FREQUENCIES));
    const dct: TransformChoice = { name: 'dct2', across: cosines, down: cosines };
    return { implies: () => dct };
  },
});

// HEVC's transforms (H.265 8.6.4.2): an integer DCT-II along each side, but a DST-VII along a luma side of 4.
import { defineTransform, type TransformChoice } from 'intralab/plugin';
import { dctMatrix } from '../shared/dct-matrix.js';
import { dstMatrix } from '../shared/dst-matrix.js';

export default defineTransform({
  name: 'dct',
  version: '1',
  description: "HEVC's DCT, and its DST for luma sides of 4",
  create({ kernels }) {
    const cosines = kernels.createBases(dctMatrix);
    const withSines = kernels.createBases((size) => (size === 4 ? dstMatrix(size) : dctMatrix(size)));
    const dct: TransformChoice = { name: 'dct', across: cosines, down: cosines };
    const dst: TransformChoice = { name: 'dst', across: withSines, down: withSines };
    return { implies: ({ plane, width, height }) => (plane === 0 && (width === 4 || height === 4) ? dst : dct) };
  },
});

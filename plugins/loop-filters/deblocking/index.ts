// HEVC's deblocking filter (H.265 8.7.2) for intra pictures, where every transform edge has strength 2. Edges of any
// block shape are filtered where they lie on the 8×8 grid.
import { ALL_SIDES, defineLoopFilter, LAYOUT, PLANE_QPS } from 'intralab/plugin';
import { DEBLOCKING_KERNELS } from './kernels.js';

/** H.265 table 8-12, from Q = 18 on; below that it is 0. */
const CLIPPING_LIMITS = [
  1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 5, 5, 6, 6, 7, 8, 9, 10, 11, 13, 14, 16, 18, 20, 22, 24,
];

/** The bits of an edge map entry; chroma's are these shifted left by 2. */
const LEFT_EDGE = 1;
const TOP_EDGE = 2;

export default defineLoopFilter({
  name: 'deblocking',
  version: '1',
  description: "HEVC's deblocking filter",
  sides: ALL_SIDES,
  switchedBy: 'deblocking',
  create({ format: { bitDepth }, kernels, resolve }) {
    const wasm = kernels.link(DEBLOCKING_KERNELS);
    const layout = resolve(LAYOUT);
    const qps = resolve(PLANE_QPS).map((qp) => Math.min(qp, 51));
    const beta = (qps[0] < 16 ? 0 : qps[0] < 29 ? qps[0] - 10 : 2 * qps[0] - 38) << (bitDepth - 8);
    const limits = qps.map((qp) => (CLIPPING_LIMITS[qp + 2 - 18] ?? 0) << (bitDepth - 8));
    // A byte for each 4×4 luma cell.
    const cellsWide = 16 * Math.ceil(layout.width / 64);
    const cellCount = cellsWide * 16 * Math.ceil(layout.height / 64);
    const map = kernels.memory.allocate(cellCount);
    const edges = new Uint8Array(kernels.memory.buffer, map, cellCount);
    return {
      visit({ node: { x, y, width, height }, plane }) {
        if (plane === 2) return;
        const shift = plane === 0 ? 0 : 2;
        const first = (y >> 2) * cellsWide + (x >> 2);
        for (let i = 0; 4 * i < width && (y & 3) === 0; i++) edges[first + i] |= TOP_EDGE << shift;
        for (let i = 0; 4 * i < height && (x & 3) === 0; i++) edges[first + i * cellsWide] |= LEFT_EDGE << shift;
      },
      apply({ planes }) {
        const maxValue = (1 << bitDepth) - 1;
        for (const [index, { address, stride, width, height, shift }] of planes.entries()) {
          for (const edge of [LEFT_EDGE, TOP_EDGE]) {
            const [edgeBit, ownBeta] = index === 0 ? [edge, beta] : [edge << 2, -1];
            const isUpright = edge === LEFT_EDGE ? 1 : 0;
            wasm.deblock(
              address,
              stride,
              width,
              height,
              map,
              cellsWide,
              shift,
              edgeBit,
              isUpright,
              ownBeta,
              limits[index],
              maxValue,
            );
          }
        }
        edges.fill(0);
      },
    };
  },
});

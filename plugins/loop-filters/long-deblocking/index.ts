// H.266's deblocking filter (8.8.3). Larger blocks show their edges from further away, so the filter grows with them: it
// changes 1, 3 or 7 luma samples on a side, on a grid of 4, and 1 or 3 chroma samples, on a grid of 8. Every transform
// edge has strength 2, unless the modes on its sides say otherwise.
import { ALL_SIDES, defineLoopFilter, kernelModule, LAYOUT, z } from 'intralab/plugin';
import { AT_LEAST_8, AT_LEAST_32, QP_BIAS, QP_COUNT, SIDE_BITS, STRONG, UNTOUCHED, WEAK } from './assembly/records.js';
import { PREDICTED, sortOf, strengthBetween } from './strengths.js';
import { betaAt, tcAt } from './thresholds.js';

const KERNELS = kernelModule<{ deblock(...values: number[]): void }>(new URL('kernels.wasm', import.meta.url));

const offset = z.int().min(-12).max(12);
const offsets = z.tuple([offset, offset, offset]).default([0, 0, 0]);

function sizeBits(side: number): number {
  return (side >= 8 ? AT_LEAST_8 : 0) | (side >= 32 ? AT_LEAST_32 : 0);
}

export default defineLoopFilter({
  name: 'long-deblocking',
  version: '1.0.0',
  description: "H.266's deblocking filter, with long taps at large blocks",
  sides: ALL_SIDES,
  switchedBy: 'deblocking',
  options: z.object({
    betaOffsets: offsets.describe('For Y, Cb and Cr: half of what is added to the QP that sets β'),
    tcOffsets: offsets.describe('For Y, Cb and Cr: half of what is added to the QP that sets tC'),
  }),
  create({ options, format: { bitDepth, chroma }, kernels, resolve }) {
    const { deblock } = kernels.link(KERNELS);
    const { memory } = kernels;
    const { shorts } = memory;
    const { width, height, ctuSize } = resolve(LAYOUT);
    const cellsWide = 4 * Math.ceil(width / 16);
    const cellCount = cellsWide * 4 * Math.ceil(height / 16);
    const chromaShift = chroma === '420' ? 1 : 0;
    const tables = Array.from({ length: chroma === '400' ? 1 : 3 }, (_, plane) => {
      const thresholds = memory.allocate(8 * QP_COUNT);
      for (let i = 0; i < 2 * QP_COUNT; i++) {
        const qp = (i % QP_COUNT) - QP_BIAS;
        shorts[thresholds / 2 + 2 * i] = betaAt(qp, options.betaOffsets[plane], bitDepth);
        shorts[thresholds / 2 + 2 * i + 1] = tcAt(qp, options.tcOffsets[plane], bitDepth, i < QP_COUNT ? STRONG : WEAK);
      }
      return { thresholds, cells: memory.allocate(2 * cellCount) };
    });
    /** By plane and cell, the sort of block there. A plane has none until it meets a block that is not plainly predicted. */
    const sorts: Int32Array[] = [];

    /** Notes a block's sort in its cells, and gives its left and top edges their strengths. */
    function weighEdges(plane: number, sort: number, first: number, columns: number, rows: number): void {
      sorts[plane] ??= new Int32Array(cellCount);
      const planeSorts = sorts[plane];
      const cells = tables[plane].cells / 2;
      const weigh = (at: number, before: number, side: number): void => {
        const areWide = (shorts[cells + at] & shorts[cells + before] & (AT_LEAST_8 << side)) !== 0;
        const strength = strengthBetween(planeSorts[before], sort, plane === 0, areWide);
        shorts[cells + at] ^= (STRONG ^ strength) << side;
      };
      for (let i = 0; i < columns && first >= cellsWide; i++) weigh(first + i, first + i - cellsWide, SIDE_BITS);
      for (let at = first; at < first + rows * cellsWide; at += cellsWide) {
        if (first % cellsWide > 0) weigh(at, at - 1, 0);
        planeSorts.fill(sort, at, at + columns);
      }
    }

    return {
      visit(block) {
        const { plane, x, y, width, height, qp, mode } = block;
        const cellShift = plane === 0 ? 2 : 2 - chromaShift;
        // Of several strips in one cell, the first speaks for all.
        if ((x | y) & ((1 << cellShift) - 1)) return;
        const untouched = mode.filtered === 'never' ? UNTOUCHED : 0;
        const cell = sizeBits(width) | (sizeBits(height) << SIDE_BITS) | ((qp + QP_BIAS) << 8) | untouched;
        const columns = Math.max(width >> cellShift, 1);
        const rows = Math.max(height >> cellShift, 1);
        const first = (y >> cellShift) * cellsWide + (x >> cellShift);
        for (let row = 0, at = tables[plane].cells / 2 + first; row < rows; row++, at += cellsWide) {
          const value = row === 0 ? cell | (STRONG << SIDE_BITS) : cell;
          shorts[at] = value | STRONG;
          for (let i = 1; i < columns; i++) shorts[at + i] = value;
        }
        const sort = sortOf(block);
        if (sort !== PREDICTED || sorts[plane]) weighEdges(plane, sort, first, columns, rows);
      },

      apply({ planes }) {
        for (const [plane, { address, stride, width, height, shift }] of planes.entries()) {
          const { cells, thresholds } = tables[plane];
          for (const isUpright of [1, 0]) {
            // biome-ignore format: the plane, then its edges
            deblock(
              address, stride, width, height, shift, plane === 0 ? 1 : 0,
              isUpright, cells, cellsWide, thresholds, ctuSize >> shift, (1 << bitDepth) - 1,
            );
          }
        }
      },
    };
  },
});

// H.266's deblocking filter (8.8.3) for intra pictures, where every transform edge has strength 2. Larger blocks show
// their edges from further away, so the filter grows with them: it changes 1, 3 or 7 luma samples on a side, on a grid of
// 4, and 1 or 3 chroma samples, on a grid of 8.
import { ALL_SIDES, defineLoopFilter, kernelModule, LAYOUT, z } from 'intralab/plugin';
import { AT_LEAST_8, AT_LEAST_32, QP_BIAS, SIDE_BITS, STARTS_HERE } from './assembly/records.js';
import { betaAt, tcAt } from './thresholds.js';

const KERNELS = kernelModule<{ deblock(...values: number[]): void }>(new URL('kernels.wasm', import.meta.url));

const QP_COUNT = 128;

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
      const thresholds = memory.allocate(4 * QP_COUNT);
      for (let i = 0; i < QP_COUNT; i++) {
        shorts[thresholds / 2 + 2 * i] = betaAt(i - QP_BIAS, options.betaOffsets[plane], bitDepth);
        shorts[thresholds / 2 + 2 * i + 1] = tcAt(i - QP_BIAS, options.tcOffsets[plane], bitDepth);
      }
      return { thresholds, cells: memory.allocate(2 * cellCount) };
    });

    return {
      visit({ plane, x, y, width, height, qp }) {
        const cellShift = plane === 0 ? 2 : 2 - chromaShift;
        // Of several strips in one cell, the first speaks for all.
        if ((x | y) & ((1 << cellShift) - 1)) return;
        const cell = sizeBits(width) | (sizeBits(height) << SIDE_BITS) | ((qp + QP_BIAS) << 8);
        const columns = Math.max(width >> cellShift, 1);
        let at = tables[plane].cells / 2 + (y >> cellShift) * cellsWide + (x >> cellShift);
        for (let row = 0; row < height; row += 1 << cellShift, at += cellsWide) {
          const value = row === 0 ? cell | (STARTS_HERE << SIDE_BITS) : cell;
          shorts[at] = value | STARTS_HERE;
          for (let i = 1; i < columns; i++) shorts[at + i] = value;
        }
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

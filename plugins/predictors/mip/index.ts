// Matrix-based intra prediction (MIP), H.266 8.4.5.2.2. The row above and the left column are reduced to a few means.
// A trained matrix turns those into a small square of samples, which is enlarged to the block by linear interpolation.
import { definePredictor, kernelModule, type TreeNode } from 'intralab/plugin';
import { sampleAddress } from '../../shared/addresses.js';
import { vvcContexts } from '../../vvc-contexts.js';
import { kernelTables, SIZE_CLASSES, sizeClassOf } from './matrices.js';

type Surroundings = [table: number, above: number, left: number, width: number, height: number, maxValue: number];

/** See assembly/index.ts. */
interface MatrixKernels {
  predict(...values: [...Surroundings, mode: number, out: number]): void;
  score(...values: [...Surroundings, source: number, modes: number, count: number, costs: number]): void;
}

const KERNELS = kernelModule<MatrixKernels>(new URL('kernels.wasm', import.meta.url));
const NAME = 'mip';

function usesMatrix(region: TreeNode, x: number, y: number): number {
  return region.regionAt(x, y, 'luma')?.mode?.plugin === NAME ? 1 : 0;
}

function flagContext(region: TreeNode): number {
  const { x, y, width, height } = region;
  if (width > 2 * height || height > 2 * width) return 3;
  return usesMatrix(region, x - 1, y) + usesMatrix(region, x, y - 1);
}

export default definePredictor({
  name: NAME,
  version: '1',
  description: "H.266's matrix-based prediction",
  sides: [4, 64],
  create({ format, qp, kernels, syntax }) {
    const wasm = kernels.link(KERNELS);
    const { memory } = kernels;
    const tables = kernelTables().map((table) => {
      const address = memory.allocate(table.byteLength);
      memory.shorts.set(table, address >> 1);
      return address;
    });
    const maxValue = (1 << format.bitDepth) - 1;
    const flag = syntax.flag(vvcContexts(qp, [33, 49, 50, 25], [9, 10, 9, 6]));
    const matrixIndex = syntax.uniform();
    const modes = Array.from({ length: 2 * SIZE_CLASSES[0].matrixCount }, (_, mode) => ({
      name: `matrix ${mode >> 1}${mode & 1 ? ' transposed' : ''}`,
    }));
    // The encoder prices the flag with every mode of a block, so its context is kept.
    let context = 0;
    let contextSerial = -1;
    return {
      modes,
      leadsChroma: format.chroma === '444',
      // A smaller block has at least as many matrices, so a region's mode fits all its blocks.
      offers: (width, height, channel) =>
        channel === 'luma' ? [...modes.keys()].slice(0, 2 * SIZE_CLASSES[sizeClassOf(width, height)].matrixCount) : [],
      codeFlag(coder, { serial, region }, isUsed) {
        if (serial !== contextSerial) context = flagContext(region);
        contextSerial = serial;
        return flag.code(coder, isUsed, context);
      },
      code(coder, _block, offered, mode) {
        const transposed = coder.bypass(mode & 1, 1);
        return 2 * matrixIndex.code(coder, mode >> 1, offered.length >> 1) + transposed;
      },
      predict(mode, { width, height }, line, out) {
        const above = sampleAddress(line, line.above);
        const left = above - 2 * (line.above - line.left);
        wasm.predict(tables[sizeClassOf(width, height)], above, left, width, height, maxValue, mode, out.address);
      },
      score({ width, height }, line, source, { address, count, costs }) {
        const above = sampleAddress(line, line.above);
        const left = above - 2 * (line.above - line.left);
        const table = tables[sizeClassOf(width, height)];
        wasm.score(table, above, left, width, height, maxValue, source.address, address, count, costs.byteOffset);
      },
    };
  },
});

// Chroma residual scaling, H.266 8.7.5.3. Where `luma-mapping` stretches luma, chroma's residual is stretched as much, so
// that the two keep their balance. The luma that decides is the mean of the samples left of and above the 64×64 area, so
// chroma need not wait for its own luma.
import {
  ALL_SIDES,
  defineTransform,
  kernelModule,
  LAYOUT,
  type Layout,
  type ResidualMap,
  type TransformBlock,
  type ValueBuffer,
  z,
} from 'intralab/plugin';
import { CODEWORDS, LumaCurve, SLOPE_BITS } from '../../shared/luma-curve.js';

export const SCALING_KERNELS = kernelModule<{
  scale(values: number, count: number, factor: number, bitDepth: number): void;
}>(new URL('kernels.wasm', import.meta.url));

const ONE = 1 << SLOPE_BITS;

function meanLumaAround({ node, planes }: TransformBlock, layout: Layout): number | undefined {
  const size = Math.min(layout.ctuSize, 64);
  // A unit that is larger than the area looks around its own first sample.
  let unit = node;
  while (unit.depth > 0 && unit.parent) unit = unit.parent;
  const x = unit.x & -size;
  const y = unit.y & -size;
  const { samples, origin, stride } = planes[0];
  const corner = origin + y * stride + x;
  let sum = 0;
  let count = 0;
  const lastRow = Math.min(size, layout.height - y) - 1;
  const lastColumn = Math.min(size, layout.width - x) - 1;
  if (node.unitAt(x - 1, y + lastRow, 'luma')) {
    for (let i = 0; i < size; i++) sum += samples[corner + Math.min(i, lastRow) * stride - 1];
    count += size;
  }
  if (node.unitAt(x + lastColumn, y - 1, 'luma')) {
    for (let i = 0; i < size; i++) sum += samples[corner + Math.min(i, lastColumn) - stride];
    count += size;
  }
  return count === 0 ? undefined : Math.floor((sum + count / 2) / count);
}

export default defineTransform({
  name: 'chroma-scaling',
  version: '1.0.0',
  description: "H.266's scaling of chroma residuals by the slope of the luma mapping (LMCS)",
  sides: ALL_SIDES,
  options: z.object({
    codewords: CODEWORDS,
    offset: z.int().min(-7).max(7).default(0).describe("Added to each piece's codewords (lmcsDeltaCrs)"),
  }),
  create({ options, format: { bitDepth }, kernels, resolve }) {
    const { scale } = kernels.link(SCALING_KERNELS);
    const layout = resolve(LAYOUT);
    const curve = new LumaCurve(options.codewords, bitDepth);
    const scaling = (factor: number) => (block: TransformBlock, cb: ValueBuffer, cr: ValueBuffer) => {
      scale(cb.address, block.width * block.height, factor, bitDepth);
      scale(cr.address, block.width * block.height, factor, bitDepth);
    };
    const maps = curve.codewords.map((count): ResidualMap | undefined => {
      if (count === 0) return undefined;
      curve.checkCount(count + options.offset, 'with the offset, the codewords');
      const factor = curve.inverseSlope(count + options.offset);
      return {
        name: 'scaled',
        forward: scaling(Math.round((ONE * ONE) / factor)),
        inverse: scaling(factor),
        errorGain: (factor / ONE) ** 2,
      };
    });
    return {
      impliesMap(block) {
        if (block.width * block.height <= 4) return undefined;
        return maps[curve.pieceOf(meanLumaAround(block, layout) ?? 1 << (bitDepth - 1))];
      },
    };
  },
});

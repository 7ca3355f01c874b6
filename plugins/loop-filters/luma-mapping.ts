// Luma mapping, H.266 8.8.2. Luma is coded after a curve that stretches the ranges that matter, which are then quantised
// more finely. This filter takes it back, so it comes first in the list. `chroma-scaling` is its other half.
import { ALL_SIDES, defineLoopFilter, type PicturePlane, z } from 'intralab/plugin';
import { CODEWORDS, LumaCurve } from '../shared/luma-curve.js';

function lookUp({ samples, origin, stride, width, height }: PicturePlane, table: Uint16Array): void {
  for (let y = 0, start = origin; y < height; y++, start += stride) {
    for (let at = start; at < start + width; at++) samples[at] = table[samples[at]];
  }
}

export default defineLoopFilter({
  name: 'luma-mapping',
  version: '1.0.0',
  description: "H.266's luma mapping (LMCS): luma is coded after a piecewise linear curve",
  sides: ALL_SIDES,
  options: z.object({ codewords: CODEWORDS }),
  create({ options, format: { bitDepth } }) {
    const curve = new LumaCurve(options.codewords, bitDepth);
    const values = new Uint16Array(1 << bitDepth);
    const forward = values.map((_, value) => curve.map(value));
    const inverse = values.map((_, value) => curve.unmap(value));
    return {
      mapSource: (source) => lookUp(source[0], forward),
      apply: ({ planes }) => lookUp(planes[0], inverse),
    };
  },
});

// The Haar wavelet as a choice for square blocks. Each round turns every 2×2 group into its mean and three differences,
// and the next round works on the means.
import { defineTransform, type TransformChoice } from 'intralab/plugin';

/** Its own inverse, but for a factor of 4. */
const butterfly = ([a, b, c, d]: number[]) => [a + b + c + d, a - b + c - d, a + b - c - d, a - b - c + d];

/** For each 2×2 group in the corner of this side: where its values lie, and where its mean and differences go. */
function forEachGroup(side: number, width: number, visit: (group: number[], bands: number[]) => void): void {
  const half = side >> 1;
  for (let y = 0; y < half; y++) {
    for (let x = 0; x < half; x++) {
      const square = (first: number, step: number) => [0, 1, width, width + 1].map((to) => first + step * to);
      visit(square(2 * (y * width + x), 1), square(y * width + x, half));
    }
  }
}

export default defineTransform({
  name: 'haar',
  version: '1',
  description: 'The Haar wavelet as a choice for small square luma blocks',
  sides: [4, 8],
  create({ format }) {
    // Coefficients are orthonormal ones times 2^(15 − bit depth) ÷ side. So a round's differences shrink by half its side.
    const shift = 15 - format.bitDepth;
    const haar: TransformChoice = {
      name: 'haar',
      forward({ width }, { values }) {
        for (let i = 0; i < width * width; i++) values[i] <<= shift;
        for (let side = width; side > 1; side >>= 1) {
          const old = values.slice(0, width * side);
          forEachGroup(side, width, (group, bands) => {
            for (const [k, sum] of butterfly(group.map((at) => old[at])).entries()) {
              values[bands[k]] = sum >> (k === 0 ? 2 : 32 - Math.clz32(side));
            }
          });
        }
      },
      inverse({ width }, { values }) {
        const wide = Array.from(values.subarray(0, width * width));
        for (let side = 2; side <= width; side <<= 1) {
          const old = wide.slice();
          forEachGroup(side, width, (group, bands) => {
            const sums = butterfly(bands.map((at, k) => (k === 0 ? old[at] : old[at] * (side >> 1))));
            for (const [k, sum] of sums.entries()) wide[group[k]] = sum;
          });
        }
        values.set(wide.map((value) => (value + (1 << (shift - 1))) >> shift));
      },
    };
    const offered = [haar];
    return { offers: ({ plane, width, height }) => (plane === 0 && width === height ? offered : []) };
  },
});

// Chroma as a linear function of the reconstructed luma under it. The decoder fits the line itself, by least squares,
// to the pairs of luma and chroma along the block's border: both sides, or one side and its continuation.
import { ALL_SIDES, type Block, definePredictor, z } from 'intralab/plugin';

const MODES = [
  { name: 'both sides', above: true, left: true },
  { name: 'above', above: true, left: false },
  { name: 'left', above: false, left: true },
];

/** Fractional bits of the slope. */
const PRECISION = 10;
/** Luma is kept as the sum of four samples, so this allows a true slope of ±4. */
const STEEPEST = 1 << PRECISION;

/** The sum of the four luma samples under a chroma sample; without subsampling, four times the one. */
function sumOfFour(luma: Uint16Array, at: number, shift: number, stride: number): number {
  const below = at + shift * stride;
  return luma[at] + luma[at + shift] + luma[below] + luma[below + shift];
}

/** Sums for the fit. They, and their products below, are whole numbers under 2^53, so all of this is exact. */
class Pairs {
  count = 0;
  luma = 0;
  chroma = 0;
  lumaSquared = 0;
  product = 0;

  clear(): void {
    this.count = this.luma = this.chroma = this.lumaSquared = this.product = 0;
  }

  /** Adds up to `length` border samples from (x, y) on, as far as they are available. */
  add(block: Block, shift: number, x: number, y: number, isRow: boolean, length: number): void {
    const { samples, origin, stride } = block.planes[block.plane];
    const under = block.planes[0];
    for (let i = 0; i < length; i++, isRow ? x++ : y++) {
      if (i % 2 === 0 && !block.isAvailable(x, y)) return;
      const luma = sumOfFour(under.samples, under.origin + ((y * under.stride + x) << shift), shift, under.stride);
      const chroma = samples[origin + y * stride + x];
      this.count++;
      this.luma += luma;
      this.chroma += chroma;
      this.lumaSquared += luma * luma;
      this.product += luma * chroma;
    }
  }

  /** `noise` is a variance added to luma's, which keeps a flat border from giving a wild slope. */
  slope(noise: number): number {
    const { count, luma } = this;
    const variance = count * this.lumaSquared - luma * luma + count * count * noise;
    const covariance = count * this.product - luma * this.chroma;
    const slope = Math.floor((2 * covariance * (1 << PRECISION) + variance) / (2 * variance));
    return Math.min(Math.max(slope, -STEEPEST), STEEPEST) | 0;
  }
}

export default definePredictor({
  name: 'cross-component',
  version: '1',
  description: 'Chroma predicted from reconstructed luma by a linear model',
  options: z.object({
    oneSided: z.boolean().default(true).describe('Also offer models fitted to the row above or the left column alone'),
  }),
  sides: ALL_SIDES,
  create({ options, format }) {
    const modes = options.oneSided ? MODES : MODES.slice(0, 1);
    const shift = format.chroma === '420' ? 1 : 0;
    const maxValue = (1 << format.bitDepth) - 1;
    const noise = 64 << (2 * (format.bitDepth - 8));
    const pairs = new Pairs();
    return {
      modes,
      offers: (_width, _height, channel) => (channel === 'chroma' ? [...modes.keys()] : []),
      predict(mode, block, _line, { samples: out }) {
        const { x, y, width, height } = block;
        const { above, left } = modes[mode];
        pairs.clear();
        if (above) pairs.add(block, shift, x, y - 1, true, left ? width : 2 * width);
        if (left) pairs.add(block, shift, x - 1, y, false, above ? height : 2 * height);
        if (pairs.count === 0) return void out.fill((maxValue + 1) >> 1, 0, width * height);
        const slope = pairs.slope(noise);
        const intercept = Math.floor((pairs.chroma * (1 << PRECISION) - slope * pairs.luma) / pairs.count);
        const offset = (intercept + (1 << (PRECISION - 1))) | 0;
        const { samples: luma, origin, stride } = block.planes[0];
        for (let row = 0; row < height; row++) {
          let at = origin + (((y + row) * stride + x) << shift);
          for (let i = row * width, end = i + width; i < end; i++, at += 1 << shift) {
            const value = (slope * sumOfFour(luma, at, shift, stride) + offset) >> PRECISION;
            out[i] = Math.min(Math.max(value, 0), maxValue);
          }
        }
      },
    };
  },
});

// A loop filter: each luma sample moves towards its four neighbours, but no neighbour pulls harder than a limit.
// The encoder tries each limit against the original, and signals the best once for the picture.
import { ALL_SIDES, defineLoopFilter, type PicturePlane } from 'intralab/plugin';

const LIMITS = [0, 1, 2, 4];

/** The filtered sample at an index. It stays between its neighbours, so it needs no clipping. */
function filtered({ samples, stride }: PicturePlane, at: number, limit: number): number {
  const pull = (offset: number) => Math.min(Math.max(samples[at + offset] - samples[at], -limit), limit);
  return samples[at] + ((pull(-1) + pull(1) + pull(-stride) + pull(stride) + 4) >> 3);
}

function forEachSample({ origin, stride, width, height }: PicturePlane, visit: (at: number) => void): void {
  for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) visit(origin + y * stride + x);
}

export default defineLoopFilter({
  name: 'my-plugin',
  version: '1',
  description: 'Limited smoothing of luma, with a limit for each picture',
  sides: ALL_SIDES,
  create: ({ format }) => ({
    // Only the search sees the original. A copy has its edges repeated, so every sample has four neighbours.
    search({ source, copy }) {
      const luma = copy(0);
      const errors = LIMITS.map((limit) => {
        let error = 0;
        forEachSample(luma, (at) => {
          error += (filtered(luma, at, limit << (format.bitDepth - 8)) - source[0].samples[at]) ** 2;
        });
        return error;
      });
      return { picture: errors.indexOf(Math.min(...errors)) };
    },
    // One function writes and reads: when reading, `held` is undefined.
    codePicture: (coder, held: number | undefined) => coder.bypass(held ?? 0, 2),
    apply({ planes, copy }, parameters) {
      const luma = copy(0);
      forEachSample(luma, (at) => {
        planes[0].samples[at] = filtered(luma, at, LIMITS[parameters.picture] << (format.bitDepth - 8));
      });
    },
  }),
});

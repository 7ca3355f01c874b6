// A loop filter that the encoder switches on for each coding tree unit (CTU) where it pays for its flag.
// It averages each luma sample with those of its four neighbours that are close to it in value.
import { ALL_SIDES, type Ctu, defineLoopFilter, LAYOUT, type PicturePlane } from 'intralab/plugin';

function smoothed({ samples, stride }: PicturePlane, at: number, limit: number): number {
  const pull = (offset: number): number => {
    const step = samples[at + offset] - samples[at];
    return Math.abs(step) <= limit ? step : 0;
  };
  return samples[at] + ((pull(-1) + pull(1) + pull(-stride) + pull(stride) + 4) >> 3);
}

export default defineLoopFilter({
  name: 'smooth',
  version: '1',
  description: 'Smooths small steps of luma, in the units where that helps',
  sides: ALL_SIDES,
  create({ qp, format, syntax, resolve }) {
    const { ctuSize } = resolve(LAYOUT);
    const limit = (qp >> 2) << (format.bitDepth - 8);
    const isOn = syntax.flag([154]);
    function forEachSample({ origin, stride, width, height }: PicturePlane, ctu: Ctu, visit: (at: number) => void) {
      for (let y = ctu.y; y < Math.min(ctu.y + ctuSize, height); y++) {
        for (let x = ctu.x; x < Math.min(ctu.x + ctuSize, width); x++) visit(origin + y * stride + x);
      }
    }
    return {
      search(picture) {
        const [luma, original] = [picture.copy(0), picture.source[0].samples];
        const ctus = picture.ctus.map((ctu) => {
          let gain = 0;
          forEachSample(luma, ctu, (at) => {
            gain += (luma.samples[at] - original[at]) ** 2 - (smoothed(luma, at, limit) - original[at]) ** 2;
          });
          return gain > picture.lambdas[0];
        });
        return { ctus };
      },
      codeCtu: (coder, held: boolean | undefined) => isOn.code(coder, held === true),
      apply(picture, parameters) {
        const luma = picture.copy(0);
        for (const ctu of picture.ctus.filter(({ index }) => parameters.ctus[index])) {
          forEachSample(luma, ctu, (at) => {
            picture.planes[0].samples[at] = smoothed(luma, at, limit);
          });
        }
      },
    };
  },
});

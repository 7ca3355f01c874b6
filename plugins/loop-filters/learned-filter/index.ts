// A convolutional network as a loop filter of luma, after Dai, Liu and Wu's VRCNN (2017): it is trained to give the
// difference between the original and the reconstruction. The encoder signals how much of that correction to add, and
// switches it off in the units where it does not pay. docs/examples/training/filter.py trains the network.
import {
  ALL_SIDES,
  type Ctu,
  defineLoopFilter,
  type FilterSearch,
  LAYOUT,
  type LoopFilter,
  MODELS,
  type PicturePlane,
  z,
} from 'intralab/plugin';
import { KeptWork } from '../../shared/kept-work.js';
import { Corrector } from './corrector.js';
import { examples } from './inputs.js';

/** In eighths. */
const STRENGTHS = [0, 4, 5, 6, 7, 8, 10, 12];
const STRENGTH_BITS = 3;
const SHIPPED = { small: new URL('shipped.model', import.meta.url), large: new URL('large.model', import.meta.url) };

export default defineLoopFilter({
  name: 'learned-filter',
  version: '1.0.0',
  description: 'A trained convolutional network corrects luma',
  sides: ALL_SIDES,
  options: z.object({
    size: z
      .enum(['small', 'large'])
      .default('small')
      .describe('Which shipped network: the large one takes ten times as long'),
    model: z.string().optional().describe('A model file, in place of the shipped weights'),
  }),
  examples,
  create({ options, format, qp, syntax, resolve }): LoopFilter<number, boolean> {
    const layout = resolve(LAYOUT);
    const model = resolve(MODELS).load(options.model ?? SHIPPED[options.size]);
    const corrector = new Corrector(model, layout, qp, format.bitDepth);
    const network = new KeptWork(([luma]) => corrector.run(luma));
    const maxValue = (1 << format.bitDepth) - 1;
    const isOn = syntax.flag([157]);

    const corrected = (sample: number, correction: number, strength: number): number =>
      Math.min(Math.max(sample + ((correction * strength + 256) >> 9), 0), maxValue);

    /** Gives each row of a unit as its start in a plane, its start among the corrections, and its length. */
    function forEachRow(luma: PicturePlane, { x, y }: Ctu, visit: (at: number, from: number, count: number) => void) {
      for (let row = y; row < Math.min(y + layout.ctuSize, luma.height); row++) {
        visit(luma.origin + row * luma.stride + x, row * luma.width + x, Math.min(layout.ctuSize, luma.width - x));
      }
    }

    function errorOf(
      { planes: [luma], source }: FilterSearch,
      ctu: Ctu,
      corrections: Int16Array,
      strength: number,
    ): number {
      const [samples, original] = [luma.samples, source[0].samples];
      let error = 0;
      forEachRow(luma, ctu, (at, from, count) => {
        let sum = 0;
        for (let i = 0; i < count; i++) {
          const difference = corrected(samples[at + i], corrections[from + i], strength) - original[at + i];
          sum += difference * difference;
        }
        error += sum;
      });
      return error;
    }

    return {
      search(picture) {
        const { ctus, looking, adapting, lambdas } = picture;
        const corrections = network.keep([picture.planes[0]]);
        const unfiltered = ctus.map((ctu) => errorOf(picture, ctu, corrections, 0));
        const priceOf = (flag: boolean, counter = looking): number => {
          isOn.code(counter, flag);
          return lambdas[0] * counter.take();
        };
        let best = { picture: 0, ctus: ctus.map(() => false), gain: 0 };
        for (let index = 1; index < STRENGTHS.length; index++) {
          let gain = 0;
          const flags = ctus.map((ctu) => {
            if (ctu.startsSlice) picture.restart();
            const saved = unfiltered[ctu.index] - errorOf(picture, ctu, corrections, STRENGTHS[index]);
            const flag = saved > priceOf(true) - priceOf(false);
            gain += (flag ? saved : 0) - priceOf(flag, adapting);
            return flag;
          });
          if (gain > best.gain) best = { picture: index, ctus: flags, gain };
        }
        return { picture: best.picture, ctus: best.ctus };
      },
      codePicture: (coder, held) => coder.bypass(held ?? 0, STRENGTH_BITS),
      codeCtu: (coder, held, _ctu, { picture }) => picture > 0 && isOn.code(coder, held === true),
      apply({ planes: [luma], ctus }, parameters) {
        const strength = STRENGTHS[parameters.picture];
        if (strength === 0) return;
        const corrections = network.take([luma]);
        const { samples } = luma;
        for (const ctu of ctus.filter(({ index }) => parameters.ctus[index])) {
          forEachRow(luma, ctu, (at, from, count) => {
            for (let i = 0; i < count; i++)
              samples[at + i] = corrected(samples[at + i], corrections[from + i], strength);
          });
        }
      },
    };
  },
});

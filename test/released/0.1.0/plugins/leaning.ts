// A predictor that replaces others: planar and DC lose their edge filters, and lean towards the row above.
import { definePredictor, PREDICTORS, type Predictor } from 'intralab/plugin';

export default definePredictor({
  name: 'released-leaning',
  version: '1',
  description: 'Planar and DC, with their first rows drawn to the row above',
  create: ({ resolve, report }) =>
    resolve(PREDICTORS)
      .filter(({ modes }) => modes.some(({ role }) => role !== undefined))
      .map((original): Predictor => {
        const plain = original.withoutEdgeFilters?.() ?? original;
        return {
          replaces: original,
          modes: original.modes,
          predict(mode, block, line, out) {
            plain.predict(mode, block, line, out);
            for (let i = 0; i < 2 * block.width; i++) {
              const above = line.samples[line.above + (i % block.width)];
              out.samples[i] = (3 * out.samples[i] + above + 2) >> 2;
            }
            report(original.modes[mode].role);
          },
        };
      }),
});

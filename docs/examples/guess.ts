// One more mode for 4×4 blocks: a network guesses the block from the nine samples next to it.
import { definePredictor, MODELS, z } from 'intralab/plugin';

export default definePredictor({
  name: 'guess',
  version: '1',
  description: 'A network predicts 4×4 blocks',
  sides: [4, 4],
  options: z.object({ model: z.string().default('guess.model') }),
  create({ options, format, resolve }) {
    // The network was trained on samples from 0 to 1, so all of a sample's bits lie after the point.
    const bits = format.bitDepth;
    const model = resolve(MODELS).load(options.model);
    const network = model.createNetwork({ inputBits: bits, outputBits: bits });
    const [border, block] = [network.inputs[0].values, network.output.values];
    return {
      modes: [{ name: 'guess' }],
      predict(_mode, _block, line, out) {
        for (let i = 0; i < 9; i++) border[i] = line.samples[line.corner - 4 + i];
        network.run();
        for (let i = 0; i < 16; i++) out.samples[i] = Math.min(Math.max(block[i], 0), (1 << bits) - 1);
      },
    };
  },
});

// A dense network predicts luma from four reference lines, after Pfaff and others' "Neural network based intra
// prediction for video coding" (2018). It gives a few rival predictions, which are the modes. One network serves every
// size: it sees a reduced border, and gives 8×8 cells that are enlarged to the block.
import { type Block, definePredictor, MODELS, z } from 'intralab/plugin';
import { Border, INPUT_BITS, noiseAt } from './border.js';
import { CELL_COUNT, Cells, OUTPUT_BITS } from './cells.js';
import { checkShapes, examples } from './examples.js';

export default definePredictor({
  name: 'learned-predictor',
  version: '1',
  description: 'A trained dense network predicts luma from four reference lines',
  sides: [4, 64],
  options: z.object({
    model: z.string().optional().describe('An imported model, in place of the shipped weights'),
  }),
  examples,
  create({ options, format, qp, syntax, resolve }) {
    const model = resolve(MODELS).load(options.model ?? new URL('shipped.model', import.meta.url));
    const { output } = model;
    checkShapes(model.inputs, output);
    const network = model.createNetwork({ inputBits: INPUT_BITS, outputBits: OUTPUT_BITS });
    const noise = noiseAt(qp, format.bitDepth);
    const border = new Border();
    const cells = new Cells((1 << format.bitDepth) - 1);
    const index = syntax.uniform();
    let serial = -1;

    /** The network runs once for all modes of a block. */
    function cellsOf(mode: number, block: Block): Cells {
      if (block.serial !== serial) {
        border.read(block, noise, network.inputs[0].values);
        network.run();
        serial = block.serial;
      }
      cells.take(network.output.values, mode, border);
      return cells;
    }

    return {
      modes: Array.from({ length: output.channels / CELL_COUNT }, (_, mode) => ({ name: `output ${mode}` })),
      // A mode that is chosen often should have an early flag.
      flagRank: 1,
      code: (coder, _block, offered, mode) => index.code(coder, mode, offered.length),
      predict: (mode, block, _line, out) => cellsOf(mode, block).enlarge(block, out.samples),
      direction: (mode, block) => cellsOf(mode, block).direction(block),
    };
  },
});

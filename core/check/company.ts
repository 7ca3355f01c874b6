// Plugins that only the check uses. They leave the search no choice, and so bring about what it would seldom try.
import { definePartitioner, defineReferenceLines, type PluginDefinition } from '../plugin/definition.js';
import { NO_SPLIT, type Split } from '../plugin/partitioner.js';

const SIDES = [32, 16, 8, 4];

const LEFT_AND_RIGHT: Split = {
  name: 'left and right',
  parts: [
    [0, 0, 0.5, 1],
    [0.5, 0, 0.5, 1],
  ],
};

const TOP_AND_BOTTOM: Split = {
  name: 'top and bottom',
  parts: [
    [0, 0, 1, 0.5],
    [0, 0.5, 1, 0.5],
  ],
};

/** Of a picture that has every shape, in four rows of four coding tree units. */
export const EVERY_SHAPE_SIDE = 128;

/** Each column of coding tree units has its own width of block, the widest first, and each row its own height. */
const everyShape = definePartitioner({
  name: 'check-every-shape',
  version: '1',
  description: 'Blocks of every width and height',
  create: () => ({
    ctuSize: 32,
    minSize: 32,
    units: {
      offers({ x, y, width, height }) {
        if (width > SIDES[(x >> 5) % SIDES.length]) return [LEFT_AND_RIGHT];
        return [height > SIDES[(y >> 5) % SIDES.length] ? TOP_AND_BOTTOM : NO_SPLIT];
      },
    },
  }),
});

const everyLine = defineReferenceLines({
  name: 'check-every-line',
  version: '1',
  description: 'A mix of all four lines for every block',
  create({ kernels }) {
    const farther = kernels.createBuffer();
    return {
      predict(_choice, { width, height }, prediction, out) {
        prediction.fromLine(0, out);
        for (const distance of [1, 2, 3]) {
          prediction.fromLine(distance, farther);
          kernels.blend(out, farther, 8, width * height);
        }
      },
    };
  },
});

export const FORCING_PLUGINS: readonly PluginDefinition[] = [everyShape, everyLine];

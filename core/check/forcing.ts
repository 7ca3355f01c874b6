// Plugins that only the check uses. They leave the search no choice, and so bring about what it would seldom try.
import { ALL_SIDES, definePartitioner, defineReferenceLines, type PluginDefinition } from '../plugin/definition.js';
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
  sides: ALL_SIDES,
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

const quarters = (name: string, part: (place: number) => Split['parts'][number]): Split => ({
  name,
  parts: [0, 0.25, 0.5, 0.75].map(part),
});
const STRIPS = [NO_SPLIT, quarters('rows', (y) => [0, y, 1, 0.25]), quarters('columns', (x) => [x, 0, 0.25, 1])];

/** The same for a base that has all sides: a unit's columns and rows halve from 64 down to 4, and may be cut into strips. */
const everySide = definePartitioner({
  name: 'check-every-side',
  version: '1',
  description: 'Blocks of every width and height up to 64, and thin strips',
  create: () => ({
    ctuSize: EVERY_SHAPE_SIDE,
    minSize: 64,
    blockSides: ALL_SIDES,
    units: {
      offers({ x, y, width, height }) {
        if (width > 4 && (x + width) % EVERY_SHAPE_SIDE === 0) return [LEFT_AND_RIGHT];
        return [height > 4 && (y + height) % EVERY_SHAPE_SIDE === 0 ? TOP_AND_BOTTOM : NO_SPLIT];
      },
    },
    strips: { offers: ({ width, height }) => (width * height >= 64 ? STRIPS : [NO_SPLIT]) },
  }),
});

export const FORCING_PLUGINS = { everyShape, everyLine, everySide } satisfies Record<string, PluginDefinition>;

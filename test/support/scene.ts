// One block in a picture whose samples are given by a formula, for testing a tool's rule apart from any search.
import { resolveCodec } from '../../core/codec/config.js';
import { createCodec } from '../../core/codec/container.js';
import { Frame } from '../../core/codec/frame.js';
import { ModeSet } from '../../core/codec/modes.js';
import { Partitions } from '../../core/codec/partitions.js';
import { Prediction } from '../../core/codec/prediction.js';
import { TOOLS } from '../../core/codec/setup.js';
import { Heap } from '../../core/kernels/heap.js';
import { QUAD_SPLIT } from '../../core/plugin/partitioner.js';
import { HORIZONTAL_BINARY, VERTICAL_BINARY } from '../../plugins/partitioners/multi-type/splits.js';
import { builtIns, formatOf } from './codec.js';
import { forThisTest } from './heap.js';

export function codecFor(codec, format = formatOf(128, 128)) {
  const container = createCodec({ codec: resolveCodec(codec, builtIns, 'test'), format, qp: 30 }, builtIns);
  forThisTest(container.resolve(Heap));
  return container;
}

/** The block is x, y, width and height in luma samples, reached by quad splits and then binary ones. */
export function scene({ codec = {}, block: [x, y, width, height], samples, sliceStart = 0, format }) {
  const container = codecFor(codec, format);
  const frame = container.resolve(Frame);
  for (const [index, plane] of frame.planes.entries()) {
    for (let i = 0; i < plane.width * plane.height; i++) {
      const [column, row] = [i % plane.width, Math.floor(i / plane.width)];
      plane.samples[plane.origin + row * plane.stride + column] = samples(column, row, index);
    }
  }
  frame.ctu = frame.ctuAt(x, y);
  frame.sliceStart = sliceStart;
  const partitions = container.resolve(Partitions);
  let [node] = partitions.roots();
  while (node.width > width || node.height > height) {
    const split = node.width === width ? HORIZONTAL_BINARY : node.height === height ? VERTICAL_BINARY : QUAD_SPLIT;
    node = partitions.divide(node, split).findLast((child) => child.x <= x && child.y <= y);
  }
  const prediction = container.resolve(Prediction);
  const modes = container.resolve(ModeSet);
  const out = container.resolve(Heap).samples();
  /** By name, or by [dx, dy]. */
  const modeOf = (wanted) =>
    modes.all.find(
      ({ info, direction }) => info.name === wanted || `${direction?.dx},${direction?.dy}` === `${wanted}`,
    );

  return {
    container,
    node,
    modeOf,
    applies: (mode) => modeOf(mode).predictor.applies(prediction.blockAt(node, 0)),
    direction: (mode) => prediction.directionOf(modeOf(mode), prediction.blockAt(node, 0)),
    /** The padded line: both arms run away from the corner, and include any overhang. */
    line(distance = 0, direction = undefined) {
      const line = prediction.blockAt(node, 0).line(distance, direction);
      return {
        left: [...line.samples.subarray(line.first - line.overhang, line.left + 1)].reverse(),
        corner: [...line.samples.subarray(line.left + 1, line.above)],
        above: [...line.samples.subarray(line.above, line.last + line.overhang + 1)],
      };
    },
    /** The prediction, as rows. */
    predict(mode, { choice = undefined, plane = 0 } = {}) {
      const block = prediction.blockAt(node, plane);
      const index = choice === undefined ? 0 : container.resolve(TOOLS).referenceLines.choices.indexOf(choice);
      prediction.predict(modeOf(mode), index, undefined, block, out);
      return grid(block.width, block.height, (column, row) => out.samples[row * block.width + column]);
    },
  };
}

export function grid(width, height, sampleAt) {
  return Array.from({ length: height }, (_, y) => Array.from({ length: width }, (_, x) => sampleAt(x, y)));
}

// The network's inputs for some nodes of a dump, to calibrate a model.
import type { Dump, Example, Shape } from 'intralab/plugin';
import { spreadRows } from '../../../shared/dump-rows.js';
import { describeNode, INPUT_COUNT, LONGEST_SIDE, SPLITS, unitAt } from './inputs.js';

const BY_SPLIT = ['cost/none', ...SPLITS.map((split) => `offered/${split}`)];
const ARRAYS = ['source', 'has_luma', ...BY_SPLIT];

export function checkShapes(inputs: readonly Shape[], output: Shape): void {
  const lengths = [...inputs, output].map(({ channels, width, height }) => width * height === 1 && channels);
  if (String(lengths) !== String([INPUT_COUNT, SPLITS.length])) {
    throw new Error(`the model must take a vector of ${INPUT_COUNT} values, and give ${SPLITS.length}`);
  }
}

export async function* examples(
  dump: Dump,
  shapes: readonly Shape[],
  count: number,
  output: Shape,
): AsyncIterable<Example> {
  checkShapes(shapes, output);
  for await (const { row, width, height, qp, bitDepth } of spreadRows(dump, 'partitions', ARRAYS, count, BY_SPLIT)) {
    const [wholeCost] = row['cost/none'];
    if (!row.has_luma[0] || !(wholeCost < Infinity) || Math.max(width, height) > LONGEST_SIDE) continue;
    const source = { samples: Uint16Array.from(row.source), origin: 0, stride: width };
    const offered = SPLITS.filter((split) => row[`offered/${split}`][0]);
    const inputs = new Float64Array(INPUT_COUNT);
    describeNode({ x: 0, y: 0, width, height, source, wholeCost, offered }, unitAt(qp, bitDepth), inputs);
    yield [inputs];
  }
}

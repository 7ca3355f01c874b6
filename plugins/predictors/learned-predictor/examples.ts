// The network's inputs for some blocks of a dump, to calibrate a model.
import type { Dump, Example, Shape } from 'intralab/plugin';
import { spreadRows } from '../../shared/dump-rows.js';
import { Border, INPUT_BITS, INPUT_COUNT, LINES, noiseAt, type Surroundings } from './border.js';
import { CELL_COUNT } from './cells.js';

const ARRAYS = ['above', 'left', 'above_available', 'left_available'] as const;

type Row = Record<(typeof ARRAYS)[number], readonly number[]>;

function surroundingsOf(
  { above, left, above_available, left_available }: Row,
  width: number,
  height: number,
): Surroundings {
  const columns = above_available.length;
  const sampleAt = (x: number, y: number): number =>
    y < 0 ? above[(LINES + y) * columns + LINES + x] : left[y * LINES + LINES + x];
  return {
    ...{ x: 0, y: 0, width, height },
    isAvailable: (x, y) => (y < 0 ? above_available[LINES + x] : left_available[y]) === 1,
    line(distance) {
      const edge = -1 - distance;
      const corner = left_available.length - 1 - edge;
      const samples = new Uint16Array(corner + columns - LINES - edge).map((_, i) =>
        sampleAt(edge + Math.max(i - corner, 0), edge + Math.max(corner - i, 0)),
      );
      return { samples, corner };
    },
  };
}

export function checkShapes(inputs: readonly Shape[], output: Shape): void {
  const areVectors = [...inputs, output].every(({ width, height }) => width * height === 1);
  if (!areVectors || inputs.length > 1 || inputs[0].channels !== INPUT_COUNT || output.channels % CELL_COUNT !== 0) {
    throw new Error(`the model must take a vector of ${INPUT_COUNT} values, and give ${CELL_COUNT} for each mode`);
  }
}

export async function* examples(
  dump: Dump,
  shapes: readonly Shape[],
  count: number,
  output: Shape,
): AsyncIterable<Example> {
  checkShapes(shapes, output);
  const border = new Border();
  const inputs = new Int16Array(INPUT_COUNT);
  for await (const { row, width, height, qp, bitDepth } of spreadRows(dump, 'blocks/y', ARRAYS, count)) {
    border.read(surroundingsOf(row, width, height), noiseAt(qp, bitDepth), inputs);
    yield [Float64Array.from(inputs, (value) => value / (1 << INPUT_BITS))];
  }
}

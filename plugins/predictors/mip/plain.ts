// The plain twin of the kernels in assembly/.
import type { ReferenceLine } from 'intralab/plugin';
import { SIZE_CLASSES, sizeClassOf, weightOf } from './matrices.js';

function list<Item>(length: number, itemAt: (index: number) => Item): Item[] {
  return Array.from({ length }, (_, index) => itemAt(index));
}

function reduced(samples: number[], count: number): number[] {
  const run = samples.length / count;
  return list(count, (i) => Math.round(samples.slice(i * run, (i + 1) * run).reduce((a, b) => a + b) / run));
}

/** Each known sample ends a run, and the first run starts from `before`. */
function enlarged(before: number, known: number[], length: number): number[] {
  const run = length / known.length;
  return known.flatMap((end, i) => {
    const start = i === 0 ? before : known[i - 1];
    return list(run, (step) => Math.round(((run - 1 - step) * start + (step + 1) * end) / run));
  });
}

export function predictPlainly(
  mode: number,
  width: number,
  height: number,
  line: ReferenceLine,
  maxValue: number,
): Uint16Array {
  const sizeClass = SIZE_CLASSES[sizeClassOf(width, height)];
  const { side, inputCount } = sizeClass;
  const above = list(width, (x) => line.samples[line.above + x]);
  const left = list(height, (y) => line.samples[line.left - y]);
  const [first, ...rest] = (mode & 1 ? [left, above] : [above, left]).flatMap((arm) => reduced(arm, inputCount / 2));
  const inputs = [(maxValue + 1) / 2, ...rest].map((mean) => mean - first);
  const squareAt = (x: number, y: number): number => {
    const sum = inputs.reduce((total, input, i) => total + input * weightOf(sizeClass, mode, x, y, i), 32);
    return Math.min(Math.max(first + (sum >> 6), 0), maxValue);
  };
  const rows = list(side, (y) => {
    const known = list(side, (x) => squareAt(x, y));
    return enlarged(left[((y + 1) * height) / side - 1], known, width);
  });
  const columns = list(width, (x) => {
    const known = rows.map((row) => row[x]);
    return enlarged(above[x], known, height);
  });
  return Uint16Array.from({ length: width * height }, (_, at) => columns[at % width][Math.floor(at / width)]);
}

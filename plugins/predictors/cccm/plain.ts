// The plain twin of the kernels in assembly/.
import { clamp } from '../../shared/clamp.js';
import { fitPlainly } from '../../shared/least-squares.js';
import type { TemplateShape } from '../../shared/template-shape.js';
import * as record from './assembly/records.js';

/** A plane's samples, from the block's first. */
type Plane = (x: number, y: number) => number;
type Place = readonly [x: number, y: number];
type Measures = Pick<TemplateShape, 'above' | 'left' | 'right' | 'below'> & { width: number; height: number };

const FALLING = [127, 90, 64, 45, 32, 23, 16, 11, 8, 6, 4, 3, 2, 1, 1, 0];

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

function rectangle(x: number, y: number, width: number, height: number): Place[] {
  return Array.from({ length: width * height }, (_, i) => [x + (i % width), y + Math.floor(i / width)]);
}

function windowOf(luma: Plane, shift: number, upShift: number, measures: Measures): Plane {
  const { width, height, above, left, right, below } = measures;
  const pair: Plane = (x, y) => luma(Math.max(x, -2 * left), 2 * y) + luma(Math.max(x, -2 * left), 2 * y + 1);
  const at: Plane = (x, y) => {
    if (y < -above) return at(x, -above);
    if (y >= height + below || (y >= height && x >= 0) || (y >= 0 && x > width)) return at(x, y - 1);
    const column = clamp(x, -left, (y < 0 ? width + right : width) - 1);
    if (shift === 0) return luma(column, y) << upShift;
    return ((pair(2 * column - 1, y) + 2 * pair(2 * column, y) + pair(2 * column + 1, y)) << upShift) >> 3;
  };
  return at;
}

function termsOf(at: Plane, [x, y]: Place, mean: number, scale: number): number[] {
  const [centre, west, east, north, south] = [at(x, y), at(x - 1, y), at(x + 1, y), at(x, y - 1), at(x, y + 1)];
  const level = centre - mean;
  const slopes = [(east - west) >> 1, (south - north) >> 1];
  const curves = [((east + west + 1) >> 1) - centre, ((south + north + 1) >> 1) - centre];
  return [record.BIAS_VALUE, level, ...slopes, (level * level + 512) >> 10, ...curves, x * scale, y * scale];
}

/** The anchors' errors, as far as they reach a sample with these terms. */
function correctionOf(row: readonly number[], anchors: readonly number[][], errors: readonly number[]): number[] {
  const weights = anchors.map((anchor) => {
    const apart = (column: number): number => Math.abs(row[column] - anchor[column]);
    return FALLING[Math.min((2 * (apart(record.COLUMN) + apart(record.ROW)) + apart(record.CENTRE)) >> 4, 15)];
  });
  const unit = Math.floor(32767 / (record.NO_ERROR_WEIGHT + sum(weights)));
  return weights.map((weight, i) => (weight * unit * errors[i] + 16384) >> 15);
}

export function predictPlainly(
  [luma, chroma]: readonly Plane[],
  shift: number,
  upShift: number,
  measures: Measures,
  { part, terms, corrects }: { part: number; terms: number; corrects: boolean },
): number[] {
  const { width, height, above, left, right, below } = measures;
  const at = windowOf(luma, shift, upShift, measures);
  const sides = [above ? rectangle(0, -1, width, 1) : [], left ? rectangle(-1, 0, 1, height) : []];
  const meanOf = (plane: Plane): number =>
    Math.floor(sum(sides.flat().map(([x, y]) => plane(x, y))) / sides.flat().length);
  const [meanLuma, meanChroma] = [meanOf(at), meanOf((x, y) => chroma(x, y) << upShift)];
  const inputs = (place: Place): number[] => termsOf(at, place, meanLuma, 64 / Math.max(width, height));
  const rowOf = (place: Place): number[] => [...inputs(place), (chroma(...place) << upShift) - meanChroma];

  const template = [
    ...(part === record.LEFT ? [] : rectangle(-left, -above, left + width + right, above)),
    ...(part === record.ABOVE ? [] : rectangle(-left, 0, left, height + below)),
  ].map(rowOf);
  const classOf = (row: readonly number[]): number => (part === record.SPLIT && row[record.CENTRE] < 0 ? 1 : 0);
  const models = [0, 1].map((one) =>
    fitPlainly(
      template.filter((row) => classOf(row) === one),
      terms,
      record.RIDGE,
    ),
  );
  const fitted = (row: readonly number[]): number =>
    clamp(sum(models[classOf(row)].map((coefficient, i) => coefficient * row[i])) >> 8, -16383, 16383);

  const anchors = sides.flatMap((side) => {
    const step = Math.max(side.length / record.ANCHORS_A_SIDE, 1);
    return side.filter((_, i) => i % step === step >> 1).map(rowOf);
  });
  const errors = anchors.map((row) => 16 * row[record.TARGET] - fitted(row));
  return rectangle(0, 0, width, height).map((place) => {
    const row = inputs(place);
    const changes = corrects ? correctionOf(row, anchors, errors) : [];
    const value = changes.reduce((total, change) => clamp(total + change, -32768, 32767), fitted(row));
    return clamp((value + 16 * meanChroma + (8 << upShift)) >> (4 + upShift), 0, 1023 >> upShift);
  });
}

// The plain twin of the kernels in assembly/.
import type { ReferenceLine } from 'intralab/plugin';
import { tapsOf } from './plans.js';
import { DC, PLANAR, type Recipe, recipeOf, type Shape, type Tools } from './recipes.js';

/** The sample at an index from the corner outwards. */
type Arm = (index: number) => number;
/** The sample at a column and a row. */
type Picture = (x: number, y: number) => number;

function armsOf({ samples, corner }: ReferenceLine, shape: Shape, smooth: boolean): Arm[] {
  const at = (i: number): number =>
    smooth && i < shape.rowLength && i > -shape.columnLength
      ? (samples[corner + i - 1] + 2 * samples[corner + i] + samples[corner + i + 1] + 2) >> 2
      : samples[corner + i];
  return [(i) => at(Math.min(i, shape.rowLength)), (i) => at(-Math.min(i, shape.columnLength))];
}

function weightAt(distance: number, scale: number): number {
  return scale >= 0 && distance < 3 << scale ? 32 >> ((2 * distance) >> scale) : 0;
}

function planar({ width, height }: Shape, above: Arm, left: Arm): Picture {
  return (x, y) => {
    const down = (height - 1 - y) * above(x) + (y + 1) * left(height);
    const across = (width - 1 - x) * left(y) + (x + 1) * above(width);
    return Math.floor((down * width + across * height + width * height) / (2 * width * height));
  };
}

function dc({ width, height }: Shape, above: Arm, left: Arm): Picture {
  const border = [
    ...Array.from({ length: width >= height ? width : 0 }, (_, x) => above(x)),
    ...Array.from({ length: height >= width ? height : 0 }, (_, y) => left(y)),
  ];
  const mean = Math.round(border.reduce((sum, sample) => sum + sample) / border.length);
  return () => mean;
}

function undirected(mode: number, shape: Shape, { scale }: Recipe, [row, column]: Arm[]): Picture {
  const above: Arm = (x) => row(shape.distance + 1 + x);
  const left: Arm = (y) => column(shape.distance + 1 + y);
  const plain = (mode === PLANAR ? planar : dc)(shape, above, left);
  return (x, y) => {
    const value = plain(x, y);
    return value + ((weightAt(x, scale) * (left(y) - value) + weightAt(y, scale) * (above(x) - value) + 32) >> 6);
  };
}

function alongRays(shape: Shape, recipe: Recipe, [row, column]: Arm[], maxValue: number): Picture {
  const { fromLeft, slope, inverse, scale } = recipe;
  const [main, side, depth] = fromLeft ? [column, row, shape.width] : [row, column, shape.height];
  const reference: Arm = (i) => (i < 0 ? side(Math.min((256 - i * inverse) >> 9, depth)) : main(i));
  const clip = (value: number): number => Math.min(Math.max(value, 0), maxValue);
  const phases = tapsOf(recipe.taps);
  const fromAbove: Picture = (x, y) => {
    const position = (y + 1 + shape.distance) * slope;
    const start = x + (position >> 5) + shape.distance;
    const value = clip(phases[position & 31].reduce((sum, tap, i) => sum + tap * reference(start + i), 32) >> 6);
    const change = side(1 + y + (((x + 1) * inverse + 256) >> 9)) - (slope === 0 ? side(0) : value);
    return clip(value + ((weightAt(x, scale) * change + 32) >> 6));
  };
  return fromLeft ? (x, y) => fromAbove(y, x) : fromAbove;
}

export function predictPlainly(
  mode: number,
  shape: Shape,
  tools: Tools,
  line: ReferenceLine,
  maxValue: number,
): Uint16Array {
  const { width, height } = shape;
  const recipe = recipeOf(mode, shape, tools);
  const arms = armsOf(line, shape, recipe.smooth);
  const picture = mode <= DC ? undirected(mode, shape, recipe, arms) : alongRays(shape, recipe, arms, maxValue);
  return Uint16Array.from({ length: width * height }, (_, at) => picture(at % width, Math.floor(at / width)));
}

// The recipes of all modes for each shape of block, laid out for the kernels when that shape is first met.
import type { Block, Kernels, ReferenceLine, Taps } from 'intralab/plugin';
import { shapeIndex } from '../../shared/shape-index.js';
import { SHARP_TAPS, SMOOTH_TAPS } from '../angular/filters.js';
import * as record from './assembly/records.js';
import { MODE_COUNT, type Recipe, recipeOf, type Shape, type Tools } from './recipes.js';

export function tapsOf(name: Recipe['taps']): readonly (readonly number[])[] {
  if (name === 'linear') return Array.from({ length: 32 }, (_, phase) => [0, 64 - 2 * phase, 2 * phase, 0]);
  return name === 'soft' ? SMOOTH_TAPS : SHARP_TAPS;
}

function isStrip(block: Block): boolean {
  return block.plane === 0 && block.node.isStrip;
}

/**
 * H.266 reads twice the block's side along each arm, and for a strip its side and its region's. The line ends there
 * on the longer side, and its overhang is read too. Without wide angles the rays need all of the shorter side as well.
 */
export function shapeOf(block: Block, line: ReferenceLine, { wideAngles }: Tools): Shape {
  const { width, height } = block;
  const { distance, corner, overhang } = line;
  const { width: outerWidth, height: outerHeight } = isStrip(block) ? block.region : block;
  const isRowCut = wideAngles && outerWidth < outerHeight;
  const isColumnCut = wideAngles && outerHeight < outerWidth;
  return {
    width,
    height,
    isLuma: block.plane === 0,
    distance,
    isStrip: isStrip(block),
    outerWidth,
    outerHeight,
    rowLength: isRowCut ? distance + width + outerWidth : line.last + overhang - corner,
    columnLength: isColumnCut ? distance + height + outerHeight : corner - line.first + overhang,
  };
}

export class Plans {
  private readonly addresses = new Map<number, number>();
  private readonly taps: Readonly<Record<Recipe['taps'], Taps>>;

  constructor(
    private readonly kernels: Kernels,
    private readonly bitDepth: number,
    private readonly tools: Tools,
  ) {
    const store = (name: Recipe['taps']): Taps => kernels.createTaps(tapsOf(name));
    this.taps = { sharp: store('sharp'), soft: store('soft'), linear: store('linear') };
  }

  addressFor(block: Block, line: ReferenceLine): number {
    const kind = block.plane > 0 ? 1 : block.node.isStrip ? shapeIndex(block.region) : 0;
    const key = (kind << 8) | (line.distance << 6) | shapeIndex(block);
    return this.addresses.get(key) ?? this.add(key, shapeOf(block, line, this.tools));
  }

  private add(key: number, shape: Shape): number {
    const { memory } = this.kernels;
    const { ints } = memory;
    const plan = memory.allocate(record.PLAN_RECIPES + MODE_COUNT * record.RECIPE_BYTES);
    ints[(plan + record.PLAN_WIDTH) >> 2] = shape.width;
    ints[(plan + record.PLAN_HEIGHT) >> 2] = shape.height;
    ints[(plan + record.PLAN_DISTANCE) >> 2] = shape.distance;
    ints[(plan + record.PLAN_MAX_VALUE) >> 2] = (1 << this.bitDepth) - 1;
    ints.set([shape.rowLength, shape.columnLength], (plan + record.PLAN_LENGTHS) >> 2);
    for (let mode = 0; mode < MODE_COUNT; mode++) {
      const { fromLeft, smooth, slope, inverse, taps, scale } = recipeOf(mode, shape, this.tools);
      const recipe = plan + record.PLAN_RECIPES + mode * record.RECIPE_BYTES;
      ints[(recipe + record.RECIPE_ARM) >> 2] = (fromLeft ? 1 : 0) + (smooth ? 2 : 0);
      ints[(recipe + record.RECIPE_SLOPE) >> 2] = slope;
      ints[(recipe + record.RECIPE_INVERSE) >> 2] = inverse;
      ints[(recipe + record.RECIPE_TAPS) >> 2] = this.taps[taps].address;
      ints[(recipe + record.RECIPE_SCALE) >> 2] = scale;
    }
    this.addresses.set(key, plan);
    return plan;
  }
}

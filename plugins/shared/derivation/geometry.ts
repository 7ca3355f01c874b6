// Where H.266's modes point in a block of one shape, and what they read to predict its template.
import type { Direction } from 'intralab/plugin';
import { DC, recipeOf } from '../../predictors/vvc-intra/recipes.js';
import { PLACES } from './assembly/records.js';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A sample of the template, from the block's first. */
export interface Place {
  readonly x: number;
  readonly y: number;
}

/** The direction that a mode from 2 up really has in this shape, wide angles included. One of its parts is −32. */
export function trueDirection(mode: number, { width, height }: Size): Direction {
  const outer = { outerWidth: width, outerHeight: height, rowLength: 0, columnLength: 0 };
  const shape = { width, height, isLuma: true, distance: 0, isStrip: false, ...outer };
  const { fromLeft, slope } = recipeOf(mode, shape, { wideAngles: true, pdpc: false });
  return fromLeft ? { dx: -32, dy: slope } : { dx: slope, dy: -32 };
}

/** The template is the row above and then the column on the left. A long side is sampled evenly. */
export function placesOf({ width, height }: Size): Place[] {
  const along = (side: number): number[] => {
    const step = Math.max((2 * side) / PLACES, 1);
    return Array.from({ length: side / step }, (_, i) => i * step + (step >> 1));
  };
  return [...along(width).map((x) => ({ x, y: -1 })), ...along(height).map((y) => ({ x: -1, y }))];
}

/**
 * Where a ray from a place meets the second reference line, in eighths of a sample from that line's start. Planar
 * looks outwards, and at every fourth place along the side instead. DC looks at the middle of the side.
 */
export function meetingPoints(mode: number, size: Size, places: readonly Place[]): number[] {
  const direction = mode > DC ? trueDirection(mode, size) : undefined;
  const longer = Math.max(size.width, size.height);
  const corner = 8 * (size.height + longer + 1);
  const end = corner + 8 * (size.width + longer + 1);
  return places.map(({ x, y }, i) => {
    if (mode === DC) return y < 0 ? corner + 4 * size.width + 12 : corner - 4 * size.height - 12;
    const looksUp = i % 4 === 1 ? x < 0 : y < 0;
    const { dx, dy } = direction ?? (looksUp ? { dx: 0, dy: -32 } : { dx: -32, dy: 0 });
    // Both are in 32nds of a sample from the corner.
    const alongRow = dy < 0 ? 32 * (x + 2) + (((32 * (y + 2) * dx) / -dy) | 0) : -1;
    const downColumn = dx < 0 ? 32 * (y + 2) + (((32 * (x + 2) * dy) / -dx) | 0) : 0;
    const point = alongRow >= 0 ? corner + ((alongRow + 2) >> 2) : corner - ((downColumn + 2) >> 2);
    return Math.min(Math.max(point, 0), end);
  });
}

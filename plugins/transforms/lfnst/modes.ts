// Which set of matrices a mode's residual gets, H.266 8.7.4.1 and 8.7.4.3. Modes are in that standard's numbers.
import type { Direction } from 'intralab/plugin';
import { h266Directions } from '../../predictors/angular/directions.js';

const PLANAR = 0;
const FIRST_DIRECTION = 2;
const LAST_DIRECTION = 66;
export const UP_LEFT = 34;

/** The number of the nearest direction, so that any predictor's modes can be placed. */
export function modeNumber(direction: Direction | undefined): number {
  if (!direction) return PLANAR;
  const nearest = { number: PLANAR, along: 0, off: 1 };
  for (const [index, mode] of h266Directions().entries()) {
    const { dx, dy } = mode.direction as Direction;
    const along = dx * direction.dx + dy * direction.dy;
    const off = Math.abs(dx * direction.dy - dy * direction.dx);
    if (off * nearest.along < nearest.off * along)
      Object.assign(nearest, { number: FIRST_DIRECTION + index, along, off });
  }
  return nearest.number;
}

/** A direction that a rectangle turns round lies past the other end. All those share that end's set. */
export function widened(mode: number, width: number, height: number): number {
  if (mode === PLANAR || width === height) return mode;
  const ratio = Math.abs(Math.clz32(width) - Math.clz32(height));
  const turned = ratio > 1 ? 6 + 2 * ratio : 6;
  if (width > height) return mode < FIRST_DIRECTION + turned ? LAST_DIRECTION : mode;
  return mode > LAST_DIRECTION - turned ? FIRST_DIRECTION : mode;
}

/** Directions that mirror each other in the falling diagonal share a set. */
export function setOf(mode: number): number {
  const distance = Math.abs(mode - UP_LEFT);
  return mode === PLANAR ? 0 : distance <= 10 ? 3 : distance <= 21 ? 2 : 1;
}

import type { Direction } from '../plugin/block.js';

export const UP: Direction = { dx: 0, dy: -32 };
export const LEFT: Direction = { dx: -32, dy: 0 };
export const UP_RIGHT: Direction = { dx: 32, dy: -32 };

export const HALF_TURN = 4096;

/** A whole number that grows clockwise with the direction: 0 to the left, 2048 upwards, 4096 to the right. */
export function bearingOf({ dx, dy }: Direction): number {
  if (Math.abs(dx) >= Math.abs(dy)) return (dx < 0 ? 0 : HALF_TURN) + (((1024 * dy) / dx) | 0);
  return (dy < 0 ? 2048 : -2048) - (((1024 * dx) / dy) | 0);
}

/** How far apart two bearings are as lines. Of two that lie along the same line, the one that points alike is nearer. */
export function bearingDistance(a: number, b: number): number {
  const apart = Math.abs(a - b);
  const turn = apart % HALF_TURN;
  return 2 * Math.min(turn, HALF_TURN - turn) + (apart > HALF_TURN / 2 ? 1 : 0);
}

// How measurements become the values of contexts.
import type { TransformBlock } from 'intralab/plugin';

/** One of `count` classes, two to an octave: 0, 1, 2, 3, 4 to 5, 6 to 7, 8 to 11, and so on. */
export function halfOctave(value: number, count: number): number {
  const octave = 31 - Math.clz32(value);
  return Math.min(value < 4 ? value : 2 * octave + ((value >> (octave - 1)) & 1), count - 1);
}

/** The same with one to an octave: 0, 1, 2 to 3, 4 to 7, and so on. */
export function octave(value: number, count: number): number {
  return Math.min(32 - Math.clz32(value), count - 1);
}

export const MODE_CLASSES = 11;

/** 0 to 7 by direction, from horizontal (0) through falling (2), vertical (4) and rising (6). Then planar, DC and others. */
export function modeClass({ mode, likelyAs }: Pick<TransformBlock, 'mode' | 'likelyAs'>): number {
  const direction = mode.direction ?? likelyAs.direction;
  if (!direction) return mode.role === 'planar' ? 8 : mode.role === 'dc' ? 9 : 10;
  const [x, y] = [Math.abs(direction.dx), Math.abs(direction.dy)];
  const steepness = Number(8 * y > x) + Number(3 * y > 2 * x) + Number(2 * y > 3 * x) + Number(y > 8 * x);
  return direction.dx * direction.dy < 0 ? (8 - steepness) & 7 : steepness;
}

export const QP_CLASSES = 4;

export function qpClass(qp: number): number {
  return Number(qp >= 25) + Number(qp >= 30) + Number(qp >= 35);
}

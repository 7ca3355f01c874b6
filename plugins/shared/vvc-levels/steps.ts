// The size of a quantiser's step, H.266 8.7.3 with a flat scaling list.
import type { TransformBlock } from 'intralab/plugin';
import { log2 } from './groups.js';

/** A level is worth `factor` ÷ 2^`shift` units of coefficient. */
export interface Steps {
  factor(block: TransformBlock): number;
  shift(block: TransformBlock): number;
  /** The squared error of the samples that a squared error of one unit of coefficient makes. */
  gain(block: TransformBlock): number;
}

/** By QP modulo 6; then √2 times those, for blocks whose area is an odd power of two. */
const LEVEL_SCALES = [40, 45, 51, 57, 64, 72, 57, 64, 72, 80, 90, 102];

function factorOf(qp: number, isOblong: number): number {
  return (16 * LEVEL_SCALES[6 * isOblong + (qp % 6)]) << ((qp / 6) | 0);
}

/** With `dependent` at 1, they are half the steps of the next higher QP. */
export function transformSteps(bitDepth: number, dependent: number): Steps {
  const qpOffset = 6 * (bitDepth - 8) + dependent;
  const unitGain = 2 ** (2 * bitDepth - 30);
  return {
    factor: ({ qp, width, height }) => factorOf(qp + qpOffset, log2(width * height) & 1),
    shift: ({ width, height }) => bitDepth + ((log2(width * height) + 1) >> 1) - 5 + dependent,
    gain: ({ width, height }) => width * height * unitGain,
  };
}

/** For blocks whose coefficients are the residual itself. `leastQp` is on the scale of Qp′. */
export function skipSteps(bitDepth: number, leastQp: number): Steps {
  const qpOffset = 6 * (bitDepth - 8);
  return { factor: ({ qp }) => factorOf(Math.max(qp + qpOffset, leastQp), 0), shift: () => 10, gain: () => 1 };
}

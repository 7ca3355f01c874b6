import type { CodecSetup } from '../codec/setup.js';
import { chromaQp } from '../codec/transform.js';

/**
 * The squared error that one bit is worth, for luma and for chroma. Chroma's follows its own QP, so each plane is
 * traded off at its own step size.
 */
export function lambdas(setup: CodecSetup): [number, number] {
  const forQp = (qp: number): number => 0.57 * 2 ** ((qp - 12) / 3) * 4 ** (setup.format.bitDepth - 8);
  return [forQp(setup.qp), forQp(chromaQp(setup))];
}

/** The SATD that one bit is worth in a plane, for rough costs. */
export function satdPerBit(setup: CodecSetup, plane: number): number {
  return 1.5 * Math.sqrt(lambdas(setup)[Math.min(plane, 1)]);
}

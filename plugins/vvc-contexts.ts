import type { ContextStart } from 'intralab/plugin';

/** How contexts start at a QP, from their initValue and shiftIdx in H.266's tables for intra slices (9.3.2.2). */
export function vvcContexts(qp: number, initValues: readonly number[], shifts: readonly number[]): ContextStart[] {
  return initValues.map((initValue, i) => {
    const slope = (initValue >> 3) - 4;
    const offset = 18 * (initValue & 7) + 1;
    const state = Math.min(Math.max(((slope * (Math.max(qp, 0) - 16)) >> 1) + offset, 1), 127);
    return { probability: state << 8, rate: shifts[i] };
  });
}

import type { TracedBlock } from '../../../../codec/trace.js';

/** A block's data opens with its vector, if it has one. Long data is cut short, so it cannot be parsed whole. */
const VECTOR = /^\{"dx":(-?\d+),"dy":(-?\d+)[,}]/;

/** The way to the samples that a block copies, in luma samples. */
export function vectorOf({ data }: Pick<TracedBlock, 'data'>): [dx: number, dy: number] | undefined {
  const found = VECTOR.exec(data ?? '');
  return found ? [Number(found[1]), Number(found[2])] : undefined;
}

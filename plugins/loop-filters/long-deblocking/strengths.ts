// How strongly an edge is filtered, by the blocks on its two sides (H.266 8.8.3.5).
import type { TransformBlock } from 'intralab/plugin';
import { STRONG, WEAK } from './assembly/records.js';

/** A block's sort takes the lowest two bits of a number. A copy adds whether it has levels, and its vector. */
export const PREDICTED = 0;
const SEAMLESS = 1;
const EXACT = 2;
const COPIED = 3;
const HAS_LEVELS = 4;
const VECTOR_MASK = 0x3fff;

export function sortOf({ plane, mode, node, region }: TransformBlock): number {
  if (!mode.copies) return mode.filtered === undefined ? PREDICTED : mode.filtered === 'never' ? EXACT : SEAMLESS;
  const { dx, dy } = (plane === 0 ? region.data : region.chromaData) as { dx: number; dy: number };
  const hasLevels = (node.coded >> plane) & 1 || (plane > 0 && node.chromaMap !== undefined);
  return COPIED | (hasLevels ? HAS_LEVELS : 0) | ((dx & VECTOR_MASK) << 3) | ((dy & VECTOR_MASK) << 17);
}

/** `areWide` is whether both blocks reach at least 8 samples from the edge. */
export function strengthBetween(p: number, q: number, isLuma: boolean, areWide: boolean): number {
  if (p === SEAMLESS && q === SEAMLESS) return 0;
  if (p <= SEAMLESS || q <= SEAMLESS) return STRONG;
  const hasLevels = ((p | q) & HAS_LEVELS) !== 0;
  return (isLuma ? hasLevels || p !== q : hasLevels && areWide) ? WEAK : 0;
}

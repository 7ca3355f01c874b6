// The limits of the partitions, H.266 7.3.2.4 and 7.3.2.8. They have the names of partitioner `qtmt`'s options.
import { type HeaderCoder, log2 } from './coder.js';

/** In luma samples, for a chroma tree too. */
export interface TreeLimits {
  readonly minQuad: number;
  readonly maxDepth: number;
  readonly maxBinary: number;
  readonly maxTernary: number;
}

export interface Trees {
  readonly ctuSize: number;
  readonly minSize: number;
  readonly separateChroma: boolean;
  readonly luma: TreeLimits;
  readonly chroma: TreeLimits;
}

/** The most that each limit may be. `isAlone` is for a tree that holds both luma and chroma. */
export function widestLimits({ ctuSize, minSize }: Trees, isAlone: boolean): TreeLimits {
  const upTo64 = Math.min(ctuSize, 64);
  const maxDepth = 2 * log2(ctuSize / minSize);
  return { minQuad: upTo64, maxDepth, maxBinary: isAlone ? ctuSize : upTo64, maxTernary: upTo64 };
}

export function codeLimits(coder: HeaderCoder, trees: Trees, channel: 'luma' | 'chroma'): TreeLimits {
  const held = trees[channel];
  const most = widestLimits(trees, channel === 'luma');
  const minQuad = coder.size(held.minQuad, trees.minSize, most.minQuad);
  const maxDepth = coder.number(held.maxDepth, 0, most.maxDepth);
  if (maxDepth === 0) return { minQuad, maxDepth, maxBinary: minQuad, maxTernary: minQuad };
  const maxBinary = coder.size(held.maxBinary, minQuad, most.maxBinary);
  return { minQuad, maxDepth, maxBinary, maxTernary: coder.size(held.maxTernary, minQuad, most.maxTernary) };
}

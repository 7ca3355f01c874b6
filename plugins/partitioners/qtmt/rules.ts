// Which splits a node may have, H.266 6.4.1 to 6.4.3.
import { NO_SPLIT, QUAD_SPLIT, type Split, type TreeNode } from 'intralab/plugin';
import { HORIZONTAL_BINARY, HORIZONTAL_TERNARY, VERTICAL_BINARY, VERTICAL_TERNARY } from '../multi-type/splits.js';
import type { Options } from './options.js';

/** No unit may straddle the squares of this side, in which a hardware decoder works. */
const PIPELINE_SIDE = 64;

/** Whether a binary or a ternary split made the node. */
export function isCut({ madeBy }: TreeNode): boolean {
  return madeBy !== QUAD_SPLIT && madeBy !== NO_SPLIT;
}

/** The cuts since the quadtree's leaf, less those that the picture's edge forced. */
function freeCutsAbove(node: TreeNode): number {
  let count = 0;
  for (let part = node; isCut(part); part = part.parent as TreeNode) {
    const { crossesRight, crossesBottom } = part.parent as TreeNode;
    if (!(part.madeBy === VERTICAL_BINARY ? crossesRight : crossesBottom)) count++;
  }
  return count;
}

/** A chroma block is at least 4 wide and has at least 16 samples. The first part of a split is a smallest one. */
export function leavesRoomForChroma({ width, height }: TreeNode, { parts }: Split, chromaShift: number): boolean {
  const partWidth = (parts[0][2] * width) >> chromaShift;
  return partWidth >= 4 && partWidth * ((parts[0][3] * height) >> chromaShift) >= 16;
}

function mayHalveWidth(node: TreeNode): boolean {
  if (node.crossesBottom || (node.index === 1 && node.madeBy === VERTICAL_TERNARY)) return false;
  return node.height <= PIPELINE_SIDE || (node.width > PIPELINE_SIDE && !node.crossesRight);
}

function mayHalveHeight(node: TreeNode, minQuad: number): boolean {
  if (node.crossesRight && (!node.crossesBottom || node.width > minQuad)) return false;
  if (node.index === 1 && node.madeBy === HORIZONTAL_TERNARY) return false;
  return node.width <= PIPELINE_SIDE || (node.height > PIPELINE_SIDE && !node.crossesBottom);
}

const ORDER = [NO_SPLIT, QUAD_SPLIT, HORIZONTAL_BINARY, VERTICAL_BINARY, HORIZONTAL_TERNARY, VERTICAL_TERNARY];
const [WHOLE, QUAD, HALVE_HEIGHT, HALVE_WIDTH, THIRD_HEIGHT, THIRD_WIDTH] = ORDER.map((_, place) => 1 << place);
/** Every list of splits, by the sum of those bits. */
const LISTS = Array.from({ length: 1 << ORDER.length }, (_, set) => ORDER.filter((_, place) => (set >> place) & 1));

export function splitsOf(node: TreeNode, options: Options, chromaShift: number): readonly Split[] {
  const { width, height } = node;
  const { minSize } = options;
  const { minQuad, maxDepth, maxBinary, maxTernary } = node.hasLuma ? options.luma : options.chroma;
  const isInside = !node.crossesRight && !node.crossesBottom;
  const longer = Math.max(width, height);
  let set = isInside ? WHOLE : 0;
  if (!isCut(node) && width > Math.max(minQuad, minSize)) set |= QUAD;
  if (freeCutsAbove(node) < maxDepth) {
    if (longer <= maxBinary) {
      if (height > minSize && mayHalveHeight(node, minQuad)) set |= HALVE_HEIGHT;
      if (width > minSize && mayHalveWidth(node)) set |= HALVE_WIDTH;
    }
    if (isInside && longer <= Math.min(maxTernary, PIPELINE_SIDE)) {
      if (height > 2 * minSize) set |= THIRD_HEIGHT;
      if (width > 2 * minSize) set |= THIRD_WIDTH;
    }
  }
  for (let place = 1; !node.hasLuma && place < ORDER.length; place++) {
    if (!leavesRoomForChroma(node, ORDER[place], chromaShift)) set &= ~(1 << place);
  }
  return LISTS[set || QUAD];
}

/** A unit that is too large for one block is halved along its longer side until it fits, H.266 7.3.11.8. */
export function transformSplits({ width, height }: TreeNode, maxSize: number): readonly Split[] {
  if (Math.max(width, height) <= maxSize) return LISTS[WHOLE];
  return LISTS[width === height ? QUAD : width > height ? HALVE_WIDTH : HALVE_HEIGHT];
}

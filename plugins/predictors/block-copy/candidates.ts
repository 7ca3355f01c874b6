// The vectors that a block may take over or start from (the merge list), H.266 8.6.2.2 to 8.6.2.6: those of two neighbours,
// and then the last few that were used (the history list).
import type { Layout, TreeNode } from 'intralab/plugin';
import type { Vector } from '../../shared/matching/matcher.js';

export const NAME = 'block-copy';
export const NO_VECTOR: Vector = { dx: 0, dy: 0 };

const HISTORY_LENGTH = 5;
const NO_HISTORY: readonly Vector[] = [];

export const areSame = (a: Vector, b: Vector): boolean => a.dx === b.dx && a.dy === b.dy;

function vectorOf(region: TreeNode | undefined): Vector | undefined {
  return region?.mode?.plugin === NAME ? (region.data as Vector) : undefined;
}

export function adjoinsCopy(region: TreeNode): boolean {
  const { x, y } = region;
  return (vectorOf(region.regionAt(x - 1, y, 'luma')) ?? vectorOf(region.regionAt(x, y - 1, 'luma'))) !== undefined;
}

/** A 4×4 block neither looks at its neighbours nor enters the history. */
const isTiny = ({ width, height }: TreeNode): boolean => width * height <= 16;

export class Candidates {
  /** What precedes a region never changes, for the search makes new nodes whenever it tries another way there. */
  private readonly histories = new WeakMap<TreeNode, readonly Vector[]>();

  constructor(private readonly layout: Layout) {}

  /** In the order of their index. Any further index stands for `NO_VECTOR`. */
  of(region: TreeNode): readonly Vector[] {
    const history = this.historyAt(region);
    if (isTiny(region)) return history;
    const { x, y, width, height } = region;
    const left = vectorOf(region.regionAt(x - 1, y + height - 1, 'luma'));
    const above = vectorOf(region.regionAt(x + width - 1, y - 1, 'luma'));
    if (!left && !above) return history;
    const list = left ? [left] : [];
    if (above && !(left && areSame(left, above))) list.push(above);
    // Only the newest entry of the history is checked for being there already.
    const repeats = history.length > 0 && list.some((vector) => areSame(vector, history[0]));
    for (let i = repeats ? 1 : 0; i < history.length; i++) list.push(history[i]);
    return list;
  }

  /** The last vectors before a region, newest first. The list starts anew with each slice and each row of coding tree units. */
  private historyAt(region: TreeNode): readonly Vector[] {
    let history = this.histories.get(region);
    if (history) return history;
    const passed: Vector[] = [];
    for (let earlier = this.before(region); earlier; earlier = this.before(earlier)) {
      const vector = vectorOf(earlier);
      if (vector && !isTiny(earlier)) passed.push(vector);
      history = this.histories.get(earlier);
      if (history) break;
    }
    history = passed.reduceRight(
      (older, vector) => [vector, ...older.filter((other) => !areSame(other, vector))].slice(0, HISTORY_LENGTH),
      history ?? NO_HISTORY,
    );
    this.histories.set(region, history);
    return history;
  }

  /** The luma region that is coded just before another, in its row of coding tree units. A node ends at its far corner. */
  private before(region: TreeNode): TreeNode | undefined {
    const { width, height } = this.layout;
    let node = region;
    for (; node.parent !== undefined; node = node.parent) {
      for (let i = node.index - 1; i >= 0; i--) {
        const { x, y, width: across, height: down } = node.parent.children[i];
        if (x < width && y < height)
          return region.regionAt(Math.min(x + across, width) - 1, Math.min(y + down, height) - 1, 'luma');
      }
    }
    return region.regionAt(node.x - 1, Math.min(node.y + node.height, height) - 1, 'luma');
  }
}

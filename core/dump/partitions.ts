// The arrays under `partitions/`: a row for each node of a prediction tree at which the search had a choice.
import type { Node } from '../codec/node.js';
import type { PlaneView } from '../plugin/block.js';
import type { Split } from '../plugin/partitioner.js';
import { cut, type Numbering } from './arrays.js';
import type { NpzWriter } from './npz.js';
import type { Selection } from './selection.js';

/** The search of one node. */
interface Search {
  readonly offered: readonly Split[];
  /** By the split's name. */
  readonly costs: Map<string, number>;
  best: Split | undefined;
  least: number;
  /** Whether it was part of a shallow trial, and so had to stay whole. */
  readonly isShallow: boolean;
}

function nodesOf(node: Node): Node[] {
  return [node, ...node.children.flatMap(nodesOf)];
}

/** Writes the nodes of all pictures. */
export class PartitionRows {
  count = 0;
  /** Of the tree in hand. */
  private readonly searches = new Map<Node, Search>();
  /** For each size of node, the splits that any such node has been offered. */
  private readonly splitsBySize = new Map<string, Set<string>>();

  constructor(
    private readonly npz: NpzWriter,
    private readonly selection: Selection,
    private readonly splits: Numbering,
  ) {}

  note(node: Node, offered: readonly Split[], split: Split, cost: number, isShallow: boolean): void {
    const search = this.searches.get(node) ?? {
      offered,
      costs: new Map(),
      best: undefined,
      least: Infinity,
      isShallow,
    };
    this.searches.set(node, search);
    search.costs.set(split.name, Math.min(cost, search.costs.get(split.name) ?? Infinity));
    if (cost < search.least) [search.best, search.least] = [split, cost];
  }

  addTree(root: Node, picture: number, source: PlaneView): void {
    const { selection } = this;
    const coded = new Set(nodesOf(root));
    const hasChroma = selection.hasPlane(1) || selection.hasPlane(2);
    const visits = new Map<string, number>();
    for (const [node, search] of this.searches) {
      if (search.isShallow && !coded.has(node)) continue;
      const size = `${node.width}x${node.height}`;
      const rectangle = `${size} ${node.x},${node.y}`;
      const visit = visits.get(rectangle) ?? 0;
      visits.set(rectangle, visit + 1);
      const isWanted = (node.hasLuma && selection.hasPlane(0)) || (node.hasChroma && hasChroma);
      if (!isWanted || !selection.keeps(picture, node, size)) continue;
      this.addRow(`partitions/${size}`, node, search, { picture, visit }, coded.has(node), source);
    }
    this.searches.clear();
  }

  private addRow(group: string, node: Node, search: Search, place: object, isCoded: boolean, source: PlaneView): void {
    const { npz, splits } = this;
    const { x, y, width, height, depth, frame } = node;
    const split = search.best ? splits.of(search.best.name) : -1;
    const numbers = { ...place, x, y, depth, made_by: splits.of(node.madeBy.name), part: node.index, split };
    const flags = { coded: isCoded, has_luma: node.hasLuma, has_chroma: node.hasChroma };
    this.addCosts(group, search);
    for (const [name, value] of Object.entries(numbers)) npz.column(`${group}/${name}`, 'int32').add(value);
    for (const [name, value] of Object.entries(flags)) npz.column(`${group}/${name}`, 'bool').add(value);
    const inside = Math.min(width, frame.width - x);
    const samples = new Uint16Array(width * height);
    for (let row = 0; row < Math.min(height, frame.height - y); row++) {
      samples.set(cut(source, x, y + row, inside, 1), row * width);
    }
    npz.column(`${group}/source`, 'uint16', height, width).add(samples);
    this.count++;
  }

  private addCosts(group: string, { offered, costs }: Search): void {
    const { npz } = this;
    const { rows } = npz.column(`${group}/picture`, 'int32');
    const names = this.splitsBySize.get(group) ?? new Set();
    this.splitsBySize.set(group, names);
    for (const { name } of offered) names.add(name);
    for (const name of names) {
      this.splits.of(name);
      const cost = npz.column(`${group}/cost/${name}`, 'float32');
      const isOffered = npz.column(`${group}/offered/${name}`, 'bool');
      // A split that is new at this size lacks the earlier rows.
      while (cost.rows < rows) {
        cost.add(NaN);
        isOffered.add(false);
      }
      cost.add(costs.get(name) ?? NaN);
      isOffered.add(offered.some((split) => split.name === name));
    }
  }
}

import type { PlaneView } from '../plugin/block.js';
import type { DirectCoder, Recoder, TreeBin } from '../plugin/recoder.js';
import type { Coder } from '../plugin/syntax.js';
import type { Contexts } from './entropy/contexts.js';
import type { Node } from './node.js';
import type { TreeSyntax } from './syntax/tree.js';

/** Stands between the trees' syntax and the stream, and offers each bin to a recoder that has `codeBin`. */
export class TreeRecoding implements Coder, TreeBin {
  context = -1;
  plugin = '';
  index = 0;
  private readonly indices: readonly number[];

  constructor(
    private readonly recoder: Recoder,
    private readonly stream: DirectCoder,
    private readonly contexts: Contexts,
    private readonly tree: TreeSyntax,
    /** The search goes on pricing bins by their contexts, so in the encoder those must follow the picture. */
    private readonly adapts: boolean,
  ) {
    const counts = new Map<string, number>();
    this.indices = contexts.owners.map((owner) => {
      const index = counts.get(owner) ?? 0;
      counts.set(owner, index + 1);
      return index;
    });
  }

  get node(): Node {
    return this.tree.current;
  }

  get planes(): readonly PlaneView[] {
    return this.node.frame.planes;
  }

  bin(context: number, value: number): number {
    const coded = this.offer(context, this.contexts.owners[context], this.indices[context], value);
    if (coded === undefined) return this.stream.bin(context, value);
    if (this.adapts) this.contexts.adapt(context, coded);
    return coded;
  }

  bypass(value: number, count: number): number {
    let bins = 0;
    for (let place = count - 1; place >= 0; place--) {
      const bin = (value >> place) & 1;
      bins = 2 * bins + (this.offer(-1, '', 0, bin) ?? this.stream.bypass(bin, 1) & 1);
    }
    return bins;
  }

  private offer(context: number, plugin: string, index: number, value: number): number | undefined {
    this.context = context;
    this.plugin = plugin;
    this.index = index;
    return this.recoder.codeBin?.(this.stream, this, value);
  }
}

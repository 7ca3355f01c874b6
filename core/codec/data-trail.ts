import type { Channel } from '../plugin/block.js';
import { AS_LUMA } from '../plugin/mode-coding.js';
import type { LastData } from '../plugin/tokens.js';
import type { Frame } from './frame.js';
import type { Node } from './node.js';

/** Finds the data that one predictor last signalled in one channel, in coding order and within the slice. */
export class DataTrail {
  /** The trees of the current coding tree unit, and the data from before them. */
  private roots: readonly Node[] = [];
  private carried: unknown = undefined;
  /** What precedes a node of a prediction tree never changes, for the search makes new nodes to try another way there. */
  private readonly found = new WeakMap<Node, unknown>();

  constructor(
    private readonly plugin: string,
    private readonly channel: Channel,
  ) {}

  /** Call before each coding tree unit, with the list that its trees will join. */
  begin(roots: readonly Node[], startsSlice: boolean): void {
    this.carried = startsSlice ? undefined : (this.lastAmong(this.roots, this.roots.length) ?? this.carried);
    this.roots = roots;
  }

  before(node: Node): unknown {
    if (this.found.has(node)) return this.found.get(node);
    const { parent, siblings, index } = node;
    const data = parent
      ? (this.lastAmong(siblings, index) ?? this.before(parent))
      : (this.lastAmong(this.roots, this.roots.indexOf(node)) ?? this.carried);
    if (!node.inTransformTree) this.found.set(node, data);
    return data;
  }

  private lastAmong(nodes: readonly Node[], count: number): unknown {
    let data: unknown;
    for (let i = count - 1; i >= 0 && data === undefined; i--) data = this.lastIn(nodes[i]);
    return data;
  }

  private lastIn(node: Node): unknown {
    const { children, transformRoot, inTransformTree } = node;
    const isLuma = this.channel === 'luma';
    if (node.isOutside || !(isLuma ? node.hasLuma : node.hasChroma)) return undefined;
    if (inTransformTree && isLuma && node.signalsLumaMode)
      return node.mode?.plugin === this.plugin ? node.data : undefined;
    if (
      inTransformTree &&
      !isLuma &&
      node.chromaRegion === node &&
      children.every((child) => child.chromaRegion === node)
    ) {
      return node.chromaMode?.plugin === this.plugin && node.chromaChoice !== AS_LUMA ? node.chromaData : undefined;
    }
    return (transformRoot && this.lastIn(transformRoot)) ?? this.lastAmong(children, children.length);
  }
}

export function follow(frame: Frame, plugin: string): LastData {
  const trails = { luma: new DataTrail(plugin, 'luma'), chroma: new DataTrail(plugin, 'chroma') };
  frame.trails.push(trails.luma, trails.chroma);
  return (region, channel) => trails[channel].before(region as Node);
}

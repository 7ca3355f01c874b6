import type { Node } from '../codec/node.js';
import type { TracedBlock } from '../codec/trace.js';
import type { Channel } from '../plugin/block.js';

export interface OpenBlock extends TracedBlock {
  bits: number;
  filtered?: Record<string, number>;
  readonly transforms: [number, number, number, number][];
}

/** The bits of one region, and the plugins that shaped it. */
export class RegionAccount {
  bits = 0;
  /** The visible area, in luma samples, that each tool shaped. */
  readonly areas = new Map<string, number>();
  /** Its entry in the list of blocks, if one is kept. */
  block: OpenBlock | undefined = undefined;
  /** The node whose block is being noted, and the tools already credited with it. */
  private node: Node | undefined = undefined;
  private readonly credited = new Set<string>();

  constructor(
    readonly region: Node,
    readonly channel: Channel,
  ) {}

  /** Cb and Cr count once. */
  credit(node: Node, area: number, tools: readonly string[]): void {
    if (node !== this.node) this.credited.clear();
    this.node = node;
    for (const tool of tools) {
      if (!this.credited.has(tool)) this.areas.set(tool, (this.areas.get(tool) ?? 0) + area);
      this.credited.add(tool);
    }
  }
}

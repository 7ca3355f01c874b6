import type { Node } from '../codec/node.js';
import type { Split } from '../plugin/partitioner.js';
import { injectable } from '../plugin/tokens.js';

/** Looks on while a picture is encoded, and changes nothing. */
export interface Watcher {
  /** The search tried one of a node's splits. The cost is Infinity if it gave up. In a shallow trial, the node had to stay whole. */
  tried(node: Node, offered: readonly Split[], split: Split, cost: number, isShallow: boolean): void;
  /** A prediction tree is decided, and reconstructed in the frame. */
  decided(root: Node): void;
  /** This loop filter is about to run. */
  filtering(name: string): void;
}

@injectable()
export class Watch {
  watcher: Watcher | undefined = undefined;
}

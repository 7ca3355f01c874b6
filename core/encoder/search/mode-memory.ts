import { Frame, log2 } from '../../codec/frame.js';
import type { Node } from '../../codec/node.js';
import { inject, injectable } from '../../plugin/tokens.js';

export const REMEMBERED = 2;

/**
 * The best modes found for each rectangle of the current coding tree unit. Different splits often lead to the same
 * rectangle, and its second search can start from the first one's result.
 */
@injectable()
export class ModeMemory {
  /** By slot, then by rank: the mode's id, or −1, and its line choice. */
  readonly modes: Int16Array;
  readonly choices: Uint8Array;
  /** How many lengths a block's side may have, from 4 up. */
  private readonly lengths: number;

  constructor(@inject(Frame) private readonly frame: Frame) {
    this.lengths = log2(frame.blockSize) - 1;
    this.modes = new Int16Array(REMEMBERED * ((frame.ctuSize >> 2) * this.lengths) ** 2);
    this.choices = new Uint8Array(this.modes.length);
  }

  forget(): void {
    this.modes.fill(-1);
  }

  /** The index of the best mode of a node that is one block. */
  indexOf({ x, y, width, height }: Node): number {
    const { lengths } = this;
    const { ctuSize } = this.frame;
    const place = ((y & (ctuSize - 1)) >> 2) * (ctuSize >> 2) + ((x & (ctuSize - 1)) >> 2);
    return REMEMBERED * ((place * lengths + log2(width >> 2)) * lengths + log2(height >> 2));
  }

  remember(node: Node, rank: number, mode: number, choice: number): void {
    const index = this.indexOf(node) + rank;
    this.modes[index] = mode;
    this.choices[index] = choice;
  }
}

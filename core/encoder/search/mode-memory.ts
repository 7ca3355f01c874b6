import { log2, MAX_CTU_SIZE } from '../../codec/frame.js';
import type { Node } from '../../codec/node.js';
import { injectable } from '../../plugin/tokens.js';

export const REMEMBERED = 2;
const SLOTS = 16 * 16 * 16;

/**
 * The best modes found for each rectangle of the current coding tree unit. Different splits often lead to the same
 * rectangle, and its second search can start from the first one's result.
 */
@injectable()
export class ModeMemory {
  /** By slot, then by rank: the mode's id, or −1, and its line choice. */
  readonly modes = new Int16Array(SLOTS * REMEMBERED);
  readonly choices = new Uint8Array(SLOTS * REMEMBERED);

  forget(): void {
    this.modes.fill(-1);
  }

  /** The index of the best mode of a node that is one block. */
  indexOf({ x, y, width, height }: Node): number {
    const place = 4 * (y & (MAX_CTU_SIZE - 1)) + ((x & (MAX_CTU_SIZE - 1)) >> 2);
    return REMEMBERED * (16 * place + 4 * log2(width >> 2) + log2(height >> 2));
  }

  remember(node: Node, rank: number, mode: number, choice: number): void {
    const index = this.indexOf(node) + rank;
    this.modes[index] = mode;
    this.choices[index] = choice;
  }
}

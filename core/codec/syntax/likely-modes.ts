import type { KnownMode } from '../../plugin/decision.js';
import type { LikelyList } from '../../plugin/mode-coding.js';
import type { ModeTable } from '../mode-table.js';
import type { CodedMode } from '../modes.js';

/** A list of likely modes, and the numbering of the listed modes that are not in it. */
export class LikelyModes implements LikelyList {
  readonly modes: CodedMode[];
  count = 0;

  constructor(
    readonly capacity: number,
    filler: CodedMode,
  ) {
    this.modes = Array.from({ length: capacity }, () => filler);
  }

  get isFull(): boolean {
    return this.count === this.capacity;
  }

  add(mode: KnownMode): void {
    if (!this.isFull && this.placeOf(mode) < 0) this.modes[this.count++] = mode as CodedMode;
  }

  /** The mode's place, or −1. */
  placeOf(mode: KnownMode | undefined): number {
    for (let i = 0; i < this.count; i++) if (this.modes[i] === mode) return i;
    return -1;
  }

  remainderOf(mode: CodedMode, table: ModeTable): number {
    return table.ranks[mode.id] - this.countBelow(table.ranks[mode.id], table);
  }

  withRemainder(remainder: number, table: ModeTable): CodedMode {
    let rank = remainder;
    while (rank - this.countBelow(rank + 1, table) < remainder) rank++;
    return table.listed[rank];
  }

  private countBelow(rank: number, { ranks }: ModeTable): number {
    let count = 0;
    for (let i = 0; i < this.count; i++) if (ranks[this.modes[i].id] < rank) count++;
    return count;
  }
}

// What the coded blocks say about each luma sample.
import { log2 } from '../../shared/vvc-levels/groups.js';

/** A transform block of luma. `count` is how far its levels go. */
export interface Patch {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  readonly count: number;
}

export const SIZES = 4;
export const FILLS = 5;

/** 3 at either end of a side, then 2 and 1, and 0 further in. It is negative in the first half. */
function nearness(place: number, side: number): number {
  return 2 * place < side ? Math.min(place - 3, 0) : Math.max(place + 4 - side, 0);
}

export class BlockMap {
  /** Row after row: the nearness to the block's upright edges, and to its level ones. */
  readonly across: Int8Array;
  readonly down: Int8Array;
  /** The class of the block's area, and that of how much of it the levels fill. */
  readonly sizes: Uint8Array;
  readonly fills: Uint8Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    [this.across, this.down] = [new Int8Array(width * height), new Int8Array(width * height)];
    [this.sizes, this.fills] = [new Uint8Array(width * height), new Uint8Array(width * height)];
  }

  add({ x: left, y: top, width, height, count }: Patch): void {
    const area = width * height;
    const size = Math.min(Math.max(log2(area) - 4, 0) >> 1, SIZES - 1);
    const fill = Number(count > 0) + Number(8 * count > area) + Number(3 * count > area) + Number(3 * count > 2 * area);
    for (let y = 0; y < height; y++) {
      for (let x = 0, at = (top + y) * this.width + left; x < width; x++, at++) {
        this.across[at] = nearness(x, width);
        this.down[at] = nearness(y, height);
        this.sizes[at] = size;
        this.fills[at] = fill;
      }
    }
  }
}

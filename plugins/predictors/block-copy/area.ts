// Where a block may copy from. H.266 (8.6.3) keeps a ring buffer of one row of coding tree units, small enough to lie on a
// chip. As each 64×64 square is begun, the square half the ring further back is given up.
import type { Block, Layout } from 'intralab/plugin';
import { isCoded } from '../../shared/matching/matcher.js';
import type { Window } from '../../shared/matching/window.js';

const RING_AREA = 256 * 128;
const SQUARE = 64;
/** A vector's parts have 14 bits. */
export const VECTOR_LIMIT = 1 << 13;

/** Turned to one luma region at a time. As a window, it is the part within `range` of the region. */
export class ReferenceArea implements Window {
  top = 0;
  right = 0;
  bottom = 0;
  /** The first row of the area. */
  firstRow = 0;
  private endRow = 0;
  private left = 0;
  /** The first column of the area, in the upper and the lower squares of the row. */
  private readonly firstColumns = [0, 0];
  private readonly ringWidth: number;
  private block = undefined as unknown as Block;

  constructor(
    private readonly layout: Layout,
    private readonly isWholePicture: boolean,
  ) {
    this.ringWidth = RING_AREA / layout.ctuSize;
  }

  /** The first column of the coding tree units that the area touches. */
  get firstCtuColumn(): number {
    return Math.min(this.firstColumns[0], this.firstColumns[1]) & -this.layout.ctuSize;
  }

  turnTo(block: Block, range: number): void {
    const { ctuSize, width: pictureWidth, height: pictureHeight } = this.layout;
    const { x, y, width, height } = block.region;
    this.block = block;
    this.firstRow = this.isWholePicture ? 0 : y & -ctuSize;
    this.endRow = Math.min((y & -ctuSize) + ctuSize, pictureHeight);
    this.left = Math.max(x - range, 0);
    this.top = Math.max(y - range, this.firstRow);
    this.right = Math.min(x + width + range, pictureWidth);
    this.bottom = Math.min(y + height + range, this.endRow);
    if (this.isWholePicture) return;
    const side = Math.min(ctuSize, SQUARE);
    for (let half = 0; half < 2; half++) {
      const row = this.firstRow + ((half * side) % ctuSize);
      let unbegun = x & -ctuSize;
      const isOwn = (column: number): boolean => column === (x & -side) && row === (y & -side);
      while (isOwn(unbegun) || block.isAvailable(unbegun, row)) unbegun += side;
      this.firstColumns[half] = Math.max(unbegun - this.ringWidth / 2, 0);
    }
  }

  leftAt(y: number): number {
    return Math.max(this.left, this.firstColumnAt(y));
  }

  /** Whether the region may copy by a vector. */
  allows(dx: number, dy: number): boolean {
    const { x, y, width, height } = this.block.region;
    const [left, top] = [x + dx, y + dy];
    if (top < this.firstRow || top + height > this.endRow || Math.max(Math.abs(dx), -dy) >= VECTOR_LIMIT) return false;
    if (left < this.firstColumnAt(top) || left < this.firstColumnAt(top + height - 1)) return false;
    return isCoded(this.block, left, top, width, height);
  }

  /** The luma column and row that a position stands for. A vector may reach them the long way round the ring. */
  columnOf(x: number, from: number): number {
    if (this.isWholePicture) return x;
    const last = from | (this.layout.ctuSize - 1);
    return last - ((last - x) & (this.ringWidth - 1));
  }

  rowOf(y: number, from: number): number {
    const { ctuSize } = this.layout;
    return this.isWholePicture ? y : (from & -ctuSize) + (y & (ctuSize - 1));
  }

  private firstColumnAt(y: number): number {
    return this.firstColumns[(y / SQUARE) & 1];
  }
}

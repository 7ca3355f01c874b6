// The hash search. Every 4×4 patch of the original that the search has passed is filed under a hash of its samples. A block
// looks up its rarest patches, and so finds exact repeats at any distance in a bounded number of steps.
import type { Layout, PlaneView } from 'intralab/plugin';
import type { Rectangle } from '../../shared/matching/matcher.js';

const PATCH = 4;
/** Patches are filed by tiles of this side, in the order of a quadtree. */
const TILE = 16;
const NONE = -1;

/** `NONE` for a patch whose rows or whose columns are all alike. Those are too common to be worth finding. */
function hashAt({ samples, origin, stride }: PlaneView, x: number, y: number): number {
  const first = origin + y * stride + x;
  let hash = 0;
  let across = 0;
  let down = 0;
  for (let at = first; at < first + PATCH * stride; at += stride) {
    const a = samples[at];
    const b = samples[at + 1];
    const c = samples[at + 2];
    const d = samples[at + 3];
    across |= (a ^ b) | (b ^ c) | (c ^ d);
    down |= (a ^ samples[first]) | (b ^ samples[first + 1]) | (c ^ samples[first + 2]) | (d ^ samples[first + 3]);
    hash = Math.imul(hash ^ (hash >>> 15) ^ a ^ (b << 10) ^ (c << 20), 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15) ^ d, 0x85ebca6b);
  }
  return across === 0 || down === 0 ? NONE : hash >>> 2;
}

/** Every second bit of a number, from the lowest. */
const evenBits = (value: number): number => (value & 1) | ((value >> 1) & 2) | ((value >> 2) & 4);
const spread = (value: number): number => (value & 1) | ((value & 2) << 1) | ((value & 4) << 2);

export class HashIndex {
  /** By bucket: the position of its newest patch, and how many it has. */
  private readonly newest: Int32Array;
  private readonly counts: Int32Array;
  /** By position: the next older one in its bucket. */
  private readonly older: Int32Array;
  private readonly shift: number;
  private readonly tilesInCtu: number;
  private filed = 0;

  constructor(private readonly layout: Layout) {
    const area = layout.width * layout.height;
    const bits = 32 - Math.clz32(area - 1);
    this.shift = 30 - bits;
    this.newest = new Int32Array(1 << bits);
    this.counts = new Int32Array(1 << bits);
    this.older = new Int32Array(area);
    this.tilesInCtu = (layout.ctuSize / TILE) ** 2;
  }

  clear(): void {
    this.newest.fill(NONE);
    this.counts.fill(0);
    this.filed = 0;
  }

  /** Files the patches that start in the tiles up to that of a block. */
  advanceTo(source: PlaneView, { x, y }: Rectangle): void {
    const { ctuSize, ctusWide } = this.layout;
    const ctu = Math.floor(y / ctuSize) * ctusWide + Math.floor(x / ctuSize);
    const last = ctu * this.tilesInCtu + spread((x % ctuSize) >> 4) + 2 * spread((y % ctuSize) >> 4);
    for (; this.filed <= last; this.filed++) {
      const [owner, tile] = [Math.floor(this.filed / this.tilesInCtu), this.filed % this.tilesInCtu];
      const left = (owner % ctusWide) * ctuSize + TILE * evenBits(tile);
      this.file(source, left, Math.floor(owner / ctusWide) * ctuSize + TILE * evenBits(tile >> 1));
    }
  }

  /**
   * Gives `visit` the vectors by which a block's two rarest repeated patches recur, newest first and at most `steps` each.
   * A patch that starts above `firstRow` or left of `firstColumn` ends its list.
   */
  find(
    source: PlaneView,
    block: Rectangle,
    { firstRow, firstCtuColumn }: { firstRow: number; firstCtuColumn: number },
    steps: number,
    visit: (dx: number, dy: number) => void,
  ): void {
    const { width } = this.layout;
    for (const [x, y, hash] of this.rarest(source, block)) {
      let place = this.newest[hash >> this.shift];
      for (let step = 0; step < steps && place !== NONE; step++, place = this.older[place]) {
        const [column, row] = [place % width, Math.floor(place / width)];
        if (row < firstRow || column < firstCtuColumn) break;
        if (hashAt(source, column, row) === hash) visit(column - x, row - y);
      }
    }
  }

  private rarest(source: PlaneView, { x, y, width, height }: Rectangle): number[][] {
    const patches: number[][] = [];
    for (let row = y; row < y + height; row += PATCH) {
      for (let column = x; column < x + width; column += PATCH) {
        const hash = hashAt(source, column, row);
        // The patches of the block's first tile are filed already, and so count themselves.
        const isFiled = (column ^ x) < TILE && (row ^ y) < TILE;
        const count = hash === NONE ? 0 : this.counts[hash >> this.shift] - (isFiled ? 1 : 0);
        if (count <= 0 || (patches.length === 2 && count >= patches[1][3])) continue;
        patches.splice(patches.length > 0 && count >= patches[0][3] ? 1 : 0, 0, [column, row, hash, count]);
        if (patches.length > 2) patches.pop();
      }
    }
    return patches;
  }

  private file(source: PlaneView, left: number, top: number): void {
    const { newest, counts, older, shift } = this;
    const { width, height } = this.layout;
    for (let y = top; y < Math.min(top + TILE, height - PATCH + 1); y++) {
      for (let x = left; x < Math.min(left + TILE, width - PATCH + 1); x++) {
        const hash = hashAt(source, x, y);
        if (hash === NONE) continue;
        older[y * width + x] = newest[hash >> shift];
        newest[hash >> shift] = y * width + x;
        counts[hash >> shift]++;
      }
    }
  }
}

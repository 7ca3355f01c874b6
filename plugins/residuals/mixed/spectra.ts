// What the blocks nearby had at each frequency. A block's spectrum is its mean magnitude in 8×8 bands of frequency, so
// blocks of different sizes can be compared.
import type { Layout, TransformBlock } from 'intralab/plugin';

export const BANDS = 8;
/** Where each band starts, in 64ths of the highest frequency. */
const EDGES = [0, 2, 4, 8, 16, 24, 32, 48, 64];
/** The map has a cell for each 4×4 luma samples. */
const CELL_LOG2 = 2;
/** Magnitudes lie in a raster of this width, after a margin of one row and one column. */
export const STRIDE = 40;
export const ORIGIN = STRIDE + 1;

export function bandOf(frequency: number, side: number): number {
  let band = 0;
  while (EDGES[band + 1] * side <= 64 * frequency + 16) band++;
  return band;
}

/** In 16ths of a half step, up to a byte. */
function spectrumOf(magnitudes: Int32Array, width: number, height: number): Uint8Array {
  const spectrum = new Uint8Array(BANDS * BANDS);
  for (let band = 0; band < spectrum.length; band++) {
    const left = (EDGES[band & 7] * width) >> 6;
    const top = (EDGES[band >> 3] * height) >> 6;
    const right = Math.max((EDGES[(band & 7) + 1] * width) >> 6, left + 1);
    const bottom = Math.max((EDGES[(band >> 3) + 1] * height) >> 6, top + 1);
    if (right > 32 || bottom > 32) continue;
    let sum = 0;
    for (let y = top; y < bottom; y++) for (let x = left; x < right; x++) sum += magnitudes[ORIGIN + y * STRIDE + x];
    spectrum[band] = Math.min(Math.ceil((16 * sum) / ((right - left) * (bottom - top))), 255);
  }
  return spectrum;
}

export class Spectra {
  /** After `gather`: the sum of four spectra from above the block and left of it. */
  readonly around = new Int32Array(BANDS * BANDS);
  /** Likewise, from the plane before at the block's own place. For luma, from further along its two edges. */
  readonly other = new Int32Array(BANDS * BANDS);
  /** By plane: the spectrum of each cell that has had levels in this slice. */
  private readonly maps = [0, 1, 2].map(() => new Map<number, Uint8Array>());
  private readonly cellsWide: number;

  constructor(layout: Layout) {
    // The spare cells keep a place past either edge from meeting another row.
    this.cellsWide = (layout.width >> CELL_LOG2) + 64;
  }

  restart(): void {
    for (const map of this.maps) map.clear();
  }

  gather({ plane, node: { x, y, width, height } }: TransformBlock): void {
    const { around, other } = this;
    around.fill(0);
    other.fill(0);
    for (let quarter = 1; quarter < 4; quarter += 2) {
      const across = x + ((quarter * width) >> 2);
      const down = y + ((quarter * height) >> 2);
      this.add(around, plane, across, y - 1);
      this.add(around, plane, x - 1, down);
      if (plane > 0) {
        this.add(other, plane - 1, across, y + (height >> 2));
        this.add(other, plane - 1, across, y + ((3 * height) >> 2));
      } else {
        this.add(other, plane, quarter === 1 ? x - 1 : x + width, y - 1);
        this.add(other, plane, quarter === 1 ? x - 9 : across, quarter === 1 ? down : y - 9);
      }
    }
  }

  note(block: TransformBlock, magnitudes: Int32Array): void {
    const { x, y, width, height } = block.node;
    const spectrum = spectrumOf(magnitudes, block.width, block.height);
    const map = this.maps[block.plane];
    for (let row = y >> CELL_LOG2; row <= (y + height - 1) >> CELL_LOG2; row++) {
      for (let column = x >> CELL_LOG2; column <= (x + width - 1) >> CELL_LOG2; column++)
        map.set(row * this.cellsWide + column, spectrum);
    }
  }

  private add(sums: Int32Array, plane: number, x: number, y: number): void {
    const spectrum = this.maps[plane].get((y >> CELL_LOG2) * this.cellsWide + (x >> CELL_LOG2));
    for (let band = 0; spectrum && band < sums.length; band++) sums[band] += spectrum[band];
  }
}

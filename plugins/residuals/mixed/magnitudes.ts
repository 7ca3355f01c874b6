// A block's magnitudes, backwards along H.266's scan. Each is a unary code whose bins are all mixed, and it is whole before
// the next begins. They are held in half steps, as `dependent` holds them.
import type { DirectCoder, Levels, TransformBlock } from 'intralab/plugin';
import { log2 } from '../../shared/vvc-levels/groups.js';
import { checked, codeRemainder } from '../../shared/vvc-levels/remainder.js';
import type { Scan } from '../../shared/vvc-levels/scan.js';
import { nextState } from '../../shared/vvc-levels/syntax.js';
import { halfOctave, MODE_CLASSES, modeClass, octave, QP_CLASSES, qpClass } from './classes.js';
import type { Mixer, Model } from './mixer.js';
import { BANDS, bandOf, ORIGIN, type Spectra, STRIDE } from './spectra.js';

/** The kind of each unary bin. The first two have another, 1 higher, under the second quantiser. */
const KINDS = [0, 2, 4, 5, 6, 6, 6, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7];
const ESCAPE_RICE = 4;

/** In the order of `selectContexts`. The last two hold for a whole block. */
export const MAGNITUDE: Model = {
  // biome-ignore format: a table
  contexts: [
    2 * 4 * 16, 4 * 36, 12 * 7, 64, 2 * 4 * 49, 2 * 10 * 9, 12 * 7,
    2 * MODE_CLASSES * 7, 12 * 6, 3 * 12, 81, 3 * 49, 3 * QP_CLASSES,
  ],
  bins: 8,
  rate: 26,
};

/** In the order of `codeGroupFlag`. */
export const GROUP: Model = {
  contexts: [2 * 49, 2 * 64, 12 * 3, 2 * MODE_CLASSES * 3, 8 * 8, 2 * 49, 12 * 3],
  bins: 1,
  rate: 40,
};

export class Magnitudes {
  /** Those coded so far. The margins stay zero. */
  readonly raster = new Int32Array(STRIDE * STRIDE);
  private readonly rowSums = new Int32Array(32);
  private readonly columnSums = new Int32Array(32);
  private readonly groupSums = new Int32Array(256);
  private readonly rowBands = new Int32Array(32);
  private readonly columnBands = new Int32Array(32);
  private block = undefined as unknown as TransformBlock;
  private chroma = 0;
  private mode = 0;
  private last = 0;
  private sum = 0;

  constructor(
    private readonly mixer: Mixer,
    private readonly groupMixer: Mixer,
    private readonly spectra: Spectra,
  ) {}

  /** When reading, the levels come out positive. */
  code(coder: DirectCoder, block: TransformBlock, scan: Scan, { values, count }: Levels): void {
    const { places, groupLog2 } = scan;
    const lastGroup = (count - 1) >> groupLog2;
    this.begin(block, count - 1);
    let state = 0;
    for (let group = lastGroup; group >= 0; group--) {
      const first = group << groupLog2;
      const top = Math.min(first + (1 << groupLog2), count) - 1;
      const isFlagged = group > 0 && group < lastGroup;
      if (isFlagged && !this.codeGroupFlag(coder, scan, group, values.subarray(first, top + 1).some(Boolean))) continue;
      for (let position = top; position >= first; position--) {
        const x = places[position] & 255;
        const y = (places[position] >> 8) & 255;
        const isOwed = position === this.last || (isFlagged && position === first && this.groupSums[group] === 0);
        this.selectContexts(position, x, y, state);
        const magnitude = this.codeMagnitude(coder, (Math.abs(values[position]) + 1) >> 1, Number(isOwed), state >> 1);
        if (magnitude > 0) {
          const halfSteps = checked(2 * magnitude - (state >> 1));
          values[position] ||= halfSteps;
          this.raster[ORIGIN + y * STRIDE + x] = halfSteps;
          this.rowSums[y] += halfSteps;
          this.columnSums[x] += halfSteps;
          this.groupSums[group] += halfSteps;
          this.sum += halfSteps;
        }
        state = nextState(state, magnitude);
      }
    }
  }

  private begin(block: TransformBlock, last: number): void {
    const { plane, width, height, node, qp } = block;
    this.block = block;
    this.chroma = Math.min(plane, 1);
    this.mode = MODE_CLASSES * this.chroma + modeClass(block);
    this.last = last;
    this.sum = 0;
    for (const sums of [this.raster, this.rowSums, this.columnSums, this.groupSums]) sums.fill(0);
    for (let x = 0; x < Math.min(width, 32); x++) this.columnBands[x] = bandOf(x, width);
    for (let y = 0; y < Math.min(height, 32); y++) this.rowBands[y] = BANDS * bandOf(y, height);
    this.mixer.select(11, 49 * (plane > 0 ? 2 : Number(node.isStrip)) + 7 * log2(width) + log2(height));
    this.mixer.select(12, QP_CLASSES * plane + qpClass(qp));
  }

  private codeMagnitude(coder: DirectCoder, wanted: number, least: number, quantiser: number): number {
    for (let magnitude = least; magnitude < KINDS.length; magnitude++) {
      const kind = KINDS[magnitude] + (magnitude < 2 ? quantiser : 0);
      if (!this.mixer.code(coder, kind, Number(wanted > magnitude))) return magnitude;
    }
    return KINDS.length + codeRemainder(coder, wanted - KINDS.length, ESCAPE_RICE);
  }

  private selectContexts(position: number, x: number, y: number, state: number): void {
    const { mixer, raster, chroma, last, block } = this;
    const at = ORIGIN + y * STRIDE + x;
    const right = raster[at + 1];
    const below = raster[at + STRIDE];
    const corner = raster[at + STRIDE + 1];
    const farRight = raster[at + 2];
    const farBelow = raster[at + 2 * STRIDE];
    // These two lie on the same diagonal, and are zero unless they came earlier.
    const abreast = raster[at - STRIDE + 1] + raster[at + STRIDE - 1];
    const knights = raster[at + STRIDE + 2] + raster[at + 2 * STRIDE + 1] + raster[at - STRIDE + 2];
    const ring = 2 * abreast + knights + raster[at + 3] + raster[at + 3 * STRIDE] + raster[at + 2 * STRIDE + 2];
    const near = 2 * (right + below) + corner + farRight + farBelow + abreast;
    const activity = octave(near >> 1, 7);
    const band = this.rowBands[y] + this.columnBands[x];
    const size = Math.min(Math.max(log2(block.width * block.height) - 3, 0) >> 1, 3);
    const progress = position === last ? 8 : Math.floor((8 * position) / last);
    const bearing = x + y === 0 ? 0 : x === 0 ? 1 : y === 0 ? 2 : 3 + this.slope(x, y);
    const mean = Math.floor((8 * this.sum) / (last - position + 1));

    mixer.select(0, 16 * (4 * chroma + state) + halfOctave(near, 16));
    mixer.select(1, 36 * (2 * Number(x === 0) + Number(y === 0)) + 6 * octave(right, 6) + octave(below, 6));
    mixer.select(2, 7 * halfOctave(ring, 12) + activity);
    mixer.select(3, 8 * octave(this.rowSums[y], 8) + octave(this.columnSums[x], 8));
    mixer.select(4, 49 * (4 * chroma + size) + 7 * halfOctave(x, 7) + halfOctave(y, 7));
    mixer.select(5, 9 * (10 * chroma + octave(last, 10)) + progress);
    mixer.select(6, 7 * octave(this.spectra.around[band], 12) + activity);
    mixer.select(7, 7 * this.mode + bearing);
    mixer.select(8, 6 * halfOctave(mean, 12) + octave((last - position) >> 1, 6));
    mixer.select(9, 12 * block.plane + octave(this.spectra.other[band], 12));
    mixer.select(10, 27 * octave(farRight, 3) + 9 * octave(farBelow, 3) + 3 * octave(corner, 3) + octave(abreast, 3));
  }

  /** The direction of a frequency, from 0 for nearly horizontal to 3 for nearly vertical. */
  private slope(x: number, y: number): number {
    const across = x * this.block.height;
    const down = y * this.block.width;
    return Number(2 * down > across) + Number(down > across) + Number(down > 2 * across);
  }

  private codeGroupFlag(coder: DirectCoder, scan: Scan, group: number, hasLevels: boolean): number {
    const { groupMixer: mixer, groupSums, chroma, block, spectra } = this;
    const { places, neighbours, groupLog2 } = scan;
    const x = places[group << groupLog2] & 255;
    const y = (places[group << groupLog2] >> 8) & 255;
    const band = this.rowBands[y] + this.columnBands[x];
    const edge = x === 0 ? 1 : y === 0 ? 2 : 0;
    const passed = (this.last >> groupLog2) - group;
    const [right, below] = [groupSums[neighbours[4 * group]], groupSums[neighbours[4 * group + 1]]];
    mixer.select(0, 49 * chroma + 7 * octave(right, 7) + octave(below, 7));
    mixer.select(1, 64 * chroma + 8 * (x >> 2) + (y >> 2));
    mixer.select(2, 3 * octave(spectra.around[band], 12) + edge);
    mixer.select(3, 3 * this.mode + edge);
    mixer.select(4, 8 * octave(Math.floor(this.sum / passed), 8) + halfOctave(passed, 8));
    mixer.select(5, 49 * chroma + 7 * log2(block.width) + log2(block.height));
    mixer.select(6, 12 * block.plane + octave(spectra.other[band], 12));
    return mixer.code(coder, 0, Number(hasLevels));
  }
}

// A block's magnitudes, backwards along H.266's scan. Each is a unary code whose bins are all mixed, and it is whole before
// the next begins. They are held in half steps, as `eight-states` holds them.
import type { DirectCoder, Levels, TransformBlock } from 'intralab/plugin';
import { log2 } from '../../shared/vvc-levels/groups.js';
import { checked, codeRemainder } from '../../shared/vvc-levels/remainder.js';
import type { Scan } from '../../shared/vvc-levels/scan.js';
import { magnitudeContext, shareOf, significanceContext } from '../../shared/vvc-levels/templates.js';
import { nextState, STATES } from '../eight-states/states.js';
import { halfOctave, MODE_CLASSES, modeClass, octave, QP_CLASSES, qpClass } from './classes.js';
import type { Mixer, Model } from './mixer.js';
import { BANDS, bandOf, ORIGIN, type Spectra, STRIDE } from './spectra.js';
import { LABELS } from './tree/kinds.js';
import type { Surroundings } from './tree/surroundings.js';

/** The kind of each unary bin. The first two have another, 1 higher, under the second quantiser. */
const KINDS = [0, 2, 4, 5, 6, 6, 6, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7];
const ESCAPE_RICE = 4;
/** The weights of the places around a level, from the row above it and the column on its left. */
// biome-ignore format: a table
const WINDOW = Int32Array.from([
  [ 0,  0, 10,  6,  4,  3],
  [ 0,  0, 20, 10,  7,  5],
  [10, 20, 10,  6,  4,  3],
  [ 6, 10,  6,  5,  4,  0],
  [ 4,  7,  4,  4,  0,  0],
  [ 3,  5,  3,  0,  0,  0],
].flatMap((row, y) => row.flatMap((weight, x) => (weight > 0 ? [(y - 1) * STRIDE + x - 1, weight] : []))));

/** What a level adds to the search's template, but for the sum of magnitudes. */
const share = (halfSteps: number): number => (halfSteps > 0 ? shareOf((halfSteps + 1) >> 1) & 255 : 0);

/** The first is the search's own, and is chosen for each bin. See `selectContexts` and `begin` for the others. */
export const MAGNITUDE: Model = {
  // biome-ignore format: a table
  contexts: [
    44, 4 * 36, 20 * 4, 64, 2 * 4 * 49, 2 * 10 * 9, 12 * 7,
    2 * MODE_CLASSES * 7, 2 * STATES * 16, 3 * 12, 81, 3 * 49, 3 * QP_CLASSES,
    2 * LABELS.prediction * 3, 36, 6 * 10,
  ],
  bins: 8,
  rate: 10,
  firstRate: 150,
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
  private readonly isCoded = new Uint8Array(STRIDE * STRIDE);
  private readonly rowCounts = new Int32Array(32);
  private readonly columnCounts = new Int32Array(32);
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
  private significanceContext = 0;
  private magnitudeContext = 0;

  constructor(
    private readonly mixer: Mixer,
    private readonly groupMixer: Mixer,
    private readonly spectra: Spectra,
    private readonly surroundings: Surroundings,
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
        this.selectContexts(position, places[position], state);
        const magnitude = this.codeMagnitude(coder, (Math.abs(values[position]) + 1) >> 1, Number(isOwed), state & 1);
        if (magnitude > 0) {
          const halfSteps = checked(2 * magnitude - (state & 1));
          values[position] ||= halfSteps;
          this.raster[ORIGIN + y * STRIDE + x] = halfSteps;
          this.rowSums[y] += halfSteps;
          this.columnSums[x] += halfSteps;
          this.groupSums[group] += halfSteps;
          this.sum += halfSteps;
        }
        this.isCoded[ORIGIN + y * STRIDE + x] = 1;
        this.rowCounts[y]++;
        this.columnCounts[x]++;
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
    for (const counts of [this.isCoded, this.rowCounts, this.columnCounts]) counts.fill(0);
    for (const sums of [this.raster, this.rowSums, this.columnSums, this.groupSums]) sums.fill(0);
    for (let x = 0; x < Math.min(width, 32); x++) this.columnBands[x] = bandOf(x, width);
    for (let y = 0; y < Math.min(height, 32); y++) this.rowBands[y] = BANDS * bandOf(y, height);
    this.mixer.select(11, 49 * (plane > 0 ? 2 : Number(node.isStrip)) + 7 * log2(width) + log2(height));
    this.mixer.select(12, QP_CLASSES * plane + qpClass(qp));
  }

  private codeMagnitude(coder: DirectCoder, wanted: number, least: number, quantiser: number): number {
    for (let magnitude = least; magnitude < KINDS.length; magnitude++) {
      const kind = KINDS[magnitude] + (magnitude < 2 ? quantiser : 0);
      this.mixer.select(0, magnitude === 0 ? this.significanceContext : this.magnitudeContext);
      if (!this.mixer.code(coder, kind, Number(wanted > magnitude))) return magnitude;
    }
    return KINDS.length + codeRemainder(coder, wanted - KINDS.length, ESCAPE_RICE);
  }

  private selectContexts(position: number, place: number, state: number): void {
    const { mixer, raster, chroma, last, block } = this;
    const [x, y] = [place & 255, (place >> 8) & 255];
    const at = ORIGIN + y * STRIDE + x;
    const right = raster[at + 1];
    const below = raster[at + STRIDE];
    const corner = raster[at + STRIDE + 1];
    const farRight = raster[at + 2];
    const farBelow = raster[at + 2 * STRIDE];
    // These two lie on the same diagonal, and are zero unless they came earlier.
    const abreast = raster[at - STRIDE + 1] + raster[at + STRIDE - 1];
    const near = 2 * (right + below) + corner + farRight + farBelow + abreast;
    const template = share(right) + share(below) + share(corner) + share(farRight) + share(farBelow);
    const [excess, count] = [template & 31, (template >> 5) & 7];
    const band = this.rowBands[y] + this.columnBands[x];
    const size = Math.min(Math.max(log2(block.width * block.height) - 3, 0) >> 1, 3);
    const progress = position === last ? 8 : Math.floor((8 * position) / last);
    const bearing = x + y === 0 ? 0 : x === 0 ? 1 : y === 0 ? 2 : 3 + this.slope(x, y);
    const rowMean = Math.floor((4 * this.rowSums[y]) / (this.rowCounts[y] + 1));
    const columnMean = Math.floor((4 * this.columnSums[x]) / (this.columnCounts[x] + 1));

    this.significanceContext = significanceContext(place, template) + 12 * Number(state === 5) * (1 - chroma);
    this.magnitudeContext = position === last ? 0 : magnitudeContext(place, template);
    mixer.select(1, 36 * (2 * Number(x === 0) + Number(y === 0)) + 6 * octave(right, 6) + octave(below, 6));
    mixer.select(2, this.wideContext(at));
    mixer.select(3, 8 * octave(rowMean, 8) + octave(columnMean, 8));
    mixer.select(4, 49 * (4 * chroma + size) + 7 * halfOctave(x, 7) + halfOctave(y, 7));
    mixer.select(5, 9 * (10 * chroma + octave(last, 10)) + progress);
    mixer.select(6, 7 * octave(this.spectra.around[band], 12) + octave(near >> 1, 7));
    mixer.select(7, 7 * this.mode + bearing);
    mixer.select(8, 16 * (STATES * chroma + state) + halfOctave(near, 16));
    mixer.select(9, 12 * block.plane + octave(this.spectra.other[band], 12));
    mixer.select(10, 27 * octave(farRight, 3) + 9 * octave(farBelow, 3) + 3 * octave(corner, 3) + octave(abreast, 3));
    mixer.select(13, 3 * (LABELS.prediction * chroma + this.surroundings.own.prediction) + octave((x + y + 1) >> 1, 3));
    mixer.select(14, 6 * octave(Math.max(right, below, corner, farRight, farBelow), 6) + count);
    mixer.select(15, 10 * count + Math.min(excess, 9));
  }

  /** By the mean of a wide window, over the places there that are coded; and by how many those are. */
  private wideContext(at: number): number {
    const { raster, isCoded } = this;
    let [total, weights] = [0, 0];
    for (let i = 0; i < WINDOW.length; i += 2) {
      total += WINDOW[i + 1] * raster[at + WINDOW[i]];
      weights += WINDOW[i + 1] * isCoded[at + WINDOW[i]];
    }
    return 4 * halfOctave(Math.floor((16 * total + 100) / (weights + 12)), 20) + Math.min(weights >> 5, 3);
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

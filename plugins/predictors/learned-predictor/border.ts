// What the network sees of a block's four reference lines. All sizes share one network, so each arm of the border is
// reduced to 16 cells on each line. The border is then turned, centred and scaled, so that like borders look alike.
import type { Block } from 'intralab/plugin';
import { stepOf } from '../../shared/quantiser-step.js';

export const LINES = 4;
/** Along one side of the block; an arm has twice as many. A side of 4 fills only the first half. */
export const CELLS = 8;
/** Cells are counted in eighths of a sample. */
export const CELL_BITS = 3;
export const INPUT_BITS = 10;

const ONE = 1 << INPUT_BITS;
const ARM = LINES * 2 * CELLS;
const BORDER = 2 * ARM + LINES * LINES;
/** Sides go from 4 to 64. */
const SIDE_COUNT = 5;
/** The inputs: the two arms, the corner, the width and the height one-hot, four flags of availability, and the noise. */
export const INPUT_COUNT = BORDER + 2 * SIDE_COUNT + 5;

export interface Surroundings extends Pick<Block, 'x' | 'y' | 'width' | 'height' | 'isAvailable'> {
  line(distance: number): { readonly samples: Uint16Array; readonly corner: number };
}

/** The log of the number of samples in a cell. */
export function cellShift(side: number): number {
  return Math.max(28 - Math.clz32(side), 0);
}

/** A quarter of the quantiser's step, in eighths of a sample. */
export function noiseAt(qp: number, bitDepth: number): number {
  return stepOf(qp, bitDepth) >> 5;
}

export class Border {
  /** Whether the network sees the block transposed. It sees none that is higher than wide. */
  isTurned = false;
  /** A cell is `mean + gain × value`, for the network's inputs and its outputs alike. */
  mean = 0;
  gain = 0;
  private readonly above = new Int32Array(ARM);
  private readonly left = new Int32Array(ARM);
  /** Row by row, as the network sees it. */
  private readonly corner = new Int32Array(LINES * LINES);

  /** Fills the network's inputs. */
  read(block: Surroundings, noise: number, inputs: Int16Array): void {
    const { above, left, corner } = this;
    const { width, height } = block;
    this.readArms(block);
    let sum = 0;
    for (let i = ARM - 2 * CELLS; i < ARM - CELLS; i++) sum += above[i] + left[i];
    const mean = (sum + CELLS) >> 4;
    const aboveSpread = spread(above, mean);
    const leftSpread = spread(left, mean);
    const isTurned = width === height ? leftSpread > aboveSpread : height > width;
    this.isTurned = isTurned;
    this.readCorner(block);

    const first = isTurned ? left : above;
    let lift = 0;
    for (let i = 0; i < ARM; i++) lift += first[i] - mean;
    const scale = (((aboveSpread + leftSpread + spread(corner, mean)) / BORDER) | 0) + noise;
    this.mean = mean;
    this.gain = lift < 0 ? -scale : scale;
    this.normalise(first, inputs, 0);
    this.normalise(isTurned ? above : left, inputs, ARM);
    this.normalise(corner, inputs, 2 * ARM);
    this.describe(block, inputs);
    inputs[INPUT_COUNT - 1] = (noise * ONE) / scale;
  }

  /** From the farthest line to the nearest. Where a line ends early, its last sample repeats. */
  private readArms(block: Surroundings): void {
    const { width, height } = block;
    const reach = Math.max(width, height);
    for (let distance = 0; distance < LINES; distance++) {
      const { samples, corner } = block.line(distance);
      const at = (LINES - 1 - distance) * 2 * CELLS;
      reduce(samples, corner + distance + 1, 1, width, width + reach, this.above, at);
      reduce(samples, corner - distance - 1, -1, height, height + reach, this.left, at);
    }
  }

  private readCorner(block: Surroundings): void {
    const way = this.isTurned ? -1 : 1;
    for (let distance = 0; distance < LINES; distance++) {
      const { samples, corner } = block.line(distance);
      const diagonal = (LINES - 1 - distance) * (LINES + 1);
      for (let i = 0; i <= distance; i++) {
        this.corner[diagonal + i] = samples[corner + way * i] << CELL_BITS;
        this.corner[diagonal + i * LINES] = samples[corner - way * i] << CELL_BITS;
      }
    }
  }

  private normalise(cells: Int32Array, inputs: Int16Array, at: number): void {
    const { mean } = this;
    const factor = ((ONE << 12) / this.gain) | 0;
    for (let i = 0; i < cells.length; i++) {
      const value = (Math.imul(cells[i] - mean, factor) + (1 << 11)) >> 12;
      inputs[at + i] = Math.min(Math.max(value, -8 * ONE), 8 * ONE);
    }
  }

  /** The block's size, and whether the start and the end of each arm's outer half are available. */
  private describe(block: Surroundings, inputs: Int16Array): void {
    const { x, y, width, height } = block;
    const flags = BORDER + 2 * SIDE_COUNT;
    for (let i = BORDER; i < flags; i++) inputs[i] = 0;
    inputs[BORDER + 29 - Math.clz32(Math.max(width, height))] = ONE;
    inputs[BORDER + SIDE_COUNT + 29 - Math.clz32(Math.min(width, height))] = ONE;
    const above = this.isTurned ? flags + 2 : flags;
    const left = this.isTurned ? flags : flags + 2;
    inputs[above] = block.isAvailable(x + width, y - 1) ? ONE : 0;
    inputs[above + 1] = inputs[above] && block.isAvailable(x + 2 * width - 1, y - 1) ? ONE : 0;
    inputs[left] = block.isAvailable(x - 1, y + height) ? ONE : 0;
    inputs[left + 1] = inputs[left] && block.isAvailable(x - 1, y + 2 * height - 1) ? ONE : 0;
  }
}

function reduce(
  samples: Uint16Array,
  start: number,
  way: number,
  side: number,
  length: number,
  cells: Int32Array,
  at: number,
): void {
  const shift = cellShift(side);
  for (let cell = 0, i = 0; cell < 2 * CELLS; cell++) {
    let sum = 0;
    for (const end = (cell + 1) << shift; i < end; i++) sum += samples[start + way * Math.min(i, length - 1)];
    cells[at + cell] = sum << (CELL_BITS - shift);
  }
}

function spread(cells: Int32Array, mean: number): number {
  let sum = 0;
  for (let i = 0; i < cells.length; i++) sum += Math.abs(cells[i] - mean);
  return sum;
}

import type { Scan } from './scan.js';

/** Up to this many cells are emptied faster one by one than all at once. */
const FEW = 16;

/**
 * What each position's template holds. Bits 0 to 4: the sum of what flags tell of the magnitudes, less 1 each.
 * Bits 5 to 7: how many are not 0. Above those: the sum of the magnitudes.
 */
export class Templates {
  /** A raster with a margin of two above and to the left. */
  readonly cells = new Int32Array(34 * 34);
  private stride = 0;

  /** Empties the templates of the first `count` positions. */
  begin(scan: Scan, count: number): void {
    const { cells } = this;
    const { places } = scan;
    this.stride = scan.codedWidth + 2;
    if (count > FEW) cells.fill(0, 0, this.cellOf(places[places.length - 1]) + 1);
    else for (let position = 0; position < count; position++) cells[this.cellOf(places[position])] = 0;
  }

  cellOf(place: number): number {
    return (((place >> 8) & 255) + 2) * this.stride + (place & 255) + 2;
  }

  /** Adds to the five templates that hold a cell. */
  spread(cell: number, amount: number): void {
    const { cells, stride } = this;
    cells[cell - 1] += amount;
    cells[cell - 2] += amount;
    cells[cell - stride] += amount;
    cells[cell - stride - 1] += amount;
    cells[cell - 2 * stride] += amount;
  }
}

/** As much of a magnitude as its flags tell. */
export function flaggedPart(magnitude: number): number {
  return Math.min(magnitude, 4 + (magnitude & 1));
}

/** What a magnitude above 0 adds to a template. */
export function shareOf(magnitude: number, flagged = flaggedPart(magnitude)): number {
  return (magnitude << 8) + 31 + flagged;
}

/** By a template's low bits. These are tables because the engine would take a minimum by a branch, and guess it badly. */
const SIGNIFICANCE_ACTIVITY = Uint8Array.from({ length: 256 }, (_, i) => Math.min(((i & 31) + (i >> 5) + 1) >> 1, 3));
const MAGNITUDE_ACTIVITY = Uint8Array.from({ length: 32 }, (_, sum) => Math.min(sum, 4));

/** In state 0 or 1. */
export function significanceContext(place: number, template: number): number {
  return ((place >> 16) & 255) + SIGNIFICANCE_ACTIVITY[template & 255];
}

export function magnitudeContext(place: number, template: number): number {
  return (place >> 24) + MAGNITUDE_ACTIVITY[template & 31];
}

/** H.266 9.3.3.2. `base` is 4 for a remainder, and 0 for a whole magnitude. */
export function riceOf(template: number, base: number): number {
  const sum = (template >> 8) - 5 * base;
  return sum < 7 ? 0 : sum < 14 ? 1 : sum < 28 ? 2 : 3;
}

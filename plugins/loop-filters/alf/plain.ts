// Plain twins of the kernels, a sample at a time. `boundary` is the row of the virtual boundary in the sample's unit.
import type { AlfFilter, CrossFilter } from './parameters.js';
import { CROSS_TAPS, clippingValue, ORIENTATIONS, type Tap } from './taps.js';

/** A plane whose edges repeat outwards. */
export type Samples = (x: number, y: number) => number;

const ACTIVITY_CLASSES = [0, 1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3, 4];

function clip(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

function reachAt(y: number, boundary: number): number {
  return y < boundary ? boundary - 1 - y : y - boundary;
}

function weigh(terms: readonly number[], coefficients: readonly number[]): number {
  return terms.reduce((sum, term, i) => sum + term * coefficients[i], 0);
}

/** The class and the orientation of the 4×4 block at `left`, `top`. */
export function classify(luma: Samples, left: number, top: number, boundary: number, bitDepth: number): number[] {
  const [firstRow, lastRow] = top < boundary ? [top - 3, boundary - 1] : [boundary, top + 6];
  const at = (x: number, y: number) => luma(x, clip(y, firstRow, lastRow));
  const gradient = (dx: number, dy: number) => {
    let sum = 0;
    for (let y = Math.max(top - 2, firstRow); y <= Math.min(top + 5, lastRow); y++) {
      for (let x = left - 2 + (y & 1); x < left + 6; x += 2) {
        sum += Math.abs(2 * at(x, y) - at(x - dx, y - dy) - at(x + dx, y + dy));
      }
    }
    return sum;
  };
  const [horizontal, vertical, falling, rising] = [gradient(1, 0), gradient(0, 1), gradient(1, 1), gradient(1, -1)];
  // Beside the boundary six rows stand for eight.
  const weight = top === boundary || top + 4 === boundary ? 3 : 2;
  const activity = ACTIVITY_CLASSES[Math.min(((horizontal + vertical) * weight) >> (bitDepth - 1), 15)];
  const straight = { high: Math.max(horizontal, vertical), low: Math.min(horizontal, vertical) };
  const slant = { high: Math.max(falling, rising), low: Math.min(falling, rising) };
  const isSlanted = slant.high * straight.low > straight.high * slant.low;
  const { high, low } = isSlanted ? slant : straight;
  const strength = 2 * high > 9 * low ? 2 : high > 2 * low ? 1 : 0;
  const direction = strength === 0 || isSlanted ? strength : strength + 2;
  return [5 * direction + activity, (vertical > horizontal ? 0 : 1) + (falling > rising ? 0 : 2)];
}

/** A sample, and the shape of its filter. */
export interface Place {
  readonly x: number;
  readonly y: number;
  readonly boundary: number;
  readonly taps: readonly Tap[];
  readonly orientation: number;
  readonly bitDepth: number;
}

/** What each coefficient multiplies. */
function diamondTerms(samples: Samples, place: Place, clips: readonly number[]): number[] {
  const { x, y } = place;
  const terms: number[] = [];
  for (const [tap, [dx, down]] of place.taps.entries()) {
    const coefficient = ORIENTATIONS[place.orientation][tap];
    const dy = Math.min(down, reachAt(y, place.boundary));
    const limit = clippingValue(clips[coefficient], place.bitDepth);
    const difference = (sign: number) => clip(samples(x + sign * dx, y + sign * dy) - samples(x, y), -limit, limit);
    terms[coefficient] = difference(1) + difference(-1);
  }
  return terms;
}

export function filterDiamond(samples: Samples, place: Place, { coefficients, clips }: AlfFilter): number {
  const shift = reachAt(place.y, place.boundary) === 0 ? 10 : 7;
  const change = (weigh(diamondTerms(samples, place, clips), coefficients) + (1 << (shift - 1))) >> shift;
  return clip(samples(place.x, place.y) + change, 0, (1 << place.bitDepth) - 1);
}

/** A sample's terms in the sums that the encoder trains on; none where it does not count. */
export function trainingTerms(samples: Samples, source: Samples, place: Place, clipCount: number): number[] {
  const { x, y, boundary, taps } = place;
  if (reachAt(y, boundary) === 0) return [];
  const byClip = Array.from({ length: clipCount }, (_, index) => taps.map(() => index));
  return [...byClip.flatMap((clips) => diamondTerms(samples, place, clips)), source(x, y) - samples(x, y)];
}

/** What the cross-component coefficients multiply, at a place in luma; none where chroma is left alone. */
export function crossTerms(luma: Samples, x: number, y: number, boundary: number, shift: number): number[] {
  if (shift === 0 && (y === boundary || y === boundary + 1)) return [];
  const reach = reachAt(y, boundary);
  return CROSS_TAPS.map(([dx, dy]) => luma(x + dx, y + clip(dy, -reach, reach)) - luma(x, y));
}

export function addCross(sample: number, terms: readonly number[], filter: CrossFilter, bitDepth: number): number {
  const half = 1 << (bitDepth - 1);
  return clip(sample + clip((weigh(terms, filter) + 64) >> 7, -half, half - 1), 0, 2 * half - 1);
}

export function squaredError(a: Samples, b: Samples, width: number, height: number): number {
  let sum = 0;
  for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) sum += (a(x, y) - b(x, y)) ** 2;
  return sum;
}

// For the quantisers' plain twins: what a level costs after those before it, in whole parts of a bit.
import { ABOVE_1, ABOVE_3, PARITY, PARTS } from '../assembly/records.js';
import { remainderBits } from '../remainder.js';
import { type Scan, TEMPLATE } from '../scan.js';
import { prefixOf } from '../syntax.js';
import { magnitudeContext, riceOf, shareOf, significanceContext } from '../templates.js';

/** Of a bin, with contexts counted from the syntax's first. */
export type BitsOf = (context: number, bin: number) => number;

/** One block to quantise. */
export interface Task {
  readonly scan: Scan;
  /** In scan order. */
  readonly coefficients: readonly number[];
  /** Units of coefficient in a level, and the worth in bits of a squared error of one unit. */
  readonly step: number;
  readonly errorBits: number;
  readonly flagBits: number;
  readonly bitsOf: BitsOf;
}

export interface Quantised {
  /** In scan order, up to the last that is not 0. */
  readonly levels: number[];
  readonly cost: number;
}

export const NO_LEVELS: Quantised = { levels: [], cost: 0 };

/** To the nearest whole number, with ties to the even one. */
export function nearest(value: number): number {
  return value + 2 ** 52 - 2 ** 52;
}

export function signed(magnitudes: readonly number[], coefficients: readonly number[]): number[] {
  const count = magnitudes.findLastIndex(Boolean) + 1;
  return magnitudes
    .slice(0, count)
    .map((magnitude, position) => (coefficients[position] < 0 ? 0 - magnitude : magnitude));
}

export class Rates {
  constructor(
    private readonly scan: Scan,
    private readonly bitsOf: BitsOf,
  ) {}

  templateAt(magnitudes: readonly number[], position: number): number {
    const { places, positions, codedWidth } = this.scan;
    let template = 0;
    for (const [right, down] of TEMPLATE) {
      const x = (places[position] & 255) + right;
      const y = ((places[position] >> 8) & 255) + down;
      const magnitude = x < codedWidth ? magnitudes[positions[y * codedWidth + x]] : 0;
      if (magnitude > 0) template += shareOf(magnitude);
    }
    return template;
  }

  significance(position: number, template: number, state: number, bin: number): number {
    const set = Math.max(state - 1, 0) * this.scan.setStride;
    return Math.min(this.bin(significanceContext(this.scan.places[position], template) + set, bin), 255);
  }

  /** Of a magnitude above 0 and its sign. */
  level(position: number, template: number, magnitude: number): number {
    return this.magnitude(magnitudeContext(this.scan.places[position], template), template, magnitude);
  }

  /** The same for the block's last level. */
  lastLevel(magnitude: number): number {
    return this.magnitude(this.scan.lastMagnitude, 0, magnitude);
  }

  lastPlace(position: number): number {
    const { places, lastXContexts, lastYContexts } = this.scan;
    return this.axis(places[position] & 255, lastXContexts) + this.axis((places[position] >> 8) & 255, lastYContexts);
  }

  /** Of any magnitude and its sign, past the budget. */
  whole(template: number, state: number, magnitude: number): number {
    const rice = riceOf(template, 0);
    const zero = (state < 2 ? 1 : 2) << rice;
    if (magnitude === 0) return PARTS * remainderBits(zero, rice);
    return PARTS * (1 + remainderBits(magnitude <= zero ? magnitude - 1 : magnitude, rice));
  }

  groupFlag(magnitudes: readonly number[], group: number, bin: number): number {
    const { neighbours, groupLog2, groupContext } = this.scan;
    const isNearCoded = [neighbours[4 * group], neighbours[4 * group + 1]].some((other) =>
      magnitudes.slice(other << groupLog2, (other + 1) << groupLog2).some(Boolean),
    );
    return this.bin(groupContext + Number(isNearCoded), bin);
  }

  private bin(context: number, bin: number): number {
    return nearest(PARTS * this.bitsOf(context, bin));
  }

  private magnitude(context: number, template: number, magnitude: number): number {
    let flags = this.bin(context + ABOVE_1, Number(magnitude > 1));
    if (magnitude > 1)
      flags += this.bin(context + PARITY, magnitude & 1) + this.bin(context + ABOVE_3, Number(magnitude > 3));
    const remainder = magnitude > 3 ? remainderBits((magnitude - 4) >> 1, riceOf(template, 4)) : 0;
    return 2 * Math.min(nearest(flags / 2), 255) + PARTS * (1 + remainder);
  }

  private axis(position: number, contexts: Uint8Array): number {
    const prefix = prefixOf(position);
    const bins = Array.from(contexts.subarray(0, prefix + 1), (context, i) => this.bin(context, Number(i < prefix)));
    return bins.reduce((sum, rate) => sum + rate, PARTS * Math.max((prefix >> 1) - 1, 0));
  }
}

/** The context-coded bins of a magnitude, after its significance. */
export function binsOf(magnitude: number): number {
  return magnitude > 1 ? 3 : magnitude;
}

// Sign data hiding: where a group's first and last levels are at least four apart, the parity of its sum must give the
// first one's sign. Where it does not, the cheapest change of one level by one is made.
import type { Levels } from 'intralab/plugin';
import { ABOVE_1, ABOVE_3, PARITY } from './assembly/records.js';
import { remainderBits } from './remainder.js';
import type { Scan } from './scan.js';
import { magnitudeContext, riceOf, shareOf, significanceContext, Templates } from './templates.js';

/** Roughly what a nearer last position saves, in bits. */
const SHORTER_BLOCK_SAVING = 4;

export class SignHider {
  private readonly templates = new Templates();

  /** Unless it `weighsRate`, only distortion counts. */
  constructor(
    private readonly bitsOf: (context: number, bin: number) => number,
    private readonly weighsRate: boolean,
  ) {}

  /** `weight` is the worth in bits of a squared error of one step. */
  hide(scan: Scan, coefficients: Int16Array, levels: Levels, step: number, weight: number): void {
    const { templates } = this;
    const { values, count } = levels;
    templates.begin(scan, count);
    for (let start = ((count - 1) >> scan.groupLog2) << scan.groupLog2; start >= 0; start -= 1 << scan.groupLog2) {
      const top = Math.min(start + (1 << scan.groupLog2), count) - 1;
      let first = -1;
      let last = -1;
      let sum = 0;
      for (let position = top; position >= start; position--) {
        if (values[position] === 0) continue;
        first = position;
        last = Math.max(last, position);
        sum += values[position];
        templates.spread(templates.cellOf(scan.places[position]), shareOf(Math.abs(values[position])));
      }
      if (last - first > 3 && (sum & 1) !== values[first] >>> 31) {
        this.flipParity(scan, coefficients, levels, start, top, first, step, weight);
      }
    }
    while (values[levels.count - 1] === 0) levels.count--;
  }

  private flipParity(
    scan: Scan,
    coefficients: Int16Array,
    { values, count }: Levels,
    start: number,
    top: number,
    first: number,
    step: number,
    weight: number,
  ): void {
    // A transform that is signalled after the levels may need more than the first of them.
    const mayShorten = top === count - 1 && (start > 0 || values.subarray(1, top).some(Boolean));
    let bestCost = Infinity;
    let bestPosition = 0;
    let bestLevel = 0;
    for (let position = top; position >= start; position--) {
      const coefficient = coefficients[scan.raster[position]];
      const magnitude = Math.abs(values[position]);
      const twiceError = 2 * (Math.abs(coefficient) / step - magnitude);
      const bits = this.bitsAt(scan.places[position], magnitude);
      const empties = magnitude === 1;
      const isLast = position === count - 1;
      for (let change = 1; change >= -1; change -= 2) {
        // A new first level must have the sign that the new parity implies, and the first must stay.
        if (change > 0 && position < first && coefficient < 0 !== values[first] < 0) continue;
        if (change < 0 && (magnitude === 0 || (empties && (position === first || (isLast && !mayShorten))))) continue;
        let moreBits = this.bitsAt(scan.places[position], magnitude + change) - bits;
        if (change < 0 && empties && isLast) moreBits -= SHORTER_BLOCK_SAVING;
        const cost = (1 - change * twiceError) * weight + (this.weighsRate ? moreBits : 0);
        if (cost < bestCost) {
          bestCost = cost;
          bestPosition = position;
          bestLevel = coefficient < 0 ? -magnitude - change : magnitude + change;
        }
      }
    }
    values[bestPosition] = bestLevel;
  }

  private bitsAt(place: number, magnitude: number): number {
    const { bitsOf, templates } = this;
    const template = templates.cells[templates.cellOf(place)];
    const significance = bitsOf(significanceContext(place, template), magnitude > 0 ? 1 : 0);
    if (magnitude === 0) return significance;
    const context = magnitudeContext(place, template);
    let bits = significance + 1 + bitsOf(context + ABOVE_1, magnitude > 1 ? 1 : 0);
    if (magnitude > 1)
      bits += bitsOf(context + PARITY, magnitude & 1) + bitsOf(context + ABOVE_3, magnitude > 3 ? 1 : 0);
    return magnitude > 3 ? bits + remainderBits((magnitude - 4) >> 1, riceOf(template, 4)) : bits;
  }
}

import * as record from './assembly/records.js';
import type { Heap } from './heap.js';
import type { Address } from './wasm.js';

export interface Step {
  /** Units of coefficient in one level. */
  readonly size: number;
  /** The worth in bits of a squared error of one level. */
  readonly weight: number;
  /** RDOQ starts from the nearest level; without it, a level is taken only from two thirds of the way to it. */
  readonly optimise: boolean;
}

/** level = (|coefficient| × multiplier + rounding) >> shift, with a 15-bit multiplier. */
export function roundingOf({ size, optimise }: Step): { multiplier: number; rounding: number; shift: number } {
  const shift = 14 + Math.ceil(Math.log2(size));
  return { multiplier: Math.round(2 ** shift / size), rounding: Math.round(2 ** shift / (optimise ? 2 : 3)), shift };
}

export function storeStep(heap: Heap, step: Step): Address {
  const address = heap.allocate(record.STEP_BYTES);
  const { multiplier, rounding, shift } = roundingOf(step);
  heap.ints[(address + record.STEP_MULTIPLIER) / 4] = multiplier;
  heap.ints[(address + record.STEP_ROUNDING) / 4] = rounding;
  heap.ints[(address + record.STEP_SHIFT) / 4] = shift;
  heap.ints[(address + record.STEP_OPTIMISE) / 4] = step.optimise ? 1 : 0;
  heap.floats[(address + record.STEP_RECIPROCAL) / 8] = 1 / step.size;
  heap.floats[(address + record.STEP_WEIGHT) / 8] = step.weight;
  return address;
}

import { type CodecMemory, SHAPE_COUNT, type TransformBlock } from 'intralab/plugin';
import * as record from './assembly/records.js';

const LEVEL_SCALES = [40, 45, 51, 57, 64, 72];
/** √2 times those, for blocks whose area is an odd power of two: their transform's gain is √2 less than their shift's. */
const OBLONG_LEVEL_SCALES = [57, 64, 72, 80, 90, 102];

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

export function storeStep(memory: CodecMemory, step: Step): number {
  const address = memory.allocate(record.STEP_BYTES);
  const { multiplier, rounding, shift } = roundingOf(step);
  memory.ints[(address + record.STEP_MULTIPLIER) / 4] = multiplier;
  memory.ints[(address + record.STEP_ROUNDING) / 4] = rounding;
  memory.ints[(address + record.STEP_SHIFT) / 4] = shift;
  memory.ints[(address + record.STEP_DEAD_ZONE) / 4] = Math.min(
    Math.floor((2 ** shift - rounding - 1) / multiplier),
    65535,
  );
  memory.ints[(address + record.STEP_OPTIMISE) / 4] = step.optimise ? 1 : 0;
  memory.floats[(address + record.STEP_RECIPROCAL) / 8] = 1 / step.size;
  memory.floats[(address + record.STEP_WEIGHT) / 8] = step.weight;
  return address;
}

/** QPs start at −12, for 10-bit samples. A joint map may ask for more than a base allows. */
const LEAST_QP = -12;
const QP_COUNT = 128;

/** The quantiser of each shape at each QP, H.265 8.6.3. A step is known by the address of its record. */
export class Steps {
  private readonly ints: Int32Array;
  private readonly floats: Float64Array;
  /** The place in `ints` of the addresses by QP and shape, which are 0 until first needed. */
  private readonly directory: number;

  constructor(
    private readonly memory: CodecMemory,
    private readonly bitDepth: number,
    private readonly optimise: boolean,
  ) {
    this.ints = memory.ints;
    this.floats = memory.floats;
    this.directory = memory.allocate(4 * QP_COUNT * SHAPE_COUNT) >> 2;
  }

  of(block: TransformBlock): number {
    const slot = this.directory + (block.qp - LEAST_QP) * SHAPE_COUNT + block.shape;
    this.ints[slot] ||= this.create(block);
    return this.ints[slot];
  }

  /** The block's step, set to trade bits for distortion at this rate. */
  weighed(block: TransformBlock, lambda: number, lean: number): number {
    const { floats } = this;
    const step = this.of(block);
    floats[(step + record.STEP_WEIGHT) >> 3] = (lean * floats[(step + record.STEP_ERROR) >> 3]) / lambda;
    return step;
  }

  /** What the levels last chosen with a step cost. */
  costOf(step: number): number {
    return this.floats[(step + record.STEP_COST) >> 3];
  }

  scaleOf(step: number): number {
    return this.ints[(step + record.STEP_SCALE) >> 2];
  }

  shiftOf(step: number): number {
    return this.ints[(step + record.STEP_SCALE_SHIFT) >> 2];
  }

  private create({ width, height, qp }: TransformBlock): number {
    const { bitDepth, optimise } = this;
    const log2Area = 31 - Math.clz32(width * height);
    const fullQp = qp + 6 * (bitDepth - 8);
    const scale = (log2Area & 1 ? OBLONG_LEVEL_SCALES : LEVEL_SCALES)[fullQp % 6] << ((fullQp / 6) | 0);
    const shift = bitDepth + ((log2Area + 1) >> 1) - 9;
    const size = scale / 2 ** shift;
    const step = storeStep(this.memory, { size, weight: 0, optimise });
    // The transform scales a block's energy by the inverse of this power of two.
    this.floats[(step + record.STEP_ERROR) >> 3] = size * size * 2 ** (2 * bitDepth + log2Area - 30);
    this.ints[(step + record.STEP_SCALE) >> 2] = scale;
    this.ints[(step + record.STEP_SCALE_SHIFT) >> 2] = shift;
    return step;
  }
}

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
  memory.ints[(address + record.STEP_OPTIMISE) / 4] = step.optimise ? 1 : 0;
  memory.floats[(address + record.STEP_RECIPROCAL) / 8] = 1 / step.size;
  memory.floats[(address + record.STEP_WEIGHT) / 8] = step.weight;
  return address;
}

/** The quantiser of one block area at one QP, H.265 8.6.3. A level is worth `scale` / 2^`shift` units of coefficient. */
export class BlockStep {
  readonly scale: number;
  readonly shift: number;
  /** Of the record that the kernels read. */
  readonly address: number;
  private readonly size: number;
  /** The inverse of the factor by which the transform scales a block's energy. */
  private readonly shrinkage: number;

  constructor(
    private readonly memory: CodecMemory,
    area: number,
    qp: number,
    bitDepth: number,
    optimise: boolean,
  ) {
    const log2Area = 31 - Math.clz32(area);
    const fullQp = qp + 6 * (bitDepth - 8);
    this.scale = (log2Area & 1 ? OBLONG_LEVEL_SCALES : LEVEL_SCALES)[fullQp % 6] << ((fullQp / 6) | 0);
    this.shift = bitDepth + ((log2Area + 1) >> 1) - 9;
    this.size = this.scale / 2 ** this.shift;
    this.shrinkage = 2 ** (2 * bitDepth + log2Area - 30);
    this.address = storeStep(memory, { size: this.size, weight: 0, optimise });
  }

  /** What the levels last chosen with it cost. */
  get cost(): number {
    return this.memory.floats[(this.address + record.STEP_COST) >> 3];
  }

  weigh(lambda: number, lean: number): this {
    this.memory.floats[(this.address + record.STEP_WEIGHT) >> 3] =
      (lean * this.size * this.size * this.shrinkage) / lambda;
    return this;
  }
}

export class Steps {
  /** By shape, then by QP from the least that there is. */
  private readonly steps = Array.from({ length: SHAPE_COUNT }, (): (BlockStep | undefined)[] =>
    new Array(76).fill(undefined),
  );

  constructor(
    private readonly memory: CodecMemory,
    private readonly bitDepth: number,
    private readonly optimise: boolean,
  ) {}

  of({ shape, qp, width, height }: TransformBlock): BlockStep {
    const byQp = this.steps[shape];
    byQp[qp + 12] ??= new BlockStep(this.memory, width * height, qp, this.bitDepth, this.optimise);
    return byQp[qp + 12] as BlockStep;
  }
}

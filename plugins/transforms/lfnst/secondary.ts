import { type CodecMemory, type Kernels, kernelModule, type Matrix } from 'intralab/plugin';
import { type Stage, type StageBlock, stageOf, transposed } from './stage.js';

type Places = [address: number, count: number];

/** See assembly/index.ts. */
interface SecondaryKernels {
  multiply(...values: [block: number, width: number, height: number, ...Places, matrix: number, ...Places]): void;
}

const KERNELS = kernelModule<SecondaryKernels>(new URL('kernels.wasm', import.meta.url));

/** A `Stage` in the codec's memory. */
interface StoredStage {
  readonly primary: number;
  readonly primaryCount: number;
  readonly secondary: number;
  readonly secondaryCount: number;
  readonly forward: number;
  readonly inverse: number;
}

function interleaved(matrix: Matrix): number[] {
  const weights: number[] = [];
  for (let first = 0; first < matrix.length; first += 8) {
    for (let column = 0; column < matrix[0].length; column += 2) {
      for (let row = first; row < first + 8; row++) weights.push(matrix[row][column], matrix[row][column + 1]);
    }
  }
  return weights;
}

function tablesOf({ primary, secondary, matrix }: Stage): Int16Array[] {
  return [primary, secondary, interleaved(matrix), interleaved(transposed(matrix))].map((table) =>
    Int16Array.from(table),
  );
}

const SLOT_COUNT = 16 * 3 * 15;
/** By slot. A codec is made for every picture of an experiment, and all of them share these. */
const TABLES: (Int16Array[] | undefined)[] = new Array(SLOT_COUNT).fill(undefined);

/** Runs the secondary transforms on coefficients in the codec's memory. Each is stored when it is first needed. */
export class SecondaryTransforms {
  private readonly wasm: SecondaryKernels;
  private readonly memory: CodecMemory;
  private readonly stages: (StoredStage | undefined)[] = new Array(SLOT_COUNT).fill(undefined);

  constructor(kernels: Kernels) {
    this.wasm = kernels.link(KERNELS);
    this.memory = kernels.memory;
  }

  forward(values: number, block: StageBlock, kernel: number, isTransposed: boolean): void {
    const { primary, primaryCount, forward, secondary, secondaryCount } = this.stage(block, kernel, isTransposed);
    this.wasm.multiply(values, block.width, block.height, primary, primaryCount, forward, secondary, secondaryCount);
  }

  inverse(values: number, block: StageBlock, kernel: number, isTransposed: boolean): void {
    const { primary, primaryCount, inverse, secondary, secondaryCount } = this.stage(block, kernel, isTransposed);
    this.wasm.multiply(values, block.width, block.height, secondary, secondaryCount, inverse, primary, primaryCount);
  }

  private stage(block: StageBlock, kernel: number, isTransposed: boolean): StoredStage {
    const { width, height, scan } = block;
    // Of the height, it only matters whether it is 4, 8 or more.
    const shape = 3 * (31 - Math.clz32(width >> 2)) + Math.min(height >> 3, 2);
    const order = scan === 'diagonal' ? 0 : scan === 'horizontal' ? 1 : 2;
    const slot = 16 * (3 * shape + order) + 2 * kernel + (isTransposed ? 1 : 0);
    TABLES[slot] ??= tablesOf(stageOf(block, kernel, isTransposed));
    this.stages[slot] ??= this.storeStage(TABLES[slot]);
    return this.stages[slot];
  }

  private storeStage([primary, secondary, forward, inverse]: readonly Int16Array[]): StoredStage {
    return {
      primary: this.store(primary),
      primaryCount: primary.length,
      secondary: this.store(secondary),
      secondaryCount: secondary.length,
      forward: this.store(forward),
      inverse: this.store(inverse),
    };
  }

  private store(numbers: Int16Array): number {
    const address = this.memory.allocate(2 * numbers.length);
    this.memory.shorts.set(numbers, address / 2);
    return address;
  }
}

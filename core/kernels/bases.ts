// The matrices of a separable transform, laid out for the kernels.
import { BASIS_HEADER_BYTES } from './assembly/records.js';
import type { Heap } from './heap.js';
import type { Address } from './wasm.js';

/**
 * Row k is basis function k, scaled to a length of 64 × √size. A matrix with fewer rows than columns drops the higher
 * coefficients.
 */
export type Matrix = readonly (readonly number[])[];

/** A transform along one axis, for each length. Only `kernels.createBases` makes one. */
export interface Bases {
  matrix(size: number): Matrix;
  /** Where the kernels find it. */
  address(size: number): number;
}

/** Stores the four tables that `assembly/transform.ts` describes. */
export function storeBasis(heap: Heap, matrix: Matrix, size: number): Address {
  const isEntry = (entry: number): boolean => Number.isInteger(entry) && Math.abs(entry) <= 1024;
  if (
    matrix.length === 0 ||
    matrix.length > size ||
    !matrix.every((row) => row.length === size && row.every(isEntry))
  ) {
    throw new RangeError(`a matrix of size ${size} needs up to ${size} rows of ${size} whole numbers within ±1024`);
  }
  const area = size * size;
  const address = heap.allocate(BASIS_HEADER_BYTES + 8 * area) + BASIS_HEADER_BYTES;
  heap.ints[(address - BASIS_HEADER_BYTES) / 4] = Math.min(size, (matrix.length + 7) & ~7);
  const tables = heap.shorts.subarray(address / 2, address / 2 + 4 * area);
  const paired = (row: number, column: number): number => (row & ~1) * size + 2 * column + (row & 1);
  for (let row = 0; row < matrix.length; row++) {
    for (let column = 0; column < size; column++) {
      tables[row * size + column] = tables[2 * area + paired(row, column)] = matrix[row][column];
      tables[area + column * size + row] = tables[3 * area + paired(column, row)] = matrix[row][column];
    }
  }
  return address;
}

export class StoredBases implements Bases {
  /** By the size's logarithm; 0 until first needed. */
  private readonly addresses = [0, 0, 0, 0, 0, 0, 0];

  constructor(
    private readonly heap: Heap,
    readonly matrix: (size: number) => Matrix,
  ) {}

  address(size: number): Address {
    return this.addresses[31 - Math.clz32(size)] || this.store(size);
  }

  private store(size: number): Address {
    const address = storeBasis(this.heap, size === 1 ? [[64]] : this.matrix(size), size);
    this.addresses[31 - Math.clz32(size)] = address;
    return address;
  }
}

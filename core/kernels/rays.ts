// Directions of angular prediction, laid out for the kernels.
import * as record from './assembly/records.js';
import type { Heap } from './heap.js';
import type { Ray } from './kernels.js';
import type { Address } from './wasm.js';

/** In the window of `assembly/small-angular.ts`, the arm that rays hit comes first, and the other's first sample here. */
const SIDE_PLACE = 12;

export function storeRay({ ints, bytes }: Heap, address: Address, ray: Ray): void {
  const { slope, fromLeft, smooth, edgeFilter, taps } = ray;
  if (!Number.isInteger(slope) || slope < -32 || slope > 1024) {
    throw new RangeError(`a ray's slope must be a whole number from -32 to 1024, not ${slope}`);
  }
  const inverse = slope < 0 ? Math.trunc((8192 + (-slope >> 1)) / -slope) : 0;
  const isPlain = slope <= 32 && !smooth && !edgeFilter && !taps;
  ints[(address + record.RAY_SLOPE) / 4] = slope;
  ints[(address + record.RAY_INVERSE) / 4] = inverse;
  ints[(address + record.RAY_FROM_LEFT) / 4] = fromLeft ? 1 : 0;
  ints[(address + record.RAY_SMOOTH) / 4] = smooth ? 1 : 0;
  ints[(address + record.RAY_EDGE_FILTER) / 4] = edgeFilter ? 1 : 0;
  ints[(address + record.RAY_TAPS) / 4] = taps?.address ?? 0;
  ints[(address + record.RAY_IS_PLAIN) / 4] = isPlain ? 1 : 0;
  const placeOf = (index: number): number => (index >= 0 ? index : SIDE_PLACE - 1 + ((128 - index * inverse) >> 8));
  for (let i = 0; isPlain && i < 16; i++) {
    const near = 1 + (i & 3) + ((((i >> 2) + 1) * slope) >> 5);
    bytes[address + record.RAY_NEAR_PLACES + i] = placeOf(near);
    bytes[address + record.RAY_FAR_PLACES + i] = placeOf(near + 1);
  }
}

// A transform: each luma block may use the Walsh-Hadamard transform in place of the base's.
// The codec signals the choice, runs the matrices both ways, and the encoder takes whichever is cheaper.
import { ALL_SIDES, defineTransform, type Matrix } from 'intralab/plugin';

/** Row k is basis function k, which changes sign k times. Each row must have a length of 64 × √size. */
function walsh(size: number): Matrix {
  if (size === 1) return [[64]];
  const mirror = (row: readonly number[], sign: number) => [...row, ...row.toReversed().map((value) => sign * value)];
  return walsh(size / 2).flatMap((row) => [mirror(row, 1), mirror(row, -1)]);
}

export default defineTransform({
  name: 'my-plugin',
  version: '1',
  description: 'The Walsh-Hadamard transform as a choice for luma',
  sides: ALL_SIDES,
  create({ kernels }) {
    const bases = kernels.createBases(walsh);
    // Make each choice once: they are compared by identity.
    const offered = [{ name: 'walsh', across: bases, down: bases }];
    return { offers: ({ channel }) => (channel === 'luma' ? offered : []) };
  },
});

export { angular, scoreAngular } from './angular';
export { blend, copyBlock, copyBytes } from './blocks';
export { countResidual } from './count';
export { deblock } from './deblock';
export { satd, ssd } from './distortion';
export { dequantise } from './groups';
export { gatherLine } from './line';
export { QUANTISED_COST, quantise } from './quantise';
export { BIN_COSTS, NEXT_CONTEXT } from './rates';
export { addOffsets, bandStatistics, edgeStatistics } from './sao';
export { hideSigns } from './sign-hiding';
export { dc, planar } from './smooth-modes';
export { forwardTransform, inverseTransform } from './transform';

/** The first address after the kernels' own data. */
export function heapStart(): usize {
  return __heap_base;
}

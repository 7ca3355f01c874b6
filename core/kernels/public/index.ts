// For kernels in AssemblyScript, as `intralab/core/kernels/public`. Whatever is exported here is promised for good.
export { BIN_COSTS, BIN_COSTS_F32, CONTEXTS } from './addresses';
export { binCost, countBin } from './contexts';
export {
  clipSamples,
  highHalves,
  highPairs,
  highWords,
  loadHalves,
  lowHalves,
  lowPairs,
  lowWords,
  storeHalves,
  sumLanes,
} from './lanes';
export { hadamard4, satd } from './satd';
export { transpose } from './transpose';
export { fillMean, fillPlanar } from './undirected';

/** Export these two from a module, to say where its own data lies. */
export function staticStart(): usize {
  return ASC_MEMORY_BASE;
}

export function staticEnd(): usize {
  return __heap_base;
}

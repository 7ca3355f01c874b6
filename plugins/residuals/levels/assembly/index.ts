export { staticEnd, staticStart } from 'intralab/core/kernels/public';
export { countResidual } from './count';
export { tabulateBins } from './estimates';
export { dequantise } from './groups';
export { quantise } from './quantise';
export { hideSigns } from './sign-hiding';

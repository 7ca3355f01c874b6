export { staticEnd, staticStart } from 'intralab/core/kernels/public';
export { price } from './price';
export { quantise } from './trellis';

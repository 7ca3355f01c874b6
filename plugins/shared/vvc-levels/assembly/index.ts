export { staticEnd, staticStart } from 'intralab/core/kernels/public';
export { price } from './price';
export { quantiseOneByOne } from './rdoq';
export { scale } from './scale';
export { quantiseByTrellis } from './trellis';

// Strides count samples. `boundary` is the row of the virtual boundary, counted from the area's first.
export { staticEnd, staticStart } from 'intralab/core/kernels/public';
export { classify } from './classify';
export { addCross, filterDiamond } from './filter';
export { finishSums, squaredError, startSums, sumCross, sumDiamond } from './statistics';

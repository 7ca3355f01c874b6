export { satd, staticEnd, staticStart } from '../public';
export { angular, scoreAngular } from './angular';
export { addResidual, blend, copyBlock, copyBytes, ssd, subtract } from './blocks';
export { cheapest } from './cheapest';
export { gatherLine } from './line';
export { absoluteRatio, unevenness } from './measures';
export { dc, planar } from './smooth-modes';
export { forwardResidual, forwardTransform, inverseResidual, inverseTransform } from './transform';

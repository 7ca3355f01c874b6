// What the tests of the predictors share.
import { scene } from '../../support/scene.js';

export const HEVC = ['planar', 'dc', 'angular'];
export const angular = (options) => ({ predictors: ['planar', 'dc', { use: 'angular', ...options }] });
/** All neighbours of this block are available. */
export const BLOCK = [32, 64, 4, 4];

/** Samples given by the block's own coordinates. */
export function around(codec, sampleAt, block = BLOCK) {
  return scene({ codec, block, samples: (x, y) => Math.min(Math.max(sampleAt(x - block[0], y - block[1]), 0), 255) });
}

/** 100 on the left, 60 at the corner, 20 above. */
export const twoSides = (x, y) => (x < 0 && y < 0 ? 60 : x < 0 ? 100 : 20);

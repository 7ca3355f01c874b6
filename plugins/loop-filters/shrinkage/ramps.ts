import { CURVE_LENGTH } from './assembly/records.js';
import { type Curve, WHOLE_SHARE } from './sliding.js';

/** A curve is a weighted sum of ramps. They fall from 1 to 0 at a quarter of a quantiser step, a half, one and two. */
export const RAMPS: readonly Curve[] = [8, 16, 32, 64].map((end) =>
  new Int32Array(CURVE_LENGTH).map((_, size) => Math.max(WHOLE_SHARE - (size * WHOLE_SHARE) / end, 0)),
);

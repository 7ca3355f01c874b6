// `npm test` must stay within five minutes on two cores. Long sweeps run only with INTRALAB_LONG=1, as in .ci/run.
import { test } from 'vitest';

const IS_LONG = process.env.INTRALAB_LONG === '1';

/** As `test`, for a long sweep: `longTest(name, run)` or `longTest.each(cases)(name, run)`. */
export const longTest = test.skipIf(!IS_LONG);

/** A sweep's size or its cases: `quick` in `npm test`, and `long` under the flag. */
export function quickOrLong(quick, long) {
  return IS_LONG ? long : quick;
}

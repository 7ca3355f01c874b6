// `npm test` must stay within five minutes on two cores. Long sweeps run only with INTRALAB_LONG=1, as in .ci/run.
import { describeIf, testIf } from './needs.js';

const IS_LONG = process.env.INTRALAB_LONG === '1';
const NEED = 'INTRALAB_LONG=1 (long tests)';

/** As `test`, for a long sweep: `longTest(name, run)` or `longTest.each(cases)(name, run)`. */
export const longTest = testIf(IS_LONG, NEED);

export const longDescribe = describeIf(IS_LONG, NEED);

/** A long test that needs something besides, as with `testIf`. */
export const longTestIf = (isMet: unknown, needs: string) => (isMet ? longTest : testIf(false, needs));

export const longDescribeIf = (isMet: unknown, needs: string) => (isMet ? longDescribe : describeIf(false, needs));

/** A sweep's size or its cases: `quick` in `npm test`, and `long` under the flag. */
export function quickOrLong(quick, long) {
  return IS_LONG ? long : quick;
}

/** Makes a test long from outside its file. */
export function skipUnlessLong({ task, skip }): void {
  if (IS_LONG) return;
  task.meta.needs = NEED;
  skip();
}

// Tests that cannot run everywhere. Each says what it needs, for the line that ends `npm test`.
import { describe, test } from 'vitest';

function skipped(api, needs: string) {
  const skipping =
    (define) =>
    (name, ...rest) =>
      define(
        name,
        { skip: true, meta: { needs } },
        rest.find((argument) => typeof argument === 'function'),
      );
  return Object.assign(skipping(api), { each: (cases) => skipping(api.each(cases)) });
}

/** As `test`, with `each`, but skipped unless `isMet`: `testIf(corpus, 'INTRALAB_CORPUS')(name, run)`. */
export const testIf = (isMet: unknown, needs: string) => (isMet ? test : skipped(test, needs));

export const describeIf = (isMet: unknown, needs: string) => (isMet ? describe : skipped(describe, needs));

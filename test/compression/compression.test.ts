// Holds the BD-rates in recorded.json. After a change that is meant to move them, run `npm run record:compression`,
// and say in the commit why they moved.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { longTest } from '../support/long.js';
import { ADDED, bdRates, curvesOf, HELD, RECORD_FILE, REMOVED, RIVALS } from './measure.mjs';

const recorded = JSON.parse(readFileSync(RECORD_FILE, 'utf8'));
const anchor = await curvesOf({});
const HINT = 'if this is meant, run "npm run record:compression"';

/** The others are long tests, so a new tool adds nothing to `npm test`. */
const QUICK = ['fast', 'standard', 'thorough', 'pdpc', 'no RDOQ'];

function testEach(codecs, title, run) {
  for (const name of Object.keys(codecs)) (QUICK.includes(name) ? test : longTest).each([name])(title, run);
}

testEach(HELD, '%s is within 0.1 points of its recorded BD-rates', async (name) => {
  const measured = bdRates(recorded.reference, name === 'standard' ? anchor : await curvesOf(HELD[name]));
  for (const metric of ['y', 'yuv']) {
    const [was, now] = [recorded.held[name]?.[metric], measured[metric]];
    expect(Math.abs(now - was), `${metric} was ${was}% and is ${now}%; ${HINT}`).toBeLessThanOrEqual(0.1);
  }
});

/** The sign is checked apart from the record, so that recording again cannot hide a tool that has stopped gaining. */
async function expectEffect(name, codec, sign) {
  const measured = bdRates(RIVALS[name] ? await curvesOf(RIVALS[name]) : anchor, await curvesOf(codec));
  for (const metric of ['y', 'yuv']) {
    const [was, now] = [recorded.tools[name]?.[metric], measured[metric]];
    expect(Math.sign(now), `${metric} is ${now}%`).toBe(sign);
    expect(now / was, `${metric} was ${was}% and is ${now}%; ${HINT}`).toBeGreaterThan(0.5);
  }
}

testEach(ADDED, '%s still gains, and at least half as much', (name) => expectEffect(name, ADDED[name], -1));

testEach(REMOVED, '%s still loses, and at least half as much', (name) => expectEffect(name, REMOVED[name], 1));

import { expect } from 'vitest';
import { checkPlugin } from '../../core/check/check.js';
import { loadPlugins } from '../../core/plugin/load.js';
import { longTest } from '../support/long.js';

const registry = await loadPlugins();

/** Options that lead through other code than the defaults do. */
const VARIATIONS: [string, Record<string, unknown>][] = [
  ['angular', { directions: 65, interpolation: 'four-tap', likelyModes: 6, modesBySize: { 4: 17 } }],
  ['edge-slope', { signalling: 'replace-dc', division: 'exact' }],
  ['neighbour', { outer: 'fixed' }],
  ['quadtree', { inheritance: 'signalled', maxSize: 32 }],
  ['quadtree', { inheritance: 'never' }],
  ['multi', { lines: 4, combine: 'select', extend: 'picture' }],
  ['multi', { lines: 2, combine: 'blend', extend: 'extrapolate' }],
];

async function expectPass(name, options = {}) {
  const { fault, notes } = await checkPlugin(registry, registry.find(name).definition, { options, timed: false });
  expect({ fault, notes }).toEqual({ fault: undefined, notes: [] });
}

for (const { definition } of registry.all()) longTest(`${definition.name} passes`, () => expectPass(definition.name));

longTest.each(VARIATIONS)('%s passes with the options %j', expectPass);

// The widest angles are offered only to the longest rectangles, of which the check's small pictures have few.
longTest('angular with wide angles has no mistake, though some of those may go unchosen', async () => {
  const options = { wideAngles: true, smoothing: false, edgeFilters: false };
  const { fault, notes } = await checkPlugin(registry, registry.find('angular').definition, { options, timed: false });
  expect(fault).toBeUndefined();
  const unchosen = [...notes.join().matchAll(/mode "-?\d+ \((-?\d+), (-?\d+)\)"/g)];
  expect(unchosen.length > 0).toBe(notes.length > 0);
  for (const [, dx, dy] of unchosen) expect(Math.max(Number(dx), Number(dy))).toBeGreaterThan(32);
});

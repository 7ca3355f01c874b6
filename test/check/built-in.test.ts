import { expect, test } from 'vitest';
import { checkPlugin } from '../../core/check/check.js';
import { loadPlugins } from '../../core/plugin/load.js';

const registry = await loadPlugins();

/** Options that lead through other code than the defaults do. */
const VARIATIONS: [string, Record<string, unknown>][] = [
  ['angular', { directions: 65, interpolation: 'four-tap', likelyModes: 6, modesBySize: { 4: 17 } }],
  ['angular', { wideAngles: true, smoothing: false, edgeFilters: false }],
  ['edge-slope', { signalling: 'replace-dc', division: 'exact' }],
  ['neighbour', { outer: 'fixed' }],
  ['quadtree', { inheritance: 'signalled', maxSize: 32 }],
  ['quadtree', { inheritance: 'never' }],
  ['multi', { lines: 4, combine: 'select', extend: 'picture' }],
  ['multi', { lines: 2, combine: 'blend', extend: 'extrapolate' }],
];

test.each([...registry.all().map(({ definition }) => [definition.name, {}]), ...VARIATIONS])(
  '%s passes with the options %j',
  async (name, options) => {
    const { fault, notes } = await checkPlugin(registry, registry.find(name).definition, { options, timed: false });
    expect({ fault, notes }).toEqual({ fault: undefined, notes: [] });
  },
);

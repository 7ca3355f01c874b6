// The search's shortcuts, each seen through a plugin that notes what it is asked.
import { definePartitioner, defineTransform, NO_SPLIT, QUAD_SPLIT } from 'intralab/plugin';
import { expect, test } from 'vitest';
import { createPicture } from '../../core/picture/picture.js';
import { SKIP_MATRIX } from '../../plugins/transforms/transform-skip.js';
import { encodeAll, formatOf, withPlugins } from '../support/codec.js';
import { seeded } from '../support/random.js';

const QP = 27;
const LAMBDA = 0.57 * 2 ** ((QP - 12) / 3);
const format = formatOf(16, 16, { chroma: '400' });
const about = { version: '1', description: 'Notes what it is asked' };

function pictureOf(sampleAt) {
  const picture = createPicture(format);
  const [{ samples }] = picture.planes;
  samples.set(samples.map((_, i) => sampleAt(i & 15, i >> 4)));
  return picture;
}

/** Codes a picture whole and in quarters. Gives its unevenness, and the quarters that the search began. */
async function quarter(picture, effort) {
  const seen = { unevenness: 0, begun: new Set() };
  const offers = (node) => {
    if (node.width === 16) return [NO_SPLIT, QUAD_SPLIT];
    seen.begun.add(node.index);
    return [NO_SPLIT];
  };
  const prune = (_node, _split, progress) => {
    seen.unevenness = progress.unevenness;
    return false;
  };
  const create = () => ({ ctuSize: 16, minSize: 8, units: { offers, prune } });
  const registry = await withPlugins(definePartitioner({ name: 'noting', ...about, create }));
  encodeAll({ partitioner: 'noting', effort }, format, QP, [picture], registry);
  return seen;
}

test('unevenness sets the busiest quarter against the calmest, each with eight bits of detail added', async () => {
  const stripes = (x) => 128 + (x & 1 ? 10 : -10);
  const inOneQuarter = pictureOf((x, y) => (x >= 8 && y >= 8 ? stripes(x) : 60));
  expect((await quarter(inOneQuarter, 'standard')).unevenness).toBeCloseTo((6400 + 8 * LAMBDA) / (8 * LAMBDA), 6);
  expect((await quarter(pictureOf(stripes), 'standard')).unevenness).toBe(1);
});

test('a split is given up early when its first part takes most of the budget, but not at effort thorough', async () => {
  const random = seeded(1);
  // One wave runs through the picture, so each quarter alone costs much of what the whole does.
  const picture = pictureOf((x, y) => 128 + (x < 8 && y < 8 ? random.int(-3, 3) : 0) + 9 * Math.cos((x + 0.5) * 1.18));
  const [standard, thorough] = [await quarter(picture, 'standard'), await quarter(picture, 'thorough')];
  expect(standard.begun.size).toBeLessThan(thorough.begun.size);
});

async function skipTrials(picture, effort) {
  let trials = 0;
  const create = ({ kernels }) => {
    const identity = kernels.createBases(() => SKIP_MATRIX);
    const offered = [{ name: 'skip', across: identity, down: identity, skips: true, forward: () => void trials++ }];
    return { onlySkips: true, offers: () => offered };
  };
  const registry = await withPlugins(defineTransform({ name: 'noting', ...about, sides: [4, 4], create }));
  const codec = { effort, partitioner: { use: 'quadtree', maxTransformSize: 4 }, transforms: ['dct', 'noting'] };
  encodeAll(codec, format, QP, [picture], registry);
  return trials;
}

test('a skip is tried on specks, and on smooth humps only at effort thorough', async () => {
  const humps = pictureOf((x, y) => 128 + 25 * ((x & 3) + 1) * ((y & 3) + 1) * (((x ^ y) & 4) === 0 ? 0.3 : -0.3));
  const specks = pictureOf((x, y) => ((x & 3) === 1 && (y & 3) === 2 ? 250 : 128));
  expect(await skipTrials(specks, 'standard')).toBeGreaterThanOrEqual(16);
  expect(await skipTrials(humps, 'standard')).toBeLessThan(16);
  expect(await skipTrials(humps, 'thorough')).toBeGreaterThanOrEqual(16);
});

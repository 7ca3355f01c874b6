// A seeded fuzz of the H.266 parser. Whatever the bytes, the decoder gives pictures or a StreamError.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { StreamError } from '../../core/errors.js';
import { defaults } from '../../plugins/bases/vvc/defaults.js';
import { decodeAll, encodeAll, formatOf, patchwork } from '../support/codec.js';
import { longTestIf, quickOrLong } from '../support/long.js';
import { seeded } from '../support/random.js';
import { packed, rewritten, unitsOf } from './rewriting.js';

const RUNS = Number(process.env.INTRALAB_FUZZ_RUNS ?? quickOrLong(40, 500));
const { loopFilters, transforms } = defaults({ rdoq: true });
const format = formatOf(39, 40, { frameRate: [50, 1], fullRange: true });
const own = encodeAll(
  {
    base: 'vvc',
    effort: 'fast',
    ctusPerSlice: 2,
    partitioner: { use: 'qtmt', ctuSize: 32 },
    loopFilters: ['luma-mapping', ...loopFilters],
    transforms: [...transforms, 'chroma-scaling'],
  },
  format,
  36,
  [patchwork(format, 1)],
);

/** One to three edits. Half of them fall in a unit's first bytes, where its header is. */
function damaged(original, seed) {
  const random = seeded(seed);
  const units = original.map(({ header, payload }) => ({ header, payload: [...payload] }));
  for (let left = random.int(1, 3); left > 0; left--) {
    const nal = random.pick(units);
    const { payload } = nal;
    const at = random.int(0, Math.min(payload.length - 1, random.pick([12, Infinity])));
    const flip = () => payload.splice(at, 1, payload[at] ^ (1 << random.int(0, 7)));
    random.pick([
      ...[flip, flip, flip, flip],
      () =>
        payload.splice(at, random.int(0, 2), ...[random.int(0, 255), random.pick([0, 255])].slice(random.int(0, 2))),
      () => payload.fill(random.pick([0, 255]), at, at + 40),
      () => payload.splice(at),
      () => Object.assign(nal, { header: nal.header ^ (1 << random.int(0, 15)) }),
      () => units.splice(random.int(0, units.length - 1), random.int(0, 1), nal),
    ])();
  }
  return packed(units.map(({ header, payload }) => ({ header, payload: Uint8Array.from(payload) })));
}

/** Returns the pictures of the runs that gave any. */
async function fuzz(units, runs, options) {
  const survivors = [];
  for (let seed = 0; seed < runs; seed++) {
    const outcome = await decodeAll(damaged(units, seed), options).catch((error) => error);
    if (Array.isArray(outcome)) survivors.push(outcome.map(({ picture }) => picture));
    else if (!(outcome instanceof StreamError)) throw new Error(`seed ${seed} gave another error`, { cause: outcome });
  }
  expect(survivors.length).toBeLessThan(runs);
  return survivors;
}

test('a damaged stream of ours is refused, or gives the right picture', async () => {
  for (const pictures of await fuzz(await unitsOf(own.stream), RUNS)) expect(pictures).toEqual(own.reconstructions);
});

test('with no description to vouch for its headers and no checksum, nothing worse happens than a wrong picture', async () => {
  const units = await rewritten(own.stream, () => {});
  await fuzz(units.slice(0, -1), 2 * RUNS, { trace: 'blocks' });
});

test.each([
  [16_384, /slice data is/],
  [16_392, /lacks: sides over 16384/],
])('headers that claim %i samples a side, before a few bytes of data, are refused', async (side, message) => {
  const units = await rewritten(own.stream, ({ sps, pps }) => {
    sps.size = pps.size = { width: side, height: side, margins: [0, 0, 0, 0] };
    pps.sliceHeights = [511];
  });
  await expect(decodeAll(packed(units))).rejects.toThrow(message);
});

const corpus = process.env.INTRALAB_CORPUS;
const ladder = corpus
  ? readdirSync(join(corpus, 'vvc/ladder')).filter((name) => /^(1[789]|2[0-3])-.*266$/.test(name))
  : ['the ladder'];

longTestIf(corpus, 'INTRALAB_CORPUS').each(ladder)('nor with damage to %s', async (name) => {
  await fuzz(await unitsOf(readFileSync(join(corpus, 'vvc/ladder', name))), RUNS / 10, { verify: false });
});

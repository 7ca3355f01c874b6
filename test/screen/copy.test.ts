import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { StreamError } from '../../core/errors.js';
import { vectorOf } from '../../core/report/html/browser/inspector/vectors.js';
import { ReferenceArea } from '../../plugins/predictors/block-copy/area.js';
import { Candidates } from '../../plugins/predictors/block-copy/candidates.js';
import { HashIndex } from '../../plugins/predictors/block-copy/hash-index.js';
import { rounded } from '../../plugins/predictors/block-copy/syntax.js';
import { Matcher } from '../../plugins/shared/matching/matcher.js';
import * as plain from '../../plugins/shared/matching/plain.js';
import { scanWindow } from '../../plugins/shared/matching/window.js';
import { builtIns, decodeAll, encodeAll, formatOf } from '../support/codec.js';
import { filterRig, paint } from '../support/filter-rig.js';
import { longTest, quickOrLong } from '../support/long.js';
import { seeded } from '../support/random.js';
import { anyCodec, anyFormat } from '../vvc/any-codec.js';
import { expectDecodable, expectRoundTrip, qtmt } from '../vvc/codecs.js';
import { blocksOf, lettering, withRepeats } from './lettering.js';

const listOf = (length, item) => Array.from({ length }, (_, i) => item(i));
const HEVC = { effort: 'fast' };
const VVC = { base: 'vvc', effort: 'fast' };
const adding = (codec, predictor) => ({
  ...codec,
  predictors: [...(codec.predictors ?? builtIns.base(codec.base).defaults({}).predictors), predictor],
});
const copying = (codec, options) => adding(codec, { use: 'block-copy', ...options });

describe('matching', () => {
  test('the kernels equal their twins', () => {
    const { int, pick } = seeded(0);
    const { kernels, planes } = filterRig({ width: 96, height: 96, ctuSize: 32, chroma: '400', bitDepth: 10 });
    const [plane] = planes;
    const [matcher, out] = [new Matcher(kernels), kernels.createBuffer()];
    for (let round = 0; round < 30; round++) {
      const most = pick([1, 40, 1023]);
      paint(plane, () => int(0, most));
      const block = { x: 32, y: 32, width: 4 << int(0, 3), height: 2 << int(0, 4) };
      const at = plane.origin + 32 * plane.stride + 32;
      const [first, last] = [
        { dx: int(-20, 0), dy: int(-9, 0) },
        { dx: int(0, 20), dy: int(0, 4) },
      ];
      const probes = listOf(4 * int(1, 16), () => [int(-2, 9) * plane.stride + int(-2, 9), int(0, most)]);
      const [count, weight, limit] = [int(1, 16), int(0, 9), pick([Infinity, (probes.length * most) / 3])];
      matcher.begin(count, limit, weight);
      for (const probe of probes) matcher.addProbe(...probe);
      matcher.scan(plane, block, first.dx, first.dy, last.dx, last.dy);
      const matches = plain.scan(plane, at, [first, last], probes, weight).filter(({ cost }) => cost < limit);
      expect(matcher.found()).toEqual(matches.slice(0, count).map(({ dx, dy }) => ({ dx, dy })));

      const gathered = (offset) => plain.gather(plane, at + offset, block.width, block.height);
      const other = gathered(first.dy * plane.stride + first.dx);
      matcher.compare(plane, plane, block, first.dx, first.dy);
      expect([matcher.sad, matcher.ssd]).toEqual(plain.compare(gathered(0), other));
      matcher.copy({ ...block, plane: 0, planes, isAvailable: () => true }, 32 + first.dx, 32 + first.dy, out);
      expect(out.samples.subarray(0, other.length).join()).toBe(other.join());
    }
  });

  test.each([
    [0, 32],
    [2, 32],
    [2, 48],
  ])('a window with a border of %i is scanned at every coded place, once, if a slice starts at %i', (border, start) => {
    // Below the slice's first row is a staircase.
    const isAvailable = (x, y) => x >= (y < 16 ? start : 0) && x < (y < 32 ? 64 : y < 40 ? 40 : y < 48 ? 12 : 0);
    const block = { x: 40, y: 32, width: 8, height: 4, isAvailable };
    const scanned = [];
    const scan = (_plane, _block, left, top, right, bottom) => {
      for (let dy = top; dy <= bottom; dy++) for (let dx = left; dx <= right; dx++) scanned.push([40 + dx, 32 + dy]);
    };
    scanWindow({ scan }, undefined, block, block, { top: 4, right: 60, bottom: 52, leftAt: () => 0 }, border);
    const fits = ([x, y]) => isAvailable(x - border, y - border) && isAvailable(x + 7, y + 3) && x <= 52;
    const places = listOf(64 * 64, (i) => [i & 63, i >> 6]).filter((place) => fits(place) && place[1] >= 4 + border);
    expect(scanned.map(String).sort()).toEqual(places.map(String).sort());
  });

  test('the hash search takes no more steps in a periodic picture than it is allowed, and none in a flat one', () => {
    const { planes, layout } = filterRig({ width: 128, height: 64, ctuSize: 32, chroma: '400', bitDepth: 8 });
    const block = { x: 96, y: 48, width: 8, height: 8 };
    const vectorsIn = (valueAt) => {
      const [index, vectors] = [new HashIndex(layout), []];
      paint(planes[0], valueAt);
      index.clear();
      index.advanceTo(planes[0], block);
      index.find(planes[0], block, { firstRow: 0, firstCtuColumn: 0 }, 10, (dx, dy) => vectors.push([dx, dy]));
      return vectors;
    };
    const periodic = vectorsIn((x, y) => (x % 3) + 3 * (y % 5));
    expect(periodic).toHaveLength(2 * 10);
    expect(periodic.filter(([dx, dy]) => dx % 3 !== 0 || dy % 5 !== 0)).toEqual([]);
    expect(vectorsIn(() => 7)).toEqual([]);
  });
});

describe('block-copy', () => {
  test('a coarse difference starts from a multiple of 4, with halves rounded towards 0', () => {
    expect([-7, -6, -3, -2, 0, 2, 3, 6, 7].map((value) => rounded(value, 4))).toEqual([-8, -4, -4, 0, 0, 0, 4, 4, 8]);
  });

  test('the history keeps the last five vectors, newest first', () => {
    // A row of tiles, each its own root, in which tile i copies from i + 1 rows up.
    const tiles = Array.from({ length: 8 }, (_, i) => ({
      x: 8 * i,
      y: 0,
      width: 8,
      height: 8,
      mode: { plugin: 'block-copy' },
      data: { dx: 0, dy: -1 - i },
      regionAt: (x, y) => (y < 0 ? undefined : tiles[x >> 3]),
    }));
    expect(new Candidates({ width: 64, height: 8 }).of(tiles[7]).map(({ dy }) => dy)).toEqual([-7, -6, -5, -4, -3]);
  });

  test('each square that is begun gives up the one 128 samples to its left', () => {
    const area = new ReferenceArea({ ctuSize: 128, width: 512, height: 256 }, false);
    // The first block of the second square of the third unit, in the second row.
    const region = { x: 320, y: 128, width: 8, height: 8 };
    area.turnTo({ region, isAvailable: (x, y) => y < 128 || x < 256 || (x < 320 && y < 192) }, 64);
    const allows = ([x, y]) => area.allows(x - region.x, y - region.y);
    // biome-ignore format: two lists of places
    const [inside, outside] = [[[256, 128], [312, 184], [128, 192], [248, 248]], [[255, 128], [127, 192], [200, 191], [256, 127], [313, 128], [128, 249]]];
    expect([inside.filter(allows), outside.filter(allows)]).toEqual([inside, []]);
    // The ring is 256 wide and 128 high.
    expect([area.columnOf(130 + 256, 320), area.rowOf(200 - 128, 128)]).toEqual([130, 200]);
  });

  test('its streams conform, with every mode and both steps', async () => {
    const format = formatOf(72, 48);
    const encoded = encodeAll(copying(VVC), format, 24, [lettering(format)]);
    expect(encoded.conforms).toBe(true);
    await expectDecodable(encoded, format);
    const [blocks] = await blocksOf(encoded.stream, 'block-copy');
    expect(new Set(blocks.map(({ mode }) => mode)).size).toBe(4);
    expect(new Set(blocks.map(({ step }) => step))).toEqual(new Set([1, 4]));
    expect(blocks.map(vectorOf)).toEqual(blocks.map(({ dx, dy }) => [dx, dy]));
  });

  test('in one tree it takes chroma along, even in a unit of several blocks', async () => {
    const format = formatOf(128, 64);
    const codec = { ...copying(VVC), ...qtmt({ separateChroma: false, maxTransformSize: 32, minSize: 16 }) };
    const places = [0, 64].map((x) => [x, 0]);
    const encoded = encodeAll(codec, format, 45, [withRepeats(format, 64, places)]);
    expect(encoded.conforms).toBe(true);
    await expectDecodable(encoded, format);
    const [blocks] = await blocksOf(encoded.stream, 'block-copy');
    expect(blocks).toMatchObject(['luma', 'chroma'].map((channel) => ({ channel, x: 64, width: 64, dx: -64, dy: 0 })));
  });

  longTest('random codecs with it decode alike everywhere', async () => {
    let copies = 0;
    for (let seed = 0; seed < Number(process.env.INTRALAB_FUZZ_RUNS ?? 2); seed++) {
      const random = seeded(seed);
      const format = { ...anyFormat(random, 1), width: random.int(40, 200), height: random.int(24, 80) };
      const options = { candidates: random.int(1, 6), coarseVectors: random.flag() };
      const codec = copying(anyCodec(random, format), options);
      const encoded = encodeAll(codec, format, random.int(10, 45), [lettering(format, seed)]);
      await expectDecodable(encoded, format).catch((cause) => Promise.reject(new Error(`seed ${seed}`, { cause })));
      copies += (await blocksOf(encoded.stream, 'block-copy'))[0].length;
    }
    expect(copies).toBeGreaterThan(10);
  });

  test('only the whole picture reaches a far repeat, in each picture of a clip, and that does not conform', async () => {
    const format = formatOf(256, 96);
    const clip = [5, 22].map((x) =>
      withRepeats(format, 16, [
        [x, 3],
        [208, 64],
      ]),
    );
    const vectorsWith = async (area) => {
      const encoded = encodeAll(copying(HEVC, { area }), format, 22, clip);
      await expectRoundTrip(encoded, format);
      const pictures = await blocksOf(encoded.stream, 'block-copy');
      const endsAtRepeat = ({ x, y, width }) => x + width === 224 && y === 64;
      return pictures.map((blocks) => blocks.find(endsAtRepeat)).map((block) => block && [block.dx, block.dy]);
    };
    expect(await vectorsWith('picture')).toEqual([5, 22].map((x) => [x - 208, 3 - 64]));
    expect(await vectorsWith('near')).toEqual([undefined, undefined]);
    expect(encodeAll(copying(VVC, { area: 'picture' }), formatOf(8, 8), 30).conforms).toBe(false);
  });
});

test('template-copy finds a repeat by its border, and sends no vector', async () => {
  const format = formatOf(96, 48, { chroma: '400' });
  const picture = withRepeats(format, 20, [
    [7, 5],
    [60, 28],
  ]);
  const encoded = encodeAll(adding(HEVC, 'template-copy'), format, 22, [picture]);
  await expectRoundTrip(encoded, format);
  const [blocks] = await blocksOf(encoded.stream, 'template-copy');
  const inner = blocks.find(({ x, y }) => x === 64 && y === 32);
  expect(inner).toMatchObject({ width: 16, height: 16, dx: 7 - 60, dy: 5 - 28, mode: 'alone' });
  expect(inner.bits).toBeLessThan(12);
});

test.each(['block-copy', 'template-copy'])(
  'damage to a stream of %s gives a picture or a StreamError',
  async (name) => {
    const format = formatOf(64, 40);
    const { stream } = encodeAll(adding(HEVC, name), format, 30, [lettering(format)]);
    const { int } = seeded(2);
    for (let round = 0; round < quickOrLong(3, 12); round++) {
      const damaged = stream.slice();
      damaged[stream.length - int(70, 300)] ^= 1 << int(0, 7);
      const outcome = await decodeAll(damaged).catch((error) => error);
      expect(Array.isArray(outcome) || outcome instanceof StreamError, String(outcome)).toBe(true);
    }
  },
);

test('a vector to samples that are not decoded is named as damage', async () => {
  const stream = readFileSync(new URL('../golden/streams/vvc-block-copy.266', import.meta.url));
  let isNamed = false;
  for (let at = stream.length - 80; at > 0 && !isNamed; at -= 3) {
    const damaged = stream.map((byte, i) => (i === at ? byte ^ 0x10 : byte));
    await decodeAll(damaged).catch(({ message }) => {
      isNamed = message.includes('copies samples that are not decoded');
    });
  }
  expect(isNamed).toBe(true);
});

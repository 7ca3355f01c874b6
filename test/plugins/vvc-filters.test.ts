import { describe, expect, test } from 'vitest';
import { StreamError } from '../../core/errors.js';
import alf from '../../plugins/loop-filters/alf/index.js';
import { parameterSetsOf } from '../../plugins/loop-filters/alf/parameters.js';
import { codeAlfData, codeSlice } from '../../plugins/loop-filters/alf/set-syntax.js';
import longDeblocking from '../../plugins/loop-filters/long-deblocking/index.js';
import { LumaCurve } from '../../plugins/shared/luma-curve.js';
import chromaScaling from '../../plugins/transforms/chroma-scaling/index.js';
import { decodeAll, encodeAll, formatOf, rawBytes } from '../support/codec.js';
import { filterRig, paint, sampleAt, samplesOf } from '../support/filter-rig.js';
import { seeded } from '../support/random.js';

const listOf = (length, item) => Array.from({ length }, (_, i) => item(i));

function written(code, value) {
  let text = '';
  const bypass = (bins, count) => {
    text += bins.toString(2).padStart(count, '0');
    return bins;
  };
  code({ bypass }, value, true);
  return text;
}

function read(code, text) {
  let at = 0;
  const bypass = (_, count) => {
    at += count;
    return Number.parseInt(text.slice(at - count, at).padEnd(count, '0'), 2);
  };
  return code({ bypass }, undefined, true);
}

describe('alf', () => {
  const rigOf = () => ({
    ...filterRig({ width: 128, height: 64, ctuSize: 32, chroma: '444', bitDepth: 10 }),
    lambdas: [40, 40, 40],
  });
  const errorOf = ({ planes, source }, index) => {
    const original = samplesOf(source[index]);
    return samplesOf(planes[index]).reduce((sum, value, i) => sum + (value - original[i]) ** 2, 0);
  };
  function noisyRig() {
    const rig = rigOf();
    const random = seeded(1);
    for (const [i, plane] of rig.planes.entries()) {
      paint(plane, () => random.int(400, 600));
      paint(rig.source[i], (x, y) => sampleAt(plane, x, y));
    }
    return rig;
  }
  /** Makes the original what a filter with one tap would make of the plane. */
  function blur({ planes, source }, index, weightAt) {
    const at = (x, y) => sampleAt(planes[index], x, y);
    paint(source[index], (x, y) => at(x, y) + ((weightAt(x) * (at(x - 1, y) + at(x + 1, y) - 2 * at(x, y)) + 64) >> 7));
  }

  test('a parameter set is laid out as in H.266', () => {
    const chroma = [{ coefficients: [0, -1, 2, 0, 0, 3], clips: [0, 0, 0, 0, 3, 1] }];
    const data = { luma: undefined, chroma, cross: [[], [[0, 1, -4, 0, 0, 0, 64]]] };
    const bits = '0101 1 1 1 0101 0110 1 1 001000 000000001101 1 000 0010 0111 000 000 000 1110'.replaceAll(' ', '');
    expect(written(codeAlfData, data)).toBe(bits);
    expect(read(codeAlfData, bits)).toEqual(data);
  });

  test('a slice with several sets is read back', () => {
    const filter = (taps, seed) => ({
      coefficients: listOf(taps, (i) => ((37 * i + seed) % 256) - 128),
      clips: listOf(taps, (i) => i & seed & 3),
    });
    const lumaSets = [1, 3].map((count) => ({
      filters: listOf(count, (i) => filter(12, i)),
      filterOfClass: listOf(25, (i) => i % count),
    }));
    const slice = { lumaSets, chroma: [[], [filter(6, 255), filter(6, 0)]], cross: [[[1, 0, 0, 0, -2, 0, 0]], []] };
    expect(parameterSetsOf(slice)).toHaveLength(2);
    expect(read(codeSlice, written(codeSlice, slice))).toEqual(slice);
  });

  test.each([
    ['number of filters', '1000 0'],
    ['number of filters', '0100 0 0001001'],
    ['filter for a class', '1000 0 011 11'],
    ['coefficient', '0100 0 1 000000010000001 0'],
  ])('an impossible %s is damage', (what, bits) => {
    const reading = () => read(codeAlfData, bits.replaceAll(' ', ''));
    expect(reading).toThrow(StreamError);
    expect(reading).toThrow(what);
  });

  test('random bits are damage, or filters that can be applied', () => {
    const random = seeded(3);
    const rig = filterRig({ width: 16, height: 16, ctuSize: 16, chroma: '420', bitDepth: 10 });
    const filter = rig.create(alf);
    const coder = { bypass: (_, count) => random.int(0, 2 ** count - 1) };
    const outcomes = listOf(200, () => {
      try {
        const parameters = { picture: filter.codePicture(coder), ctus: [] };
        parameters.ctus.push(filter.codeCtu(coder, undefined, rig.ctus[0], parameters));
        filter.apply(rig, parameters);
        return 'applied';
      } catch (error) {
        return error.constructor;
      }
    });
    expect(new Set(outcomes)).toEqual(new Set(['applied', StreamError]));
  });

  test('a perfect picture gets no filter', () => {
    const rig = noisyRig();
    expect(rig.create(alf).search(rig).picture).toEqual([undefined]);
  });

  test('units that need different filters get them, and those that need none stay off', () => {
    const rig = noisyRig();
    blur(rig, 1, (x) => [30, 30, -20, 0][x >> 5]);
    const { picture, ctus } = rig.create(alf, {}, 'thorough').search(rig);
    const [cb, cr] = picture[0].chroma;
    expect(ctus.map((choices) => cb[choices[1] - 1]?.coefficients[5] ?? 0)).toEqual([30, 30, -20, 0, 30, 30, -20, 0]);
    expect(cr).toEqual([]);
  });

  test.each(['fast', 'standard'])('luma is trained by class and orientation at %s', (effort) => {
    const rig = noisyRig();
    // Stripes lie one way on the left and the other way on the right. One filter, turned, takes away both.
    paint(rig.planes[0], (x, y) => 500 + 8 * ((x < 64 ? x : y) & 1));
    paint(rig.source[0], () => 504);
    const before = errorOf(rig, 0);
    const filter = rig.create(alf, {}, effort);
    filter.apply(rig, filter.search(rig));
    expect(errorOf(rig, 0)).toBeLessThan(before / 10);
  });

  test('clipping lets a filter take noise away and leave specks alone', () => {
    const rig = noisyRig();
    const random = seeded(2);
    paint(rig.source[0], () => (random.int(0, 9) ? 100 : 900));
    paint(rig.planes[0], (x, y) => sampleAt(rig.source[0], x, y) + random.int(-12, 12));
    const before = errorOf(rig, 0);
    const filter = rig.create(alf);
    filter.apply(rig, filter.search(rig));
    expect(errorOf(rig, 0)).toBeLessThan(0.7 * before);
  });

  test('chroma gets back detail that only luma kept, unless that is switched off', () => {
    const rig = noisyRig();
    const luma = (x, y) => sampleAt(rig.planes[0], x, y);
    paint(rig.source[2], (x, y) => sampleAt(rig.planes[2], x, y) + ((16 * (luma(x + 1, y) - luma(x, y)) + 64) >> 7));
    expect(rig.create(alf).search(rig).picture[0].cross).toEqual([[], [[0, 0, 16, 0, 0, 0, 0]]]);
    expect(rig.create(alf, { crossComponent: false }).search(rig).picture).toEqual([undefined]);
  });
});

test.each([
  [4, 1],
  [8, 3],
  [32, 7],
])('long-deblocking: between blocks of %i, it changes %i samples a side', (width, count) => {
  const rig = filterRig({ width: 2 * width, height: 8, ctuSize: 64, chroma: '400', bitDepth: 10 });
  const changed = (options) => {
    const filter = rig.create(longDeblocking, options);
    for (const x of [0, width]) filter.visit({ plane: 0, x, y: 0, width, height: 8, qp: 39, mode: {} });
    const step = (x) => (x < width ? 500 : 540);
    paint(rig.planes[0], step);
    filter.apply(rig);
    return listOf(2 * width, (x) => x).filter((x) => sampleAt(rig.planes[0], x, 0) !== step(x));
  };
  expect(changed({})).toEqual(listOf(2 * count, (i) => width - count + i));
  expect(changed({ tcOffsets: [-12, 0, 0] })).toEqual([]);
  expect(changed({ betaOffsets: [-12, 0, 0] })).toEqual([]);
});

describe('luma mapping', () => {
  const codewords = [0, 32, 128, ...listOf(12, () => 64), 0];

  test('the curve goes through its pivots, and back', () => {
    const curve = new LumaCurve(codewords, 10);
    expect([0, 64, 96, 128, 160, 192, 1023].map((value) => curve.map(value))).toEqual([0, 0, 16, 32, 96, 160, 928]);
    expect([0, 16, 96, 160, 928, 1023].map((value) => curve.unmap(value))).toEqual([64, 96, 160, 192, 960, 960]);
  });

  test.each([8, 10])('the usual curve cuts nothing off at %i bits', (bitDepth) => {
    const curve = new LumaCurve(undefined, bitDepth);
    const errors = listOf(1 << bitDepth, (value) => Math.abs(curve.unmap(curve.map(value)) - value));
    expect(Math.max(...errors)).toBe(1);
  });

  test('an impossible curve is refused', () => {
    expect(() => new LumaCurve(codewords, 8)).toThrow('add up to between 1 and 255');
    expect(() => new LumaCurve(codewords.with(5, 0), 10)).toThrow('from 8 to 511, not 0');
  });

  test("chroma's residual is scaled by the slope at the luma around its area", () => {
    const rig = filterRig({ width: 128, height: 128, ctuSize: 64, chroma: '420', bitDepth: 10 });
    paint(rig.planes[0], (x, y) => (x === 63 ? 10 : y === 63 ? 100 : 1000));
    const transform = rig.create(chromaScaling, { codewords });
    const [cb, cr] = listOf(2, () => rig.kernels.createValues(16));
    const scaled = (x, y) => {
      const node = { x, y, depth: 0, unitAt: (atX, atY) => atX >= 0 && atY >= 0 };
      const block = { node, planes: rig.planes, width: 4, height: 4 };
      cr.values.fill(-40);
      transform.impliesMap(block).inverse(block, cb, cr);
      return cr.values[15];
    };
    expect([scaled(8, 8), scaled(72, 8), scaled(8, 72), scaled(72, 72)]).toEqual([-40, -80, -20, -20]);
  });
});

test.each([
  ['420', 8, 0],
  ['444', 10, 1],
  ['400', 8, 2],
])('all of them together decode on HEVC: %s at %i bits, %i units a slice', async (chroma, bitDepth, ctusPerSlice) => {
  const codec = {
    effort: 'fast',
    ctusPerSlice,
    transforms: ['dct', 'transform-skip', 'chroma-scaling'],
    loopFilters: ['luma-mapping', 'long-deblocking', { use: 'sao', contexts: 'vvc' }, 'alf'],
  };
  const { stream, reconstructions, conforms } = encodeAll(codec, formatOf(138, 74, { chroma, bitDepth }), 32);
  const decoded = (await decodeAll(stream)).map(({ picture }) => picture);
  expect(conforms).toBe(false);
  expect(rawBytes(decoded, bitDepth).equals(rawBytes(reconstructions, bitDepth))).toBe(true);
});

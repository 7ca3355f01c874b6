// The kernels of H.266's filters against their plain twins, on whole random pictures.
import { expect, test } from 'vitest';
import { fixedSets } from '../../plugins/loop-filters/alf/fixed-sets.js';
import alf from '../../plugins/loop-filters/alf/index.js';
import * as plain from '../../plugins/loop-filters/alf/plain.js';
import { Meter } from '../../plugins/loop-filters/alf/search/meter.js';
import { Sums } from '../../plugins/loop-filters/alf/search/sums.js';
import { CHROMA_TAPS, CROSS_TAPS, LUMA_TAPS } from '../../plugins/loop-filters/alf/taps.js';
import { UnitFilters } from '../../plugins/loop-filters/alf/unit-filters.js';
import longDeblocking from '../../plugins/loop-filters/long-deblocking/index.js';
import { deblock } from '../../plugins/loop-filters/long-deblocking/plain/edges.js';
import { betaAt, tcAt } from '../../plugins/loop-filters/long-deblocking/thresholds.js';
import { SCALING_KERNELS } from '../../plugins/transforms/chroma-scaling/index.js';
import { scale } from '../../plugins/transforms/chroma-scaling/plain.js';
import { filterRig, paint, sampleAt, samplesOf } from '../support/filter-rig.js';
import { seeded } from '../support/random.js';

const listOf = (length, item) => Array.from({ length }, (_, i) => item(i));

function randomRig(seed, ctuSizes, width, height) {
  const random = seeded(seed);
  const format = { chroma: seed & 1 ? '444' : '420', bitDepth: seed & 2 ? 10 : 8 };
  const rig = filterRig({ ...format, ctuSize: random.pick(ctuSizes), width, height });
  return { ...rig, ...format, random, max: (1 << format.bitDepth) - 1 };
}

/** Patches of stripes and noise of any strength, and of only the two extremes, which is what overflows. */
function paintTextures(plane, { random, max }) {
  const patches = listOf(64, () => {
    const [strength, across, down] = [1 << random.int(0, 11), random.int(-1, 1), random.int(-1, 1)];
    const noise = strength >> random.int(0, 4);
    return (x, y) => (max >> 1) + strength * (((across * x + down * y) & 2) - 1) + random.int(-noise, noise);
  });
  paint(plane, (x, y) => Math.min(Math.max(patches[8 * (y >> 3) + (x >> 3)](x, y), 0), max));
  const kept = { ...plane, samples: plane.samples.slice() };
  return (x, y) => sampleAt(kept, x, y);
}

/** A sample's class, and all that the twins must know of its place. */
function placeOf({ layout: { ctuSize }, bitDepth }, luma, { shift }, index, x, y) {
  const lumaBoundary = ((y << shift) | (ctuSize - 1)) - 3;
  const [filterClass, orientation] = index ? [0, 0] : plain.classify(luma, x & ~3, y & ~3, lumaBoundary, bitDepth);
  const boundary = index ? ((lumaBoundary + 4) >> shift) - 2 : lumaBoundary;
  const cross = index ? plain.crossTerms(luma, x << shift, y << shift, lumaBoundary, shift) : [];
  return { x, y, boundary, taps: index ? CHROMA_TAPS : LUMA_TAPS, orientation, bitDepth, filterClass, cross };
}

test.each([0, 1, 2, 3])('the adaptive filters equal their twins, seed %i', (seed) => {
  const rig = randomRig(seed, [16, 32], 40, 40);
  const { random, layout, planes, bitDepth } = rig;
  const before = planes.map((plane) => paintTextures(plane, rig));
  const filterOf = (taps) => {
    const most = random.pick([8, 8, 127]);
    return { coefficients: taps.map(() => random.int(-most - 1, most)), clips: taps.map(() => random.int(0, 3)) };
  };
  const lumaSet = { filters: listOf(25, () => filterOf(LUMA_TAPS)), filterOfClass: listOf(25, (i) => 24 - i) };
  const chroma = listOf(2, () => filterOf(CHROMA_TAPS));
  const cross = listOf(2, () => listOf(2, () => CROSS_TAPS.map(() => random.pick([-64, -4, 0, 1, 8, 64]))));
  const ctus = rig.ctus.map(() => [random.pick([0, 3, 17, 17, 17]), ...listOf(4, () => random.int(0, 2))]);
  rig.create(alf).apply(rig, { picture: [{ lumaSets: [lumaSet], chroma: [chroma, chroma], cross }], ctus });

  for (const [index, plane] of planes.entries()) {
    const expected = paint({ ...plane, samples: plane.samples.slice() }, (x, y) => {
      const size = layout.ctuSize >> plane.shift;
      const choices = ctus[Math.floor(y / size) * layout.ctusWide + Math.floor(x / size)];
      const place = placeOf(rig, before[0], plane, index, x, y);
      const set = [...fixedSets(), lumaSet][choices[0] - 1];
      const filter = index ? chroma[choices[index] - 1] : set?.filters[set.filterOfClass[place.filterClass]];
      const sample = filter ? plain.filterDiamond(before[index], place, filter) : before[index](x, y);
      const correction = cross[index - 1]?.[choices[index + 2] - 1];
      return correction ? plain.addCross(sample, place.cross, correction, bitDepth) : sample;
    });
    expect(samplesOf(plane).join()).toBe(samplesOf(expected).join());
  }
});

function addProducts({ values, termCount }, terms) {
  for (let i = 0; i < terms.length; i++)
    for (let j = 0; j < terms.length; j++) values[i * termCount + j] += terms[i] * terms[j];
}

test.each([0, 1, 2, 3])("the encoder's sums and errors equal their twins, seed %i", (seed) => {
  const rig = randomRig(seed, [16, 32], 48, 40);
  const [samples, source] = [rig.planes, rig.source].map((planes) => planes.map((plane) => paintTextures(plane, rig)));
  const search = { ...rig, lambdas: [1, 1, 1] };
  const units = new UnitFilters(rig.kernels, rig.layout, rig.bitDepth);
  const meter = new Meter(units);
  const luma = rig.copy(0);
  for (const ctu of rig.ctus) units.classify(luma, ctu);
  for (const index of [0, 1]) {
    const plane = rig.copy(index);
    const create = () => listOf(index ? 1 : 25, () => new Sums(index ? 6 : 12, seed === 0 ? 1 : 4));
    const [actual, expected] = listOf(2, () => ({ byClass: create(), cross: new Sums(7, 1) }));
    meter.addDiamond(actual.byClass, 1, search, index, plane, rig.ctus);
    if (index) meter.addCross(actual.cross, 1, search, index, luma, plane, rig.ctus);
    for (let y = 0; y < plane.height; y++) {
      for (let x = 0; x < plane.width; x++) {
        const place = placeOf(rig, samples[0], plane, index, x, y);
        const sums = expected.byClass[place.filterClass];
        addProducts(sums, plain.trainingTerms(samples[index], source[index], place, sums.clipCount));
        if (place.cross.length)
          addProducts(expected.cross, [...place.cross, source[index](x, y) - samples[index](x, y)]);
      }
    }
    const textOf = ({ byClass, cross }) => [...byClass, cross].map(({ values }) => values.join());
    expect(textOf(actual)).toEqual(textOf(expected));
  }
  Object.assign(rig.layout, { visibleWidth: 43, visibleHeight: 37 });
  const errors = rig.ctus.map((ctu) => meter.errorOf(units.areaOf(luma, ctu), search, 0, ctu));
  expect(errors.reduce((a, b) => a + b)).toBe(plain.squaredError(samples[0], source[0], 43, 37));
});

/** Halves an area at random, down to 4×4, and where it passes the picture's edge. */
function blocksOf(area, rig) {
  const { x, y, width, height } = area;
  const { random, layout } = rig;
  if (x >= layout.width || y >= layout.height) return [];
  const isCut = (side, end, limit) => end > limit || (side > 4 && random.int(0, 3) === 0);
  const halves = isCut(width, x + width, layout.width)
    ? [0, width / 2].map((offset) => ({ ...area, x: x + offset, width: width / 2 }))
    : isCut(height, y + height, layout.height)
      ? [0, height / 2].map((offset) => ({ ...area, y: y + offset, height: height / 2 }))
      : undefined;
  return halves?.flatMap((half) => blocksOf(half, rig)) ?? [area];
}

const MODES = [{}, { filtered: 'not between' }, { filtered: 'never' }, { copies: true }, { copies: true }];

/** What a block holds for the filter, and the same for its twin. */
function anyDecision({ pick, flag, int }, modes) {
  const [mode, hasLevels] = [pick(modes), flag()];
  const vector = mode.copies && { dx: int(-9, -8), dy: int(-1, 0) };
  return { mode, hasLevels, vector, node: { coded: hasLevels ? 7 : 0 }, region: { data: vector, chromaData: vector } };
}

test.each(listOf(12, (seed) => seed))('long deblocking equals its twin, seed %i', (seed) => {
  const rig = randomRig(seed, [32, 64], 104, 88);
  const { random, bitDepth, max, layout } = rig;
  const [betaOffsets, tcOffsets] = listOf(2, () => listOf(3, () => random.int(-4, 4)));
  const filter = rig.create(longDeblocking, { betaOffsets, tcOffsets });
  const expected = rig.planes.map((plane, index) => {
    const { shift, width } = plane;
    const level = random.pick([0, max >> 1, max >> 1, max]);
    const blocks = [];
    for (const area of rig.ctus.flatMap(({ x, y }) =>
      blocksOf({ x, y, width: layout.ctuSize, height: layout.ctuSize }, rig),
    )) {
      const block = Object.fromEntries(Object.entries(area).map(([key, value]) => [key, value >> shift]));
      const jump = random.int(-10, 10) * random.pick([1, 1, 4, 50]);
      const noise = random.pick([0, 0, 0, 1, 2, 6, 30]);
      const [across, down] = listOf(2, () => random.int(-12, 12) << (bitDepth - 8));
      const valueAt = (x, y) => jump + ((across * (x - block.x) + down * (y - block.y)) >> 3) + random.int(0, noise);
      Object.assign(block, { plane: index, qp: random.int(20, 63), valueAt });
      Object.assign(block, anyDecision(random, seed < 4 ? [{}] : MODES));
      filter.visit(block);
      for (let y = block.y; y < block.y + block.height; y++)
        for (let x = 0; x < block.width; x++) blocks[y * width + block.x + x] = block;
    }
    const blockAt = (x, y) => blocks[y * width + x];
    paint(plane, (x, y) => Math.min(Math.max(level + blockAt(x, y).valueAt(x, y), 0), max));
    const thresholdsAt = (qp, strength) => ({
      beta: betaAt(qp, betaOffsets[index], bitDepth),
      tc: tcAt(qp, tcOffsets[index], bitDepth, strength),
    });
    const twin = { ...plane, samples: plane.samples.slice(), isLuma: index === 0, bitDepth, blockAt, thresholdsAt };
    deblock({ ...twin, unitSize: layout.ctuSize >> shift });
    expect(samplesOf(twin).join()).not.toBe(samplesOf(plane).join());
    return samplesOf(twin).join();
  });
  filter.apply(rig);
  expect(rig.planes.map((plane) => samplesOf(plane).join())).toEqual(expected);
});

test('scaling a residual equals its twin', () => {
  const { kernels, random } = randomRig(0, [16], 16, 16);
  const { values, address } = kernels.createValues(64);
  for (let round = 0; round < 200; round++) {
    const [factor, bitDepth, most] = [random.int(256, 16384), random.pick([8, 10]), random.pick([20, 1100, 32767])];
    values.set(listOf(64, () => random.int(-most - 1, most)));
    const expected = values.map((value) => scale(value, factor, bitDepth));
    kernels.link(SCALING_KERNELS).scale(address, 64, factor, bitDepth);
    expect(values.join()).toBe(expected.join());
  }
});

// What the decoder's trace says of each kind of tool, and of the bits.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readNals } from '../../core/codec/stream/nal.js';
import { createPicture } from '../../core/picture/picture.js';
import { openSource } from '../../core/picture/source.js';
import { defineLoopFilter, definePredictor, defineReferenceLines } from '../../core/plugin/index.js';
import { builtIns, decodeAll, encodeAll, formatOf, patchwork, withPlugins } from '../support/codec.js';

const FORMAT = formatOf(96, 64);
const AREA = 96 * 64;
const HEVC = ['planar', 'dc', 'angular'];
const ABOUT = { version: '1', description: 'for a test' };
const sum = (values) => values.reduce((total, value) => total + value, 0);
const uniform = (size) => ({ partitioner: { use: 'uniform', size } });

async function traced(codec, { format = FORMAT, qp = 27, picture = patchwork(format), registry = builtIns } = {}) {
  const { stream, header } = encodeAll(codec, format, qp, [picture], registry);
  const [decoded] = await decodeAll(stream, { trace: 'blocks' }, registry);
  return { ...decoded, header, luma: decoded.blocks.filter(({ channel }) => channel === 'luma') };
}

function flat(level) {
  const picture = createPicture(FORMAT);
  for (const { samples } of picture.planes) samples.fill(level);
  return picture;
}

describe("a padder's area is where it changed the prediction", () => {
  test('DC reads no sample past its own sides, so only the first row and column of blocks count', async () => {
    const codec = { ...uniform(16), predictors: ['dc'], padder: { use: 'fixed', value: 0 } };
    const { usage, luma } = await traced(codec, { picture: flat(200) });
    // The very first block has no neighbour at all, and is mid-grey with any padder.
    expect(usage.fixed.lumaArea).toBe(AREA - 80 * 48 - 16 * 16);
    for (const { x, y, tools } of luma) expect(tools.includes('fixed'), `${x}, ${y}`).toBe((x === 0) !== (y === 0));
  });

  test('mid-grey changes nothing in a mid-grey picture', async () => {
    expect((await traced({ padder: 'fixed' }, { picture: flat(128) })).usage.fixed).toBeUndefined();
  });

  test('in a photograph, `fixed` changes about a third, though it is called for three quarters', async () => {
    const source = await openSource(join(import.meta.dirname, '../../experiments/pictures/chelsea.png'));
    const [{ format }, picture] = [source, await source.read(0)];
    await source.close();
    const { usage } = await traced({ padder: 'fixed', effort: 'fast' }, { format, picture });
    const share = usage.fixed.lumaArea / (format.width * format.height);
    expect(share).toBeGreaterThan(0.25);
    expect(share).toBeLessThan(0.45);
  });
});

describe('a tool that changes nothing changes no bit', () => {
  const never = definePredictor({
    name: 'never',
    ...ABOUT,
    create: () => ({ modes: [{ name: 'black' }], applies: () => false, predict: (...args) => args[3].samples.fill(0) }),
  });

  async function slicesOf(codec, seed, registry) {
    const { coded, bits } = encodeAll(codec, FORMAT, 24, [patchwork(FORMAT, seed)], registry);
    const payloads = [];
    for await (const { payload } of readNals([coded[0].bytes])) payloads.push(payload);
    return { bits, payloads };
  }

  test.each([{ padder: 'neighbour' }, { predictors: [...HEVC, 'never'] }, { predictors: ['never', ...HEVC] }])(
    '%j',
    async (codec) => {
      const registry = await withPlugins(never);
      for (const seed of [0, 1, 2]) expect(await slicesOf(codec, seed, registry)).toEqual(await slicesOf({}, seed));
    },
  );
});

test("H.266's adaptation parameter sets count as the picture's parameters", async () => {
  const { breakdown, bits, header } = await traced({ base: 'vvc', effort: 'fast', loopFilters: ['luma-mapping'] });
  expect(breakdown.elements['parameter sets']).toBe(header.bits);
  expect(breakdown.elements['picture parameters']).toBeGreaterThan(48);
  expect(breakdown.elements['slice headers']).toBeLessThan(96);
  expect(sum(Object.values(breakdown.elements))).toBe(bits);
});

test('each block of an NxN unit bears the bits of its own mode', async () => {
  const { luma } = await traced({}, { qp: 37 });
  const later = luma.filter(({ x, y, width }) => width === 4 && (x | y) & 4);
  const withoutLevels = later.filter(({ tools }) => !tools.includes('levels') && !tools.includes('transform-skip'));
  expect(withoutLevels.length).toBeGreaterThan(3);
  // A likely mode's place takes one or two plain bits, and any other mode five.
  expect(Math.min(...withoutLevels.map(({ bits }) => bits))).toBeGreaterThan(1);
  expect(Math.max(...withoutLevels.map(({ bits }) => bits))).toBeGreaterThan(5);
});

test('transform splits have their share', async () => {
  const partitioner = { use: 'quadtree', minSize: 32, maxSize: 32 };
  const { usage, luma } = await traced({ partitioner });
  const split = luma.flatMap(({ transforms }) => transforms).filter(([, , width]) => width < 32);
  expect(split.length).toBeGreaterThan(0);
  expect(usage['quadtree:transform-quad'].lumaArea).toBe(sum(split.map(([, , width, height]) => width * height)));
  const whole = await traced(uniform(16));
  expect(Object.keys(whole.usage).filter((tool) => tool.includes(':transform-'))).toEqual([]);
});

test('transforms and the residual count where there are levels, and the mode coding where a mode is listed', async () => {
  const { usage } = await traced({ predictors: [...HEVC, 'template'] });
  const areaOf = (...tools) => sum(tools.map((tool) => usage[tool].lumaArea));
  expect(areaOf('states')).toBe(AREA);
  expect(areaOf('template')).toBeGreaterThan(0);
  expect(areaOf('three-likely')).toBe(AREA - areaOf('template'));
  expect(areaOf('dct', 'transform-skip')).toBe(areaOf('levels'));
  expect(areaOf('dct:dct', 'dct:dst')).toBe(areaOf('dct'));
  const { usage: idle } = await traced({}, { picture: flat(128) });
  expect([idle.dct, idle.levels, idle.sao, idle.deblocking]).toEqual([undefined, undefined, undefined, undefined]);
});

test("a map of the chroma residuals counts in chroma's area alone", async () => {
  const { usage } = await traced({ transforms: ['dct', 'joint-chroma'] });
  expect(usage['joint-chroma'].chromaArea).toBeGreaterThan(0);
  expect(usage['joint-chroma'].lumaArea).toBe(0);
});

test("a loop filter's area is that of the samples that it changed, in the picture and in each block", async () => {
  const corner = defineLoopFilter({
    name: 'corner',
    ...ABOUT,
    create: () => ({
      search: () => ({ picture: 5 }),
      codePicture: (coder, held) => coder.bypass(held ?? 0, 7),
      apply({ planes }, { picture: rows }) {
        for (const { samples, origin, stride } of planes.slice(0, 2)) {
          for (let y = 0; y < rows; y++) for (let x = 0; x < 20; x++) samples[origin + y * stride + x] ^= 1;
        }
      },
    }),
  });
  const registry = await withPlugins(corner);
  const { usage, luma, breakdown } = await traced({ ...uniform(16), loopFilters: ['corner'] }, { registry });
  // 100 samples of Cb and none of Cr, each of which stands for four of luma.
  expect(usage.corner).toEqual({ lumaArea: 100, chromaArea: 200, bits: 7 });
  expect(breakdown.elements['filter corner']).toBe(7);
  expect(luma.flatMap(({ x, y, filtered }) => (filtered ? [[x, y, filtered.corner]] : []))).toEqual([
    [0, 0, 80],
    [16, 0, 20],
  ]);
});

test('reference lines count where they changed the prediction, even if they do not report', async () => {
  const quiet = defineReferenceLines({
    name: 'quiet',
    ...ABOUT,
    create: () => ({
      predict(_choice, block, prediction, out) {
        prediction.fromLine(0, out);
        if (block.plane === 0 && block.y === 16) out.samples[0] ^= 1;
      },
    }),
  });
  const { usage } = await traced({ ...uniform(16), referenceLines: 'quiet' }, { registry: await withPlugins(quiet) });
  expect(usage.quiet).toMatchObject({ lumaArea: 96 * 16, chromaArea: 0 });
});

test("a block shows its predictor's data, whose bits count as its mode's", async () => {
  const level = definePredictor({
    name: 'level',
    ...ABOUT,
    create: () => ({
      modes: [{ name: 'flat' }],
      propose: ({ x, y }, { source: [{ samples, origin, stride }] }) => [
        { mode: 0, data: { value: samples[origin + y * stride + x] } },
      ],
      codeData: (coder, _block, _mode, data) => ({ value: coder.bypass(data?.value ?? 0, 8) }),
      predict: (_mode, block, _line, out) => out.samples.fill(block.data.value, 0, block.width * block.height),
    }),
  });
  const levelAt = (x, y) => (37 * (x >> 4) + 101 * (y >> 4)) % 256;
  const picture = flat(128);
  picture.planes[0].samples.set(Array.from({ length: AREA }, (_, i) => levelAt(i % 96, Math.floor(i / 96))));
  const codec = { ...uniform(16), predictors: [...HEVC, 'level'] };
  const { luma, breakdown } = await traced(codec, { picture, qp: 12, registry: await withPlugins(level) });
  const own = luma.filter(({ predictor }) => predictor === 'level');
  expect(own.length).toBeGreaterThan(12);
  for (const { x, y, data } of own) expect(data).toBe(`{"value":${levelAt(x, y)}}`);
  expect(breakdown.elements['luma modes']).toBeGreaterThan(8 * own.length);
});

test('an outside plugin may bear the name of a later built-in one, and keeps a share of its own', async () => {
  const named = (name) =>
    definePredictor({
      name,
      ...ABOUT,
      create: () => ({
        modes: [{ name: 'grey' }],
        predict: (_mode, { width, height }, _line, out) => out.samples.fill(128, 0, width * height),
      }),
    });
  const expected = await traced({ predictors: [...HEVC, 'mine'] }, { registry: await withPlugins(named('mine')) });
  expect(expected.usage.mine.lumaArea).toBeGreaterThan(0);
  for (const name of ['hevc', 'states', 'dct', 'levels', 'sao', 'mip']) {
    const registry = await withPlugins(named(name));
    const { picture, usage } = await traced({ predictors: [...HEVC, name] }, { registry });
    expect({ picture, use: usage[name] }, name).toEqual({ picture: expected.picture, use: expected.usage.mine });
  }
  await expect(withPlugins(named('pdpc'))).rejects.toThrow('already taken by a built-in plugin');
  await expect(withPlugins(named('dct'), named('dct'))).rejects.toThrow('already taken by dct.ts');
});

test("the elements add up to the picture's bits, and leave the headers only what they take", async () => {
  const { breakdown, bits, header, blocks } = await traced({});
  const { 'parameter sets': sets, 'slice headers': slices, 'filter sao': sao, ...ofBlocks } = breakdown.elements;
  expect(sum(Object.values(breakdown.elements))).toBe(bits);
  expect(sets).toBe(header.bits);
  // A start code of four bytes, a NAL header of two, a slice header of two, and the end of the arithmetic code.
  expect(slices).toBeGreaterThan(64);
  expect(slices).toBeLessThan(64 + 18);
  expect(sao).toBeGreaterThan(0);
  expect(sum(Object.values(ofBlocks))).toBe(sum(blocks.map((block) => block.bits)));
  expect(Object.keys(ofBlocks)).toHaveLength(9);
  const small = blocks.filter(({ width, channel }) => width === 4 && channel === 'luma');
  expect(breakdown.uses['(all)']['4x4']).toEqual([16 * small.length, 0, sum(small.map((block) => block.bits))]);
});

import { expect, test } from 'vitest';
import { resolveCodec } from '../../core/codec/config.js';
import { InputError } from '../../core/errors.js';
import { builtIns, decodeAll, encodeAll, formatOf, patchwork } from '../support/codec.js';

test('a resolved codec is complete, and resolves to itself', () => {
  const codec = resolveCodec({ padder: { use: 'fixed', value: 7 } }, builtIns, 'file');
  expect(codec).toMatchObject({
    predictors: [{ use: 'planar' }, { use: 'dc' }, { use: 'angular', directions: 33 }],
    padder: { use: 'fixed', value: 7 },
    partitioner: { use: 'quadtree', maxSize: 64, inheritance: 'always' },
    effort: 'standard',
    rdoq: true,
  });
  expect(resolveCodec(JSON.parse(JSON.stringify(codec)), builtIns, 'file')).toEqual(codec);
});

test.each([
  [{ pader: 'fixed' }, 'pader: unknown key. Did you mean "padder"?'],
  [{ padder: 'neighbor' }, 'padder: unknown padder plugin "neighbor". Did you mean "neighbour"?'],
  [{ padder: 'planar' }, '"planar" is a predictor plugin, not a padder plugin'],
  [{ padder: { use: 'fixed', valeu: 3 } }, 'padder.valeu: unknown key. Did you mean "value"?'],
  [{ padder: { use: 'fixed', value: 1.5 } }, 'padder.value: '],
  [{ padder: 4 }, "padder: expected a plugin's name"],
  [{ sao: 'no' }, 'sao: '],
  [{ predictors: [] }, 'predictors: expected a list'],
  [{ predictors: ['dc', 'dc'] }, '"dc" is listed twice'],
  [{ predictors: ['pdpc', 'dc'] }, 'plugin "pdpc": list it after the predictors'],
  [{ predictors: ['edge-slope'] }, 'none offers a listed mode'],
  [{ transforms: ['mts', 'dct'] }, 'transforms: the first must imply one for every block'],
  [{ partitioner: { use: 'quadtree', minSize: 64, maxSize: 16 } }, 'minSize 64 is above maxSize 16'],
])('%j is refused with its key and cause', (codec, message) => {
  const resolve = () => resolveCodec(codec, builtIns, 'a.json5: anchor');
  expect(resolve).toThrow(InputError);
  expect(resolve).toThrow(/^a\.json5: anchor: /);
  expect(resolve).toThrow(message);
});

test('an option that suits only deeper samples is refused once the depth is known', () => {
  const codec = { padder: { use: 'fixed', value: 700 } };
  expect(encodeAll(codec, formatOf(8, 8, { bitDepth: 10 }), 30).bits).toBeGreaterThan(0);
  expect(() => encodeAll(codec, formatOf(8, 8), 30)).toThrow('value 700 does not fit 8-bit samples');
});

test('the encoder refuses a picture that is not of its format', () => {
  const format = formatOf(16, 16);
  expect(() => encodeAll({}, format, 30, [patchwork(formatOf(16, 8))])).toThrow('plane 0 is not 16×16');
  expect(() => encodeAll({}, format, 30, [patchwork({ ...format, bitDepth: 10 })])).toThrow('do not fit 8 bits');
  expect(() => encodeAll({}, format, 52)).toThrow('QP 52');
});

test("a picture's bytes do not depend on the pictures before it", () => {
  const format = formatOf(100, 70);
  const codec = { partitioner: 'multi-type', predictors: ['planar', 'dc', 'angular', 'template'], effort: 'fast' };
  const [first, second] = [patchwork(format, 1), patchwork(format, 2)];
  expect(encodeAll(codec, format, 32, [first, second]).coded[1].bytes).toEqual(
    encodeAll(codec, format, 32, [second]).coded[0].bytes,
  );
});

test('traced blocks tile the picture and account for nearly all its bits', async () => {
  const { stream, coded } = encodeAll({ partitioner: 'multi-type', sao: false }, formatOf(96, 64), 27);
  const [{ blocks }] = await decodeAll(stream, { trace: 'blocks' });
  for (const channel of ['luma', 'chroma']) {
    const own = blocks.filter((block) => block.channel === channel);
    expect(own.reduce((sum, { width, height }) => sum + width * height, 0)).toBe(96 * 64);
  }
  const unaccounted = coded[0].bits - blocks.reduce((sum, { bits }) => sum + bits, 0);
  expect(unaccounted).toBeGreaterThan(56);
  expect(unaccounted).toBeLessThan(96);
});

test("a tool's usage is the sum of the visible parts of its blocks, whether or not those are listed", async () => {
  const { stream } = encodeAll({ partitioner: 'multi-type', referenceLines: 'multi' }, formatOf(90, 61), 27);
  const [{ blocks, usage }] = await decodeAll(stream, { trace: 'blocks' });
  const [counted] = await decodeAll(stream, { trace: 'usage' });
  expect([counted.usage, counted.blocks]).toEqual([usage, undefined]);
  expect(usage['multi-type']).toMatchObject({ lumaArea: 90 * 61, chromaArea: 90 * 61 });
  const names = new Set(blocks.flatMap(({ tools, filtered = {} }) => [...tools, ...Object.keys(filtered)]));
  expect(Object.keys(usage).sort()).toEqual([...names].sort());
  const mixed = blocks.filter(({ tools }) => tools.includes('multi'));
  const visible = ({ x, y, width, height }) => Math.max(0, Math.min(width, 90 - x)) * Math.min(height, 61 - y);
  expect(usage.multi.lumaArea).toBe(mixed.reduce((sum, block) => sum + visible(block), 0));
  expect(usage.multi.bits).toBeCloseTo(
    mixed.reduce((sum, { bits }) => sum + bits, 0),
    6,
  );
});

test('an option that has no meaning on a base is refused with the reason', () => {
  const codec = { base: 'vvc', partitioner: { use: 'qtmt', inheritance: 'never' } };
  expect(() => resolveCodec(codec, builtIns, 'x')).toThrow(/partitioner.inheritance: .*no transform tree/);
});

// Our H.266 streams, through our own decoder and through FFmpeg 8.
import { describe, expect, test } from 'vitest';
import { encodeAll, formatOf } from '../support/codec.js';
import { ffmpeg8Decode, ffmpeg8Fields, ffmpeg8Test, longFfmpeg8Test } from '../support/ffmpeg8.js';
import { longTest, quickOrLong } from '../support/long.js';
import {
  encode,
  expectConformance,
  expectRoundTrip,
  having,
  mapped,
  qtmt,
  STANDARD,
  UNEVEN,
  without,
} from './codecs.js';
import { unitsOf } from './rewriting.js';

const small = formatOf(40, 24);
const plain = formatOf(72, 40);

const TOOLS_OFF = [
  ...['mip', 'cclm', 'vvc-skip', 'lfnst', 'mts', 'joint-chroma', 'long-deblocking', 'sao', 'alf'].map(without),
  ...['rdoq', 'signHiding', 'transformSkip', 'deblocking', 'sao'].map((setting) => ({ [setting]: false })),
  { rdoq: false, signHiding: false },
  { residual: 'vvc-levels' },
  { referenceLines: 'single' },
  having('alf', { crossComponent: false }),
  qtmt({ subPartitions: false }),
  qtmt({ separateChroma: false }),
  qtmt({ luma: { maxDepth: 0 }, chroma: { maxDepth: 0 } }),
];

const OPTIONS = [
  qtmt({ ctuSize: 32 }),
  qtmt({ ctuSize: 64, maxTransformSize: 32 }),
  qtmt({ minSize: 16 }),
  qtmt({ separateChroma: false, maxTransformSize: 32, luma: { minQuad: 16, maxBinary: 128, maxTernary: 128 } }),
  having('mts', { selection: 'implicit' }),
  having('joint-chroma', { sign: 1 }),
  having('cclm', { verticalCollocated: true }),
  having('vvc-skip', { maxSize: 8, minQp: 34 }),
  { ...having('vvc-skip', { regularLevels: true }), rdoq: false, signHiding: false },
  having('long-deblocking', { betaOffsets: [3, 3, 3], tcOffsets: [-2, -2, -2] }),
  having('long-deblocking', { betaOffsets: [0, 12, -12], tcOffsets: [4, -6, 12] }),
  { base: { use: 'vvc', chromaQpOffsets: [0, 0, 0] } },
  // biome-ignore format: a table
  { base: { use: 'vvc', chromaQpOffsets: [-12, 5, 3], chromaQpTables: [[[0, 0], [63, 40]], [[20, 20], [25, 36], [50, 37]]] } },
  { predictors: STANDARD.predictors.toReversed() },
  { transforms: ['dct2', 'joint-chroma', 'lfnst', 'mts', 'vvc-skip'] },
  mapped(undefined),
  mapped(undefined, {}),
  mapped(UNEVEN, { offset: -3 }),
];

const FORMATS = ['420', '444', '400'].flatMap((chroma) => [8, 10].map((bitDepth) => ({ chroma, bitDepth })));
const SHOWN = { frameRate: [30000, 1001], fullRange: true, matrix: 'bt601', chromaSiting: 'centre' };

describe('a stream conforms', () => {
  test.each(TOOLS_OFF)('with %j', (codec) => expectConformance(codec, quickOrLong(formatOf(24, 16), plain), 30));

  longTest.each(OPTIONS)('with %j', (codec) => expectConformance(codec, plain, 30));

  test.each(FORMATS)('at %j, with an odd size', (samples) => expectConformance({}, formatOf(37, 21, samples), 27));

  test.each([
    ['one sample', {}, formatOf(1, 1), 22],
    ['QP 0', {}, small, 0],
    ['QP 63', {}, plain, 63],
    ['a clip with all that a format can say', {}, formatOf(16, 16, SHOWN), 30, [1, 2, 3]],
    ['a clip in slices', { ...qtmt({ ctuSize: 32 }), ctusPerSlice: 2 }, formatOf(40, 72), 37, [1, 2]],
    [
      'mapped luma in slices',
      { ...qtmt({ ctuSize: 32 }), ctusPerSlice: 4, ...mapped(UNEVEN, {}) },
      formatOf(40, 136),
      37,
    ],
    ['the standard effort', { effort: 'standard' }, small, 32],
    ['the thorough effort', { effort: 'thorough' }, formatOf(24, 16), 32],
  ])('with %s', (_name, codec, format, qp, seeds) => expectConformance(codec, format, qp, seeds));

  longFfmpeg8Test.each(FORMATS)('at %j for every QP', async (samples) => {
    for (let qp = 0; qp <= 63; qp++) await expectConformance({}, formatOf(40, 24, samples), qp);
  });

  longFfmpeg8Test.each(FORMATS)('at %j for every effort and for one tree, over several units', async (samples) => {
    for (const effort of ['standard', 'thorough']) await expectConformance({ effort }, formatOf(72, 40, samples), 32);
    for (const codec of [{}, qtmt({ separateChroma: false }), { ctusPerSlice: 2 }]) {
      await expectConformance(codec, formatOf(200, 136, samples), 42);
    }
  });

  longFfmpeg8Test.each([...TOOLS_OFF, ...OPTIONS])('with %j at 4:4:4 and 4:0:0', async (codec) => {
    await expectConformance(codec, formatOf(40, 24, { chroma: '444' }), 22);
    await expectConformance(codec, formatOf(40, 24, { chroma: '400' }), 37);
  });
});

ffmpeg8Test('FFmpeg 8 reads how to show the pictures', () => {
  expect(ffmpeg8Fields(encode({}, formatOf(8, 8, SHOWN), 40).stream)).toMatchObject({
    general_profile_idc: 1,
    general_level_idc: 102,
    time_scale: 30000,
    num_units_in_tick: 1001,
    vui_full_range_flag: 1,
    vui_matrix_coeffs: 6,
    vui_chroma_sample_loc_type_frame: 1,
  });
});

test.each([
  ['Main 10 at level 6.2', formatOf(8192, 4320, { frameRate: [120, 1] }), [1, 102]],
  ['Main 10 for grey', formatOf(8, 8, { chroma: '400' }), [1, 102]],
  ['Main 10 4:4:4', formatOf(8, 8, { chroma: '444' }), [33, 102]],
  ['level 15.5 for too many samples a second', formatOf(8192, 4320, { frameRate: [121, 1] }), [1, 255]],
  ['level 15.5 for too many pictures a second', formatOf(8, 8, { frameRate: [301, 1] }), [1, 255]],
])('the headers claim %s', async (_name, format, expected) => {
  const [, { payload }] = await unitsOf(encodeAll({ base: 'vvc' }, format, 30, []).header.bytes);
  expect([payload[2] >> 1, payload[3]]).toEqual(expected);
});

const BEYOND = [
  { padder: 'fixed' },
  having('vvc-intra', { pdpc: false }),
  having('mts', { strips: false }),
  having('sao', {}),
  having('vvc-skip', { regularLevels: true }),
  { transforms: ['dct2', 'mts', 'lfnst'] },
  { loopFilters: STANDARD.loopFilters.toReversed() },
  { transforms: [...STANDARD.transforms, 'chroma-scaling'] },
  mapped([6, 2, 4, 2, ...UNEVEN.slice(4)]),
  qtmt({ luma: { minQuad: 16, maxBinary: 8 } }),
  // biome-ignore format: a table
  { base: { use: 'vvc', chromaQpTables: [[[-5, -5], [30, 28]]] } },
  { ...qtmt({ ctuSize: 32 }), ctusPerSlice: 1 },
  { partitioner: { use: 'quadtree', maxSize: 16 }, ctusPerSlice: 3 },
  { partitioner: { use: 'quadtree', inheritance: 'never' } },
  { partitioner: 'multi-type' },
];

describe('a stream that H.266 cannot express', () => {
  test.each(BEYOND)('is marked as such, and decodes: %j', async (codec) => {
    const encoded = encode(codec, small, 30);
    expect(encoded.conforms).toBe(false);
    await expectRoundTrip(encoded, small);
  });

  longTest.each(BEYOND)('decodes at 4:4:4 over several units: %j', (codec) => {
    const format = formatOf(136, 72, { chroma: '444' });
    return expectRoundTrip(encode(codec, format, 37), format);
  });

  test('has headers of the same size', () => {
    const headerBits = (codec) => encodeAll({ base: 'vvc', ...codec }, plain, 30, []).header.bits;
    for (const codec of BEYOND.slice(0, 5)) expect(headerBits(codec)).toBe(headerBits({}));
  });

  ffmpeg8Test('shows nothing in FFmpeg 8', () => {
    expect(ffmpeg8Decode(encode({ padder: 'fixed' }, small, 30).stream).raw).toHaveLength(0);
  });
});
